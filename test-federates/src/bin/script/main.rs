//! A federate that does what its arguments say, one command in each, and prints what comes of it.
//!
//! `repeat N` does the commands after it N times. The others are in the three modules.

mod faults;
mod hla;
mod system;

use std::fmt::Debug;
use std::str::FromStr;

fn number<T: FromStr<Err: Debug>>(word: &str) -> T {
    word.parse().expect("a number")
}

/// Returns whether the execution goes on.
fn obey(federate: &mut hla::Federate, commands: &[String]) -> bool {
    for (index, command) in commands.iter().enumerate() {
        let words: Vec<&str> = command.split(' ').collect();
        if let ["repeat", times] = words[..] {
            return (0..number::<u64>(times)).all(|_| obey(federate, &commands[index + 1..]));
        }
        if !system::obey(&words) && !faults::obey(&words) {
            federate.obey(&words);
        }
        if federate.ended {
            return false;
        }
    }
    true
}

fn main() {
    obey(&mut hla::Federate::default(), &std::env::args().skip(1).collect::<Vec<_>>());
}
