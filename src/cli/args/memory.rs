//! `--memory`.

use super::values;
use crate::base::partition::MemoryLimit;
use crate::report::Messages;

/// A bare number below this was hardly meant as bytes.
const LEAST_PLAUSIBLE_BYTES: usize = 1 << 20;

/// The flag of every command that holds groups.
#[derive(clap::Args)]
#[command(next_help_heading = "Accuracy and memory")]
pub(crate) struct MemoryArgs {
    /// The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit
    /// allows]
    ///
    /// Groups and windows that do not fit are an error. The sets of 'count --exact' spill to disk
    /// and stay exact.
    #[arg(long, hide_short_help = true, value_name = "SIZE", value_parser = Size::parse)]
    memory: Option<Size>,
}

/// A size as it was written.
#[derive(Clone, Copy)]
struct Size {
    bytes: usize,
    has_unit: bool,
}

impl Size {
    fn parse(text: &str) -> Result<Self, String> {
        Ok(Self {
            bytes: values::size(text)?,
            has_unit: text.ends_with(|c: char| c.is_ascii_alphabetic()),
        })
    }
}

impl MemoryArgs {
    /// The flag's limit, if it is given.
    pub(crate) fn limit(&self, messages: &Messages) -> Option<MemoryLimit> {
        let Size { bytes, has_unit } = self.memory?;
        if !has_unit && bytes < LEAST_PLAUSIBLE_BYTES {
            messages.note(format!(
                "--memory without a unit is in bytes; for megabytes write {bytes}M"
            ));
        }
        Some(MemoryLimit::given(bytes))
    }
}
