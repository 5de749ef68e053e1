//! How much memory this process may use.

use std::fs;
use std::path::Path;

pub fn memory_bytes() -> Option<u64> {
    let of_groups = cfg!(target_os = "linux").then(|| cgroup_limit(Path::new("/")));
    let bounds = [
        super::address_space_limit(),
        installed(),
        of_groups.flatten(),
    ];
    bounds.into_iter().flatten().min()
}

#[cfg(target_os = "linux")]
fn installed() -> Option<u64> {
    let system = rustix::system::sysinfo();
    Some(system.totalram as u64 * u64::from(system.mem_unit))
}

#[cfg(not(target_os = "linux"))]
fn installed() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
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
    fn the_installed_memory_is_known() {
        assert!(installed().is_some_and(|bytes| bytes > 1 << 24));
    }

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
    }
}
