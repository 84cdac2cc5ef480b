//! What the operating system holds a child to, should the wasm sandbox or the server's own accounting fail.

use std::io;

use super::Used;
use super::process::Briefing;

/// Call this before the process has a second thread, and before it reads anything of a tenant's.
pub(super) fn confine(briefing: &Briefing) -> anyhow::Result<()> {
    #[cfg(unix)]
    limit(&briefing.job.quotas)?;
    #[cfg(target_os = "linux")]
    {
        rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
        // If the machine runs out of memory, an exercise goes before the server does. Some containers forbid this.
        let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
        wall_in(briefing)?;
    }
    Ok(())
}

/// The server enforces the quotas as they are stated. These limits lie beyond, so that it can end a run in good order.
#[cfg(unix)]
fn limit(quotas: &crate::Quotas) -> io::Result<()> {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    use crate::Quota;

    let cpu = quotas.get(Quota::Cpu) + (quotas.get(Quota::Cpu) / 10).max(3);
    // This one counts stacks and heaps that are reserved and never touched, too.
    let data = 2 * quotas.get(Quota::Memory) + (512 << 20);
    let file = quotas.get(Quota::Storage).max(quotas.get(Quota::Unpacked));
    let limits = [
        (Resource::Cpu, cpu, cpu + 1),
        (Resource::Data, data, data),
        (Resource::Fsize, file, file),
        (Resource::Nofile, 4096, 4096),
        (Resource::Core, 0, 0),
    ];
    for (resource, soft, hard) in limits {
        let ceiling = getrlimit(resource).maximum.unwrap_or(u64::MAX);
        setrlimit(resource, Rlimit { current: Some(soft.min(ceiling)), maximum: Some(hard.min(ceiling)) })?;
    }
    Ok(())
}

/// Leaves the process its own files, and no TCP, no other program and no signal to another process. An older kernel
/// enforces as much of this as it knows.
#[cfg(target_os = "linux")]
fn wall_in(briefing: &Briefing) -> anyhow::Result<()> {
    use landlock::{
        ABI, Access, AccessFs, AccessNet, Ruleset, RulesetAttr, RulesetCreatedAttr, Scope, make_bitflags,
        path_beneath_rules,
    };

    let job = &briefing.job;
    let inputs = [&job.bundle].into_iter().chain(&job.restore).chain(job.seats.iter().map(|seat| &seat.component));
    let read = make_bitflags!(AccessFs::{ReadFile | ReadDir});
    let write = make_bitflags!(AccessFs::{WriteFile | Truncate | MakeReg | MakeDir | RemoveFile | RemoveDir | Refer});
    Ruleset::default()
        .handle_access(AccessFs::from_all(ABI::V6))?
        .handle_access(AccessNet::from_all(ABI::V6))?
        .scope(Scope::from_all(ABI::V6))?
        .create()?
        .add_rules(path_beneath_rules(inputs, AccessFs::ReadFile))?
        .add_rules(path_beneath_rules(["/proc/self", "/sys/fs/cgroup", "/sys/devices/system/cpu"], read))?
        .add_rules(path_beneath_rules([&briefing.scratch].into_iter().chain(&job.cache), read | write))?
        .restrict_self()?;
    Ok(())
}

/// Processor time and memory, where the system tells them.
pub(super) fn used() -> Used {
    #[cfg(unix)]
    let cpu_seconds = {
        let time = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
        time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
    };
    #[cfg(not(unix))]
    let cpu_seconds = 0.0;
    Used { cpu_seconds, memory_bytes: resident_bytes().unwrap_or(0), disk_bytes: 0 }
}

/// Pages of files, such as the program's own, are left out: they are shared and can be dropped.
fn resident_bytes() -> io::Result<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let sizes = status.lines().filter_map(|line| {
        let size = ["RssAnon:", "RssShmem:", "VmSwap:"].iter().find_map(|key| line.strip_prefix(key))?;
        size.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    });
    Ok(sizes.sum::<u64>() << 10)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::fs;
    use std::net::{TcpListener, TcpStream};

    use super::*;
    use crate::worker::Job;

    #[test]
    fn a_walled_in_thread_reaches_its_own_files_only() {
        use landlock::{ABI, Access, AccessNet, CompatLevel, Compatible, Ruleset, RulesetAttr};
        let strict = Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
        let kernel_can = strict.handle_access(AccessNet::from_all(ABI::V4)).is_ok();

        let folder = tempfile::tempdir().unwrap();
        let [bundle, other, scratch] = ["bundle", "other", "scratch"].map(|name| folder.path().join(name));
        fs::write(&bundle, "mine").unwrap();
        fs::write(&other, "theirs").unwrap();
        fs::create_dir(&scratch).unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let job = Job {
            bundle: bundle.clone(),
            seats: Vec::new(),
            restore: None,
            pace: None,
            quotas: Default::default(),
            cache: None,
            results: folder.path().into(),
        };
        let walled = std::thread::spawn(move || {
            wall_in(&Briefing { job, scratch: scratch.clone() }).unwrap();
            assert_eq!(fs::read_to_string(&bundle).unwrap(), "mine");
            fs::write(scratch.join("new"), "mine too").unwrap();
            assert!(used().memory_bytes > 0);
            if kernel_can {
                assert!(fs::write(&bundle, "changed").is_err());
                assert!(fs::read(&other).is_err());
                assert!(TcpStream::connect(listener.local_addr().unwrap()).is_err());
            }
        });
        walled.join().unwrap();
    }
}
