//! How much memory a run may use, and what to tell a user whose job needs more.

use indicatif::BinaryBytes;

use crate::base::error::Error;
use crate::base::sys::memory::{self, AddressSpace, Ulimit};

/// The limit where the platform does not say how much memory there is.
const FALLBACK_BYTES: usize = 2 << 30;

/// How much memory a run may use: `--memory`, or its default.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MemoryLimit {
    /// What a job may need. More is an error.
    bytes: usize,
    /// What buffers and exact sets may fill. It is less than `bytes` if `--memory` asks for more
    /// than a `ulimit` can give, or if a command prefers to spill.
    working_bytes: usize,
    bound: Bound,
}

/// What has to be raised for a job that does not fit.
#[derive(Clone, Copy, Debug)]
enum Bound {
    /// `--memory`.
    Flag,
    /// The `ulimit` from which the default for `--memory` was taken.
    Ulimit(Ulimit),
    /// `--memory`, and a `ulimit` that is lower still.
    Both(Ulimit),
}

impl MemoryLimit {
    /// No limit at all.
    pub(crate) const NONE: Self = Self::of(usize::MAX);

    pub(crate) const fn of(bytes: usize) -> Self {
        Self {
            bytes,
            working_bytes: bytes,
            bound: Bound::Flag,
        }
    }

    /// The limit that `--memory` gives.
    pub(crate) fn given(bytes: usize) -> Self {
        Self::of(bytes).given_under(memory::address_space())
    }

    /// Half of what the machine, the control group and `ulimit` allow.
    pub(crate) fn of_system() -> Self {
        let bytes = memory::allowed().map_or(FALLBACK_BYTES, |allowed| allowed / 2);
        Self::of(bytes).lowered_to(memory::address_space())
    }

    /// Like [`Self::of_system`], but heeds only `ulimit`, which is far quicker to look up.
    pub(crate) fn of_ulimit() -> Self {
        Self::NONE.lowered_to(memory::address_space())
    }

    /// Lowers a default limit to what a `ulimit` leaves for tables.
    fn lowered_to(self, space: Option<AddressSpace>) -> Self {
        match space {
            Some(space) if space.for_tables() < self.bytes => Self {
                bound: Bound::Ulimit(space.ulimit),
                ..Self::of(space.for_tables())
            },
            _ => self,
        }
    }

    /// Applies a `ulimit` to a limit that the user gave. The groups may still try for all that was
    /// given, but buffers and exact sets, which can do with less, keep within the `ulimit`.
    fn given_under(self, space: Option<AddressSpace>) -> Self {
        match space {
            Some(space) if space.for_tables() < self.bytes => Self {
                bytes: self.bytes,
                working_bytes: space.for_tables(),
                bound: Bound::Both(space.ulimit),
            },
            _ => self,
        }
    }

    /// Keeps buffers and exact sets within `bytes`. The groups may still have all.
    pub(crate) fn working_within(self, bytes: usize) -> Self {
        Self {
            working_bytes: self.working_bytes.min(bytes),
            ..self
        }
    }

    pub(crate) fn bytes(self) -> usize {
        self.bytes
    }

    pub(crate) fn working_bytes(self) -> usize {
        self.working_bytes
    }

    /// The error for things that do not fit. `what` names them, in the plural. `remedy` is
    /// suggested ahead of fewer groups and a higher limit.
    pub(crate) fn exceeded(self, what: &str, remedy: Option<String>) -> Error {
        let limit = BinaryBytes(self.bytes as u64);
        let remedy = match remedy {
            Some(remedy) => format!("{remedy}, "),
            None => String::new(),
        };
        let bound = match self.bound {
            Bound::Flag => "--memory".to_owned(),
            Bound::Ulimit(ulimit) => format!(
                "`{}`, which sets the default for --memory",
                ulimit.command()
            ),
            Bound::Both(ulimit) => format!("--memory and `{}`", ulimit.command()),
        };
        Error::input(format!(
            "{what} need more than {limit} of memory; \
             try {remedy}fewer groups, or a higher {bound}"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SPACE: Option<AddressSpace> = Some(AddressSpace {
        free: 200 << 20,
        ulimit: Ulimit::Data,
    });

    fn advice(limit: MemoryLimit) -> String {
        limit.exceeded("the groups", None).to_string()
    }

    #[test]
    fn a_ulimit_lowers_the_default_and_is_named_in_the_advice() {
        let limit = MemoryLimit::of(8 << 30).lowered_to(SPACE);
        assert_eq!(limit.bytes(), 100 << 20);
        assert!(advice(limit).contains("a higher `ulimit -d`"));
    }

    #[test]
    fn a_ulimit_that_leaves_enough_changes_nothing() {
        for limit in [
            MemoryLimit::of(1 << 20).lowered_to(SPACE),
            MemoryLimit::of(1 << 20).given_under(SPACE),
        ] {
            assert_eq!(limit.working_bytes(), 1 << 20);
            assert!(advice(limit).ends_with("a higher --memory"));
        }
    }

    #[test]
    fn a_flag_above_the_ulimit_holds_for_groups_alone() {
        let limit = MemoryLimit::of(1 << 30).given_under(SPACE);
        assert_eq!(limit.bytes(), 1 << 30);
        assert_eq!(limit.working_bytes(), 100 << 20);
    }
}
