//! The texts and the layout of the help.
//!
//! `-h` shows the flags that people reach for. A *rare* flag has `hide_short_help`: few need it, or a
//! message names it when it is needed.

use clap::{Arg, Command};

pub(super) const EXAMPLES: &str = "\
Examples:
  hllc count plays.csv --col session_id
  hllc count plays.csv --col session_id --by created_at:day
  hllc freq access.log --col path --top 10
  cut -d' ' -f1 access.log | hllc count";

pub(super) const EXIT_STATUS: &str = "\
Exit status:
  0  success, also when the reader of the output goes away
  1  bad input, or failed I/O
  2  bad usage
  3  the result fails --expect

Environment:
  NO_COLOR      turns color off, unless --color always is given
  TMPDIR        the default for --temp-dir
  HLLC_TIMEOUT  the seconds that a server may send nothing, 15 by default
  HLLC_SIMD     forces a back end: avx512, avx2, neon, portable or scalar";

/// Examples come before the flags.
pub(super) const TEMPLATE: &str =
    "{about-with-newline}\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

/// Puts the rare flags last under their headings, and the headings that have only rare flags after the others.
pub(super) fn arrange(root: Command) -> Command {
    root.mut_subcommands(|mut command| {
        let flags = command.get_arguments().filter(|arg| !arg.is_positional());
        let mut flags: Vec<Arg> = flags.cloned().collect();
        flags.sort_by_key(|flag| (flag.is_hide_short_help_set(), flag.get_display_order()));
        for (place, flag) in flags.iter().enumerate() {
            // This also moves the flag to the end of clap's list, by which it orders the headings.
            command = command.mut_arg(flag.get_id(), |flag| flag.display_order(place));
        }
        command
    })
}
