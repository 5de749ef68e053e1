//! Default limits that fit the machine.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use crate::number::Limits;

/// A division needs about 14 bytes of working space for each digit.
const BYTES_PER_DIGIT: u64 = 16;

/// Half of the memory is for values, and half for the working space of one operation.
fn fitted(memory_bytes: u64) -> Limits {
    let (default, half) = (Limits::default(), memory_bytes / 2);
    Limits {
        digits: (half / BYTES_PER_DIGIT).clamp(Limits::FEWEST_DIGITS, default.digits),
        memory_bytes: half.min(default.memory_bytes),
        deferred: None,
    }
}

fn limits_of_machine() -> Limits {
    static LIMITS: LazyLock<Limits> = LazyLock::new(|| {
        let bounds = [process_limit(), installed(), cgroup_limit(Path::new("/"))];
        fitted(bounds.into_iter().flatten().min().unwrap_or(u64::MAX))
    });
    *LIMITS
}

/// Reading the control groups' files would add a twelfth to a short run, so it waits for a need.
pub fn default_limits() -> Limits {
    Limits {
        deferred: Some(limits_of_machine),
        ..Limits::default()
    }
}

#[cfg(unix)]
pub fn process_limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    // These count address space, of which threads reserve much and use little.
    limits.into_iter().flatten().min().map(|bytes| bytes / 2)
}

#[cfg(not(unix))]
pub fn process_limit() -> Option<u64> {
    None
}

#[cfg(target_os = "linux")]
fn installed() -> Option<u64> {
    let system = rustix::system::sysinfo();
    Some(system.totalram as u64 * u64::from(system.mem_unit))
}

#[cfg(not(target_os = "linux"))]
fn installed() -> Option<u64> {
    None
}

/// The lowest limit of this process's control group and those above it.
fn cgroup_limit(system_root: &Path) -> Option<u64> {
    let groups = fs::read_to_string(system_root.join("proc/self/cgroup")).ok()?;
    let version_1 = groups.lines().find_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        controllers
            .split(',')
            .any(|name| name == "memory")
            .then_some(group)
    });
    let (root, group, file) = match version_1 {
        Some(group) => ("sys/fs/cgroup/memory", group, "memory.limit_in_bytes"),
        None => (
            "sys/fs/cgroup",
            groups.lines().find_map(|line| line.strip_prefix("0::"))?,
            "memory.max",
        ),
    };
    let limit = |group: &Path| {
        fs::read_to_string(system_root.join(root).join(group).join(file))
            .ok()?
            .trim()
            .parse()
            .ok()
    };
    Path::new(group.trim_start_matches('/'))
        .ancestors()
        .filter_map(limit)
        .min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_above_the_process_counts_in_either_version_of_cgroups() {
        let late = format!("5:cpu:/{}\n4:hugetlb,memory:/a/b\n", "x".repeat(2000));
        for (groups, folder, file) in [
            (&*late, "sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            ("0::/a/b\n", "sys/fs/cgroup", "memory.max"),
            (
                "5:cpu:/\n4:memory:/a/b\n0::/\n",
                "sys/fs/cgroup/memory",
                "memory.limit_in_bytes",
            ),
        ] {
            let root = tempfile::tempdir().unwrap();
            for (path, text) in [
                ("proc/self/cgroup".to_owned(), groups),
                (format!("{folder}/a/b/{file}"), "max\n"),
                (format!("{folder}/a/{file}"), "1073741824\n"),
                (format!("{folder}/{file}"), "2147483648\n"),
            ] {
                let path = root.path().join(path);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, text).unwrap();
            }
            assert_eq!(cgroup_limit(root.path()), Some(1 << 30));
        }
        assert_eq!(fitted(1 << 30).memory_bytes, 512 << 20);
    }
}
