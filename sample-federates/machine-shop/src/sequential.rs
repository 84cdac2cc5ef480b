//! The same shop in one program, with no messages and no time steps: it follows the technician from stop to stop.

use crate::shop::{Statistics, Times, WALK};

pub fn run(seed: u64, machines: u32, last_minute: u32) -> Statistics {
    let mut times: Vec<_> = (0..machines).map(|machine| Times::of_machine(seed, machine)).collect();
    let mut fails_at: Vec<_> = times.iter_mut().map(Times::run).collect();
    let (mut technician, mut statistics, mut now) = (Times::of_technician(seed), Statistics::default(), 0);
    for machine in (0..machines as usize).cycle() {
        if now > last_minute {
            break;
        }
        statistics.inspections += 1;
        if fails_at[machine] <= now {
            now += technician.repair();
            if now <= last_minute {
                statistics.failures += 1;
                statistics.repairs += 1;
                statistics.minutes_down += now - fails_at[machine];
                fails_at[machine] = now + times[machine].run();
            }
        }
        now += WALK;
    }
    for failed_at in fails_at.into_iter().filter(|&time| time <= last_minute) {
        statistics.failures += 1;
        statistics.minutes_down += last_minute - failed_at;
    }
    statistics
}
