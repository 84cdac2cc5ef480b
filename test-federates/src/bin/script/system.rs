//! What a program can ask of WASI.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::time::{Duration, Instant, UNIX_EPOCH};

use wasip2::clocks::monotonic_clock;
use wasip2::sockets::network::IpAddressFamily::Ipv4;
use wasip2::sockets::{instance_network, ip_name_lookup, tcp_create_socket, udp_create_socket};

use crate::number;

fn show<T: std::fmt::Debug>(result: io::Result<T>) {
    match result {
        Ok(value) => println!("{value:?}"),
        Err(_) => println!("denied"),
    }
}

fn write_at(path: &str, offset: u64, length: usize) -> io::Result<()> {
    let mut file = File::options().create(true).truncate(false).write(true).open(path)?;
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(&vec![b'x'; length])
}

/// Returns whether the command is one of these.
pub fn obey(words: &[&str]) -> bool {
    match *words {
        ["print", ref text @ ..] => println!("{}", text.join(" ")),
        ["complain", ref text @ ..] => eprintln!("{}", text.join(" ")),
        ["mumble", text] => drop(io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush())),
        ["environment"] => std::env::vars().for_each(|(name, value)| println!("{name}={value}")),
        ["input"] => show(io::stdin().read_to_end(&mut Vec::new())),
        ["random"] => println!("{:016x}", wasip2::random::random::get_random_u64()),
        ["nan"] => println!("{:x}", (black_box(0.0f64) / black_box(0.0)).to_bits()),
        ["date"] => println!("{}", UNIX_EPOCH.elapsed().unwrap().as_secs()),
        ["clock"] => println!("{} ms", monotonic_clock::now() / 1_000_000),
        ["sleep", ms] => std::thread::sleep(Duration::from_millis(number(ms))),
        ["work", ms] => {
            let start = Instant::now();
            while start.elapsed() < Duration::from_millis(number(ms)) {}
        }
        ["sockets"] => {
            println!("{:?}", tcp_create_socket::create_tcp_socket(Ipv4).err().map(|error| error.name()));
            println!("{:?}", udp_create_socket::create_udp_socket(Ipv4).err().map(|error| error.name()));
            let lookup = ip_name_lookup::resolve_addresses(&instance_network::instance_network(), "localhost");
            println!("{:?}", lookup.err().map(|error| error.name()));
        }
        ["read", path] => show(fs::read_to_string(path)),
        ["write", path, offset, length] => show(write_at(path, number(offset), number(length))),
        ["list", path] => show(fs::read_dir(path).map(|all| all.map(|it| it.unwrap().file_name()).collect::<Vec<_>>())),
        ["modified", path] => {
            show(
                fs::metadata(path)
                    .and_then(|it| it.modified())
                    .map(|at| at.duration_since(UNIX_EPOCH).unwrap().as_secs()),
            );
        }
        _ => return false,
    }
    true
}
