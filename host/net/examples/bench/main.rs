//! Measures an RTI over the Federate Protocol, with one thread and one TCP connection for each federate.
//!
//!     bench ADDRESS lockstep|fanout|phold|pingpong N [SECONDS]
//!
//! ADDRESS is that of a running `wasmrti rti`, or `-` for a server on a thread of this process.
//! It checks counts, order and payloads, and prints one line: workload, N, rate, unit and verdict.

mod federate;
mod workloads;

use std::process::ExitCode;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use wasmrti_net::{Config, Endpoint, Server};

use crate::federate::{Board, Federate, Result};

const USAGE: &str = "usage: bench ADDRESS lockstep|fanout|phold|pingpong N [SECONDS], with N from 2 to 64";
const WARM_UP: Duration = Duration::from_millis(500);

fn measure() -> Result<bool> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [address, workload, count, rest @ ..] = &args[..] else { return Err(USAGE.into()) };
    let (run, unit) = workloads::named(workload).ok_or(USAGE)?;
    let count = count.parse().ok().filter(|count| (2..=64).contains(count)).ok_or(USAGE)?;
    let count = if workload == "pingpong" { 2 } else { count };
    let length = Duration::try_from_secs_f64(rest.first().map_or(Ok(2.0), |seconds| seconds.parse())?)?;

    let own: Option<Server> =
        (address == "-").then(|| -> Result<_> { Ok(Server::bare(Config::new([":0".parse()?]))?) }).transpose()?;
    let endpoint: Endpoint = own.as_ref().map_or_else(|| address.parse(), |server| Ok(server.endpoints()[0]))?;
    let (board, federation) = (&Board::new(count), &format!("bench-{}", std::process::id()));
    let federates = (0..count).map(|id| Federate::join(id, endpoint.address, federation, board));
    let federates = federates.collect::<Result<Vec<_>>>()?;

    let (rate, totals) = thread::scope(|scope| {
        let spawn = |mut federate| scope.spawn(move || run(&mut federate).and_then(|()| federate.finish(federation)));
        let threads: Vec<_> = federates.into_iter().map(spawn).collect();
        while board.started.load(Relaxed) < count && !threads.iter().any(|thread| thread.is_finished()) {
            sleep(Duration::from_millis(5));
        }
        sleep(WARM_UP);
        let (from, before) = (Instant::now(), board.work());
        sleep(length);
        let rate = (board.work() - before) as f64 / from.elapsed().as_secs_f64();
        board.stopping.store(true, Relaxed);
        let totals = threads.into_iter().map(|thread| thread.join().map_err(|_| "a federate panicked")?);
        (rate, totals.collect::<Result<Vec<(u64, u64)>>>())
    });
    let (sent, received) = totals?.iter().fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    let [misordered, bad_grants, bad_payloads] =
        [&board.misordered, &board.bad_grants, &board.bad_payloads].map(|count| count.load(Relaxed));
    let ok = sent == received && misordered + bad_grants + bad_payloads == 0;
    println!(
        "{workload} {count} {rate:.0} {unit} {} sent={sent} received={received} misordered={misordered} \
         badgrants={bad_grants} badpayloads={bad_payloads}",
        if ok { "ok" } else { "FAIL" }
    );
    Ok(ok)
}

fn main() -> ExitCode {
    match measure() {
        Ok(ok) => ExitCode::from(u8::from(!ok)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
