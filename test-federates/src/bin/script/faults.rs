//! Ways to go wrong.

use std::hint::black_box;

use test_federates::federate_ambassador::evoke;

use crate::number;

#[inline(never)]
fn descend(depth: u64) -> u64 {
    if black_box(depth) == u64::MAX { 0 } else { black_box(descend(depth + 1)) + 1 }
}

#[inline(never)]
fn give_up() {
    panic!("the script says so");
}

/// Returns whether the command is one of these.
pub fn obey(words: &[&str]) -> bool {
    match *words {
        ["spin"] => loop {
            black_box(());
        },
        ["recurse"] => drop(black_box(descend(0))),
        ["hog"] => loop {
            black_box(vec![1u8; 1 << 20].leak());
        },
        ["flood"] => loop {
            println!("{:80}", "again");
        },
        ["ignore-the-end"] => loop {
            evoke(1, None);
        },
        ["panic"] => give_up(),
        ["exit", status] => std::process::exit(number(status)),
        _ => return false,
    }
    true
}
