//! The limits on memory of Linux's control groups, as containers and Slurm set them. No allocation fails at such a
//! limit: the kernel grants the memory, and kills the process when it is used.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::kernel_file::read;

/// The names that differ between the two versions of cgroups.
struct Version {
    /// The controller in `/proc/self/cgroup`, which is also the folder of the hierarchy.
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The lines of `memory.stat` that count cached files, which the kernel drops before it kills.
    cache: [&'static str; 2],
}

static VERSIONS: [Version; 2] = [
    Version {
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    },
    Version { controller: "", limit: "memory.max", usage: "memory.current", cache: ["active_file", "inactive_file"] },
];

/// Version 1 writes a number near 2^63 where there is no limit.
const UNLIMITED: f64 = 1e18;

struct Group {
    folder: PathBuf,
    version: &'static Version,
}

impl Group {
    fn number(&self, file: &str) -> Option<f64> {
        read(self.folder.join(file))?.trim().parse().ok()
    }

    fn limit(&self) -> Option<f64> {
        self.number(self.version.limit).filter(|&limit| limit < UNLIMITED)
    }

    fn bytes_left(&self) -> Option<f64> {
        let statistics = read(self.folder.join("memory.stat")).unwrap_or_default();
        let lines = statistics.lines().filter_map(|line| line.split_once(' '));
        let cached = lines.filter(|(name, _)| self.version.cache.contains(name));
        let cached: f64 = cached.filter_map(|(_, bytes)| bytes.parse::<f64>().ok()).sum();
        Some(self.limit()? - self.number(self.version.usage)? + cached)
    }
}

/// The bytes that this process may still use. Which groups have a limit is found once.
pub fn memory_left() -> f64 {
    static GROUPS: LazyLock<Vec<Group>> =
        LazyLock::new(|| limited_groups(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup").unwrap_or_default()));
    least_left(&GROUPS)
}

fn least_left(groups: &[Group]) -> f64 {
    groups.iter().filter_map(Group::bytes_left).fold(f64::INFINITY, f64::min)
}

/// The groups with a limit, among those that `membership` names and their ancestors. A container may see only its own
/// group, as the root, whatever path it is told.
fn limited_groups(root: &Path, membership: &str) -> Vec<Group> {
    let mut groups = Vec::new();
    for (controllers, path) in membership.lines().filter_map(|line| line.split_once(':')?.1.split_once(":/")) {
        for version in VERSIONS.iter().filter(|version| controllers.split(',').any(|name| name == version.controller)) {
            let folders = Path::new(path).ancestors().map(|path| root.join(version.controller).join(path));
            groups.extend(folders.map(|folder| Group { folder, version }).filter(|group| group.limit().is_some()));
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    fn left(test: &str, membership: &str, files: &[(&str, &str)]) -> f64 {
        let root = std::env::temp_dir().join(format!("dds-cgroup-{test}-{}", std::process::id()));
        for (name, contents) in files {
            std::fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
            std::fs::write(root.join(name), contents).unwrap();
        }
        let left = least_left(&limited_groups(&root, membership));
        std::fs::remove_dir_all(root).unwrap();
        left
    }

    #[test]
    fn the_tightest_ancestor_counts_and_cached_files_do_not() {
        let files = [
            ("job/memory.max", "1000\n"),
            ("job/memory.current", "900\n"),
            ("job/memory.stat", "anon 600\nfile 300\nactive_file 100\ninactive_file 200\n"),
            ("job/step/memory.max", "800\n"),
            ("job/step/memory.current", "100\n"),
            ("job/step/task/memory.max", "max\n"),
            ("job/step/task/memory.current", "100\n"),
        ];
        assert_eq!(left("ancestor", "0::/job/step/task\n", &files), 400.0);
    }

    #[test]
    fn a_container_of_version_1_sees_its_group_as_the_root() {
        let files = [
            ("memory/memory.limit_in_bytes", "500\n"),
            ("memory/memory.usage_in_bytes", "300\n"),
            ("memory/memory.stat", "inactive_file 1\ntotal_inactive_file 50\n"),
        ];
        assert_eq!(left("container", "5:cpu,cpuacct:/docker/1f\n4:memory:/docker/1f\n0::/\n", &files), 250.0);
    }

    #[test]
    fn no_limit_is_infinite() {
        let files =
            [("memory/memory.limit_in_bytes", "9223372036854771712\n"), ("memory/memory.usage_in_bytes", "1\n")];
        assert_eq!(left("unlimited", "4:memory:/\n0::/\n", &files), f64::INFINITY);
    }
}
