//! The memory limits of Linux's control groups, which is how containers are limited.

use std::fs;
use std::path::Path;

/// The files that hold a group's limits in version 2. Past `memory.high` a process is not killed,
/// but slowed to a crawl.
const V2_FILES: &[&str] = &["memory.max", "memory.high"];
const V1_FILES: &[&str] = &["memory.limit_in_bytes"];

/// The lowest limit of the groups that this process is in, in bytes.
pub(super) fn memory_limit() -> Option<u64> {
    let membership = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    lowest_limit(&membership, Path::new("/sys/fs/cgroup"))
}

/// `membership` is the text of `/proc/self/cgroup`, which has a line for each hierarchy of groups.
/// The hierarchies are mounted at `root`.
fn lowest_limit(membership: &str, root: &Path) -> Option<u64> {
    membership
        .lines()
        .filter_map(|line| hierarchy_limit(line, root))
        .min()
}

/// `line` has the form `ID:CONTROLLERS:GROUP`. Version 2 has one hierarchy, without controllers.
fn hierarchy_limit(line: &str, root: &Path) -> Option<u64> {
    let (_id, rest) = line.split_once(':')?;
    let (controllers, group) = rest.split_once(':')?;
    let group = Path::new(group.trim_start_matches('/'));
    if controllers.is_empty() {
        group_limit(root, group, V2_FILES)
    } else if controllers.split(',').any(|name| name == "memory") {
        let mount = root.join("memory");
        let own = group_limit(&mount, group, V1_FILES);
        own.into_iter().chain(inherited_limit(&mount)).min()
    } else {
        None
    }
}

/// The lowest limit in the `files` of `group` and of its ancestors, whose limits apply too.
fn group_limit(mount: &Path, group: &Path, files: &[&str]) -> Option<u64> {
    let mut limits = Vec::new();
    for ancestor in group.ancestors() {
        for file in files {
            if let Some(limit) = read_limit(&mount.join(ancestor).join(file)) {
                limits.push(limit);
            }
        }
    }
    limits.into_iter().min()
}

/// A container's own group is mounted as the root, so the files of its ancestors are out of reach.
/// Version 1 gives the lowest of their limits among its statistics.
fn inherited_limit(mount: &Path) -> Option<u64> {
    let statistics = fs::read_to_string(mount.join("memory.stat")).ok()?;
    let mut lines = statistics.lines();
    lines
        .find_map(|line| line.strip_prefix("hierarchical_memory_limit "))?
        .parse()
        .ok()
}

/// `None` if there is no such file, or if it says `max`.
fn read_limit(path: &Path) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const NESTED_GROUPS: &[(&str, &str)] = &[
        ("a/b/memory.max", "max\n"),
        ("a/memory.max", "500\n"),
        ("memory/memory.limit_in_bytes", "70\n"),
    ];

    /// The limit of a process with `membership`, among groups that have these files and contents.
    fn limit_among(files: &[(&str, &str)], membership: &str) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (file, contents) in files {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
        lowest_limit(membership, root.path())
    }

    #[test]
    fn the_tightest_ancestor_limits_a_group() {
        assert_eq!(limit_among(NESTED_GROUPS, "0::/a/b\n"), Some(500));
    }

    #[test]
    fn version_1_takes_the_limit_of_the_memory_controller() {
        let membership = "3:cpu:/a\n4:memory:/container/1\n";
        assert_eq!(limit_among(NESTED_GROUPS, membership), Some(70));
    }

    #[test]
    fn version_1_takes_the_limit_of_a_parent_outside_the_container() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            (
                "memory/memory.stat",
                "cache 5\nhierarchical_memory_limit 700\n",
            ),
        ];
        assert_eq!(limit_among(&files, "4:memory:/pod/container\n"), Some(700));
    }

    #[test]
    fn the_limits_of_other_groups_do_not_apply() {
        assert_eq!(limit_among(NESTED_GROUPS, "0::/elsewhere\n"), None);
    }

    #[test]
    fn the_mark_at_which_a_group_is_slowed_is_a_limit() {
        let files = [("memory.max", "900\n"), ("memory.high", "300\n")];
        assert_eq!(limit_among(&files, "0::/job\n"), Some(300));
    }
}
