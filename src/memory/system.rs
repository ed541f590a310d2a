//! How much memory this process may use, as Linux tells it. Elsewhere nothing is known.

use std::fs::read_to_string;
use std::path::Path;

/// One bound on the process, in bytes.
#[derive(Debug, PartialEq)]
struct Bound {
    total: usize,
    left: usize,
}

/// The number after `key` on its line.
fn field(text: &str, key: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

fn of_machine() -> Option<Bound> {
    let text = read_to_string("/proc/meminfo").ok()?;
    let with_swap = |memory, swap| Some(1024 * (field(&text, memory)? + field(&text, swap)?));
    Some(Bound {
        total: with_swap("MemTotal:", "SwapTotal:")?,
        left: with_swap("MemAvailable:", "SwapFree:")?,
    })
}

fn of_rlimits() -> Vec<Bound> {
    let limits = read_to_string("/proc/self/limits").unwrap_or_default();
    let bound = |(limit, usage)| {
        let total = field(&limits, limit)?;
        let used = 1024 * field(&read_to_string("/proc/self/status").ok()?, usage)?;
        Some(Bound { total, left: total.saturating_sub(used) })
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .into_iter()
        .filter_map(bound)
        .collect()
}

/// The names of the files of a control group, which differ between versions 1 and 2.
struct Hierarchy {
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The lines of `memory.stat` that count cached files, which the kernel gives back on demand.
    cache: [&'static str; 2],
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["inactive_file ", "active_file "],
    },
    Hierarchy {
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_inactive_file ", "total_active_file "],
    },
];

impl Hierarchy {
    fn bound_in(&self, folder: &Path) -> Option<Bound> {
        let read = |name| read_to_string(folder.join(name)).unwrap_or_default();
        let total = field(&read(self.limit), "")?;
        let statistics = read("memory.stat");
        let cached = self.cache.iter().filter_map(|key| field(&statistics, key)).sum();
        let used = field(&read(self.usage), "")?.saturating_sub(cached);
        Some(Bound { total, left: total.saturating_sub(used) })
    }
}

/// The bounds of the groups that `membership` lists, and of those that hold them.
fn of_control_groups(membership: &str, root: &Path) -> Vec<Bound> {
    let mut bounds = Vec::new();
    for line in membership.lines() {
        let [_, controllers, group] = Vec::from_iter(line.splitn(3, ':'))[..] else { continue };
        for hierarchy in &HIERARCHIES {
            if controllers.split(',').any(|name| name == hierarchy.controller) {
                let top = root.join(hierarchy.controller);
                let groups = Path::new(group.trim_start_matches('/')).ancestors();
                bounds.extend(groups.filter_map(|group| hierarchy.bound_in(&top.join(group))));
            }
        }
    }
    bounds
}

fn bounds() -> impl Iterator<Item = Bound> {
    let membership = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let groups = of_control_groups(&membership, Path::new("/sys/fs/cgroup"));
    of_machine().into_iter().chain(of_rlimits()).chain(groups)
}

/// The least of the machine's memory, the process's rlimits and those of its control groups.
pub fn usable() -> usize {
    bounds().map(|bound| bound.total).min().unwrap_or(isize::MAX as usize)
}

/// What is left under the tightest of them.
pub fn left() -> usize {
    bounds().map(|bound| bound.left).min().unwrap_or(isize::MAX as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_is_bounded_by_those_that_hold_it() -> std::io::Result<()> {
        let root = std::env::temp_dir().join(format!("vcsn-groups-{}", std::process::id()));
        for (name, text) in [
            ("jobs/one/memory.max", "max\n"),
            ("jobs/memory.max", "1000\n"),
            ("jobs/memory.current", "700\n"),
            ("jobs/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n"),
            ("memory/memory.limit_in_bytes", "5000\n"),
            ("memory/memory.usage_in_bytes", "1000\n"),
        ] {
            let path = root.join(name);
            std::fs::create_dir_all(path.parent().unwrap())?;
            std::fs::write(path, text)?;
        }
        let bounds = of_control_groups("0::/jobs/one\n3:cpu:/\n4:memory:/elsewhere\n", &root);
        assert_eq!(bounds, [Bound { total: 1000, left: 600 }, Bound { total: 5000, left: 4000 }]);
        std::fs::remove_dir_all(root)
    }
}
