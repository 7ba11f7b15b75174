//! How much memory this process may use.

use std::fs::read_to_string;
use std::path::Path;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

use crate::size::{self, MEBIBYTE};

/// The program itself, with its buffers for tables and for a figure of the usual size.
pub const BASE_BYTES: f64 = 45e6;

/// Address space that threads and the allocator reserve beyond what they use.
const RESERVED: f64 = 400e6;

/// The bytes that may be used: the least of what the machine, the process's control groups, its own limits, Slurm
/// and `SAFESET_MEMORY` allow. Fails if the last cannot be read.
pub fn memory() -> Result<f64, String> {
    let variable = |name: &str| std::env::var_os(name).map(|text| text.to_string_lossy().into_owned());
    let limits = [
        free(),
        asked(variable("SAFESET_MEMORY"))?,
        slurm_limit(variable),
        group_limit(&read_to_string("/proc/self/cgroup").unwrap_or_default(), Path::new("/sys/fs/cgroup")),
        process_limit(&read_to_string("/proc/self/limits").unwrap_or_default()),
    ];
    Ok(limits.into_iter().flatten().fold(f64::INFINITY, f64::min))
}

fn free() -> Option<f64> {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()));
    Some(system.available_memory() as f64).filter(|&bytes| bytes > 0.0)
}

fn asked(text: Option<String>) -> Result<Option<f64>, String> {
    let Some(text) = text.filter(|text| !text.trim().is_empty()) else { return Ok(None) };
    match size::parse(&text) {
        Some(bytes) => Ok(Some(bytes)),
        None => {
            Err(format!("SAFESET_MEMORY is `{text}`, which is no amount of memory; write one such as 200M or 1.5G"))
        }
    }
}

/// A job's share of its node, which a cluster may enforce without any control group. 0 stands for all of it.
fn slurm_limit(variable: impl Fn(&str) -> Option<String>) -> Option<f64> {
    let bytes = |name: &str| size::parse(&variable(name)?);
    let by_processor = || {
        let processors: f64 = variable("SLURM_CPUS_ON_NODE")?.trim().parse().ok()?;
        Some(bytes("SLURM_MEM_PER_CPU")? * processors)
    };
    bytes("SLURM_MEM_PER_NODE").or_else(by_processor).filter(|&bytes| bytes >= MEBIBYTE)
}

/// The tightest limit on a control group or any above it. Schedulers set theirs well below the root.
fn group_limit(membership: &str, root: &Path) -> Option<f64> {
    let mut limits = Vec::new();
    for line in membership.lines() {
        let (root, group, files) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            // Past `memory.high` a process is not killed, but slowed until it might as well be.
            [_, "", group] => (root.to_owned(), group, &["memory.max", "memory.high"][..]),
            [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), group, &["memory.limit_in_bytes"][..])
            }
            _ => continue,
        };
        for above in Path::new(group.trim_start_matches('/')).ancestors() {
            for file in files {
                let text = read_to_string(root.join(above).join(file)).unwrap_or_default();
                limits.extend(text.trim().parse::<f64>().ok());
            }
        }
    }
    limits.into_iter().reduce(f64::min)
}

fn process_limit(limits: &str) -> Option<f64> {
    let soft = |line: &str| {
        let rest = line.strip_prefix("Max address space").or(line.strip_prefix("Max data size"))?;
        rest.split_whitespace().next()?.parse::<f64>().ok()
    };
    limits.lines().filter_map(soft).reduce(f64::min).map(|limit| (limit - RESERVED).max(limit / 4.0))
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
        std::fs::write(root.path().join("slurm/memory.high"), "3000\n").unwrap();
        assert_eq!(group_limit("0::/slurm/job/step\n", root.path()), Some(3000.0));
    }

    #[test]
    fn a_limit_on_address_space_counts() {
        let limits = "Max data size  unlimited  unlimited  bytes\nMax address space  2400000000  unlimited  bytes\n";
        assert_eq!(process_limit(limits), Some(2e9));
    }

    #[test]
    fn a_slurm_job_keeps_to_its_share() {
        let limit = |set: &[(&str, &str)]| slurm_limit(|name| Some(set.iter().find(|pair| pair.0 == name)?.1.into()));
        assert_eq!(limit(&[("SLURM_MEM_PER_NODE", "200")]), Some(200.0 * MEBIBYTE));
        assert_eq!(limit(&[("SLURM_MEM_PER_CPU", "100"), ("SLURM_CPUS_ON_NODE", "3")]), Some(300.0 * MEBIBYTE));
        assert_eq!([limit(&[("SLURM_MEM_PER_NODE", "0")]), limit(&[])], [None; 2]);
    }
}
