//! `hllc completions`.
//!
//! clap writes the completion of commands and flags. For bash, zsh and fish a few lines are added
//! that first ask hllc itself for column names. The shell only passes text back and forth, and
//! never evaluates what it gets.

mod columns;
mod words;

use std::ffi::OsString;
use std::process::ExitCode;

use clap_complete::Shell;

use crate::base::error::Result;
use crate::base::utf8::to_text;
use crate::report;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(before_help = "\
Examples:
  hllc completions bash > ~/.local/share/bash-completion/completions/hllc
  hllc completions zsh > ~/.zfunc/_hllc
  hllc completions fish > ~/.config/fish/completions/hllc.fish")]
pub(super) struct CompletionsCommand {
    /// The shell
    shell: Shell,
}

impl CompletionsCommand {
    pub(super) fn run(self, mut root: clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut root, "hllc", &mut script);
        let script = to_text(&script);
        let script = match self.shell {
            Shell::Bash => {
                script.replace("complete -F _hllc ", "complete -F _hllc_with_columns ")
                    + include_str!("columns.bash")
            }
            // With two colons, zsh would complete no flag that follows a file.
            Shell::Zsh => script.replace("'*::files", "'*:files").replacen(
                "_hllc() {\n",
                include_str!("columns.zsh"),
                1,
            ),
            Shell::Fish => script + include_str!("columns.fish"),
            _ => script,
        };
        report::print_bytes(&[script])
    }
}

/// Answers a completion script, if that is who runs this process.
///
/// The arguments are the command line before the cursor, the rest of it, and for bash the text that
/// it will replace. The candidates go out one to a line. Failure means that the cursor is not at a
/// column's name.
pub(super) fn answer_shell(
    words: &[OsString],
    definition: fn() -> clap::Command,
) -> Option<ExitCode> {
    let is_bash = std::env::var_os("HLLC_COMPLETE")? == "bash";
    let text = |at: usize| {
        words
            .get(at)
            .map(|word| word.to_string_lossy())
            .unwrap_or_default()
    };
    let Some(mut candidates) = columns::candidates(&text(1), &text(2), definition()) else {
        return Some(ExitCode::FAILURE);
    };
    if is_bash {
        candidates = candidates
            .iter()
            .filter_map(|candidate| words::for_bash(&text(1), &text(3), candidate))
            .collect();
    }
    report::print_bytes(
        &candidates
            .into_iter()
            .map(|candidate| candidate + "\n")
            .collect::<Vec<_>>(),
    )
    .ok();
    Some(ExitCode::SUCCESS)
}
