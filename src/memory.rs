//! The limits that the system sets on this process's memory. Only Linux reports them.

use crate::error::{Error, Result};
use std::path::Path;
use std::sync::LazyLock;

pub const EXHAUSTED: &str = "wirefly: out of memory
  hint: `ulimit -v` shows this shell's limit; a compute node, or a smaller file, may have room
";
/// The bytes of address space that each worker needs, where address space is limited.
const ADDRESSES_A_THREAD: u64 = 64 << 20;
/// Each limit's name in `/proc/self/limits`, for `ulimit -v` and `ulimit -d`.
const LIMIT_NAMES: [&str; 2] = ["Max address space", "Max data size"];

static PROCESS_LIMIT: LazyLock<Option<u64>> = LazyLock::new(process_limit);

/// The memory that the process may have, in bytes: the least of its own limits and its control
/// groups' limits.
pub static LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| {
    let of_groups = group_limit(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup"));
    PROCESS_LIMIT.into_iter().chain(of_groups).min()
});

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap_or_default()
}

fn process_limit() -> Option<u64> {
    let soft_limit = |line: &str| {
        let limits = LIMIT_NAMES.iter().find_map(|name| line.strip_prefix(name))?;
        limits.split_whitespace().next()?.parse().ok()
    };
    read("/proc/self/limits").lines().filter_map(soft_limit).min()
}

/// Returns the least limit of the process's control groups. `groups` has a line
/// `ID:CONTROLLERS:PATH` for each hierarchy. A group is bound by the groups above it too.
fn group_limit(groups: &str, mount: &Path) -> Option<u64> {
    let of_line = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let file = match controllers {
            "" => "memory.max",
            _ if controllers.split(',').any(|name| name == "memory") => "memory.limit_in_bytes",
            _ => return None,
        };
        let limit = |group: &Path| read(mount.join(controllers).join(group).join(file));
        let above = Path::new(path.trim_start_matches('/')).ancestors();
        above.filter_map(|group| limit(group).trim().parse::<u64>().ok()).min()
    };
    groups.lines().filter_map(of_line).min()
}

/// Limits glibc's arenas to what a limit on addresses has room for. It must be called before any
/// thread starts.
#[cfg(all(feature = "cli", target_os = "linux", target_env = "gnu"))]
#[expect(
    unsafe_code,
    reason = "glibc reserves 64 MiB of addresses for each thread's arena, so a teapot needed 600 MB"
)]
pub fn fit_arenas() {
    use nix::libc::{M_ARENA_MAX, mallopt};
    const ADDRESSES_AN_ARENA: u64 = 1 << 30;
    if let Some(limit) = *PROCESS_LIMIT {
        let arenas = (limit / ADDRESSES_AN_ARENA).clamp(1, u8::MAX.into());
        // SAFETY: `mallopt` takes two integers, and only sets one of the allocator's parameters.
        unsafe { mallopt(M_ARENA_MAX, arenas as i32) };
    }
}

#[cfg(not(all(feature = "cli", target_os = "linux", target_env = "gnu")))]
pub fn fit_arenas() {}

/// Starts no more workers than a limit on addresses has room for, if there is such a limit.
pub fn fit_threads() -> Result<()> {
    let Some(limit) = PROCESS_LIMIT.filter(|_| std::env::var_os("RAYON_NUM_THREADS").is_none())
    else {
        return Ok(());
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = ((limit / ADDRESSES_A_THREAD) as usize).clamp(1, cores);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
    pool.map_err(|error| Error::new(error.to_string()).in_source("starting threads"))
}

/// Returns whether the last thing that the system refused this thread was memory.
#[cfg(unix)]
pub fn was_refused() -> bool {
    std::io::Error::last_os_error().kind() == std::io::ErrorKind::OutOfMemory
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_on_the_way_up_counts() {
        let mount = tempfile::tempdir().unwrap();
        let files = [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "3000\n"),
            ("memory.max", "5000\n"),
            ("memory/slurm/memory.limit_in_bytes", "2000\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
        ];
        for (name, text) in files {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let limit = |groups| group_limit(groups, mount.path());
        assert_eq!(limit("0::/job/step\n"), Some(3000));
        // A container sees its own group at the top, whatever its path.
        assert_eq!(limit("0::/docker/1234\n"), Some(5000));
        assert_eq!(limit("5:cpu,cpuacct:/job\n4:memory:/slurm/task\n"), Some(2000));
        assert_eq!(limit("5:cpu:/job\n"), None);
    }
}
