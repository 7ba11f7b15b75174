//! What this machine is, and how much memory it allows.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::LazyLock;

use safeset_store::Row;
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

/// Address space that threads and the allocator reserve beyond what they use.
const RESERVED: f64 = 400e6;

/// The bytes that runs may use: the least of what the machine, the process's control groups, its
/// own limits and `SAFESET_MEMORY` (in MiB) allow.
pub(crate) fn memory() -> f64 {
    let free = System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()))
        .available_memory();
    let asked = std::env::var("SAFESET_MEMORY")
        .ok()
        .and_then(|text| text.trim().parse::<f64>().ok())
        .map(|mebibytes| mebibytes * 1048576.0);
    let groups = group_limit(&read_to_string("/proc/self/cgroup").unwrap_or_default(), Path::new("/sys/fs/cgroup"));
    let own = process_limit(&read_to_string("/proc/self/limits").unwrap_or_default());
    [(free > 0).then_some(free as f64), asked, groups, own].into_iter().flatten().fold(f64::INFINITY, f64::min)
}

/// The tightest limit on a control group or any above it. Schedulers set theirs well below the root.
fn group_limit(membership: &str, root: &Path) -> Option<f64> {
    let limits = membership.lines().filter_map(|line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", group] => Some((root.to_owned(), group, "memory.max")),
        [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
            Some((root.join("memory"), group, "memory.limit_in_bytes"))
        }
        _ => None,
    });
    let files = limits.flat_map(|(root, group, file)| {
        Path::new(group.trim_start_matches('/')).ancestors().map(move |above| root.join(above).join(file))
    });
    files.filter_map(|file| read_to_string(file).ok()?.trim().parse().ok()).reduce(f64::min)
}

fn process_limit(limits: &str) -> Option<f64> {
    let soft = |line: &str| {
        line.strip_prefix("Max address space")
            .or(line.strip_prefix("Max data size"))?
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    };
    limits.lines().filter_map(soft).reduce(f64::min).map(|limit| (limit - RESERVED).max(limit / 4.0))
}

/// The machine, for a run's record.
pub(crate) fn description() -> Row {
    static PROCESSOR: LazyLock<String> = LazyLock::new(|| {
        let system = System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
        system.cpus().first().map_or("unknown", |cpu| cpu.brand()).into()
    });
    let cells = [
        ("processor", PROCESSOR.as_str().into()),
        ("os", std::env::consts::OS.into()),
        ("architecture", std::env::consts::ARCH.into()),
        ("threads", rayon::current_num_threads().into()),
    ];
    crate::output::row(cells)
}

/// A number of bytes, for people.
pub(crate) fn readable(bytes: f64) -> String {
    match bytes / 1048576.0 {
        mebibytes @ ..1024.0 => format!("{mebibytes:.0} MiB"),
        mebibytes => format!("{:.1} GiB", mebibytes / 1024.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_control_group_above_the_process_counts() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(root.path().join("slurm/job/step")).unwrap();
        for (group, limit) in [("slurm", "9000\n"), ("slurm/job", "4000\n"), ("slurm/job/step", "max\n")] {
            std::fs::write(root.path().join(group).join("memory.max"), limit).unwrap();
        }
        assert_eq!(group_limit("0::/slurm/job/step\n", root.path()), Some(4000.0));
        assert_eq!(group_limit("0::/\n", root.path()), None);
    }

    #[test]
    fn a_limit_on_address_space_counts() {
        assert_eq!(
            process_limit(
                "Max data size  unlimited  unlimited  bytes\nMax address space  2400000000  unlimited  bytes\n"
            ),
            Some(2e9)
        );
    }
}
