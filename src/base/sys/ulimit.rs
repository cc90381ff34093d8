//! The limits that a shell's `ulimit` sets on a process.

/// What the program is taken to occupy at its start, where the platform does not say.
const ASSUMED_USED_BYTES: usize = 32 << 20;

/// One of the limits on memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ulimit {
    AddressSpace,
    Data,
    Stack,
}

impl Ulimit {
    /// The command that sets it.
    pub(crate) fn command(self) -> &'static str {
        match self {
            Self::AddressSpace => "ulimit -v",
            Self::Data => "ulimit -d",
            Self::Stack => "ulimit -s",
        }
    }

    /// The limit, or `None` if there is none.
    #[cfg(unix)]
    pub(super) fn bytes(self) -> Option<usize> {
        let resource = match self {
            Self::AddressSpace => libc::RLIMIT_AS,
            Self::Data => libc::RLIMIT_DATA,
            Self::Stack => libc::RLIMIT_STACK,
        };
        let mut limit = libc::rlimit {
            rlim_cur: 0,
            rlim_max: 0,
        };
        // SAFETY: getrlimit only writes to the struct that it is given.
        let status = unsafe { libc::getrlimit(resource, &mut limit) };
        if status != 0 || limit.rlim_cur == libc::RLIM_INFINITY {
            return None;
        }
        usize::try_from(limit.rlim_cur).ok()
    }

    #[cfg(not(unix))]
    pub(super) fn bytes(self) -> Option<usize> {
        None
    }

    /// How much the limit still leaves, or `None` if there is none.
    pub(super) fn free_bytes(self) -> Option<usize> {
        let limit = self.bytes()?;
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let used = self.used_bytes(&status).unwrap_or(ASSUMED_USED_BYTES);
        // Rounded, so that a page more or less at the start does not change what fits.
        Some(limit.saturating_sub(used.next_multiple_of(1 << 20)))
    }

    /// How much of the limit is used, according to the text of `/proc/self/status`.
    fn used_bytes(self, status: &str) -> Option<usize> {
        let field = match self {
            Self::AddressSpace => "VmSize:",
            Self::Data => "VmData:",
            Self::Stack => "VmStk:",
        };
        let value = status.lines().find_map(|line| line.strip_prefix(field))?;
        let kibibytes: usize = value.trim_end_matches("kB").trim().parse().ok()?;
        Some(kibibytes << 10)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_ulimit_has_its_own_measure_of_use() {
        let status = "Name:\thllc\nVmSize:\t   9000 kB\nVmData:\t    500 kB\n";
        assert_eq!(Ulimit::AddressSpace.used_bytes(status), Some(9000 << 10));
        assert_eq!(Ulimit::Data.used_bytes(status), Some(500 << 10));
    }

    #[test]
    fn the_use_is_unknown_without_a_status() {
        assert_eq!(Ulimit::Data.used_bytes(""), None);
    }
}
