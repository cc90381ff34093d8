//! `hllc man`.

use clap::builder::StyledStr;
use clap_mangen::roff::{Roff, roman};

use crate::base::error::{Error, Result};
use crate::base::utf8::to_text;
use crate::report;

/// Print the manual page
#[derive(clap::Args)]
#[command(before_help = "Example:\n  hllc man | man -l -")]
pub(super) struct ManCommand {}

impl ManCommand {
    pub(super) fn run(self, root: clap::Command) -> Result<()> {
        report::print_bytes(&[page(root).map_err(Error::stdout)?])
    }
}

/// One page, with a section for each command.
fn page(root: clap::Command) -> std::io::Result<Vec<u8>> {
    let mut root = root.disable_help_subcommand(true);
    root.build();
    let whole = clap_mangen::Man::new(root.clone());
    let mut page = Vec::new();
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    verbatim(&text_of(root.get_before_help()), &mut page)?;
    whole.render_options_section(&mut page)?;

    for command in root.get_subcommands() {
        section(command, &mut page)?;
    }
    Roff::new()
        .control("SH", ["EXIT STATUS AND ENVIRONMENT"])
        .to_writer(&mut page)?;
    verbatim(&text_of(root.get_after_long_help()), &mut page)?;
    Ok(page)
}

fn section(command: &clap::Command, page: &mut Vec<u8>) -> std::io::Result<()> {
    let mut heading = Roff::new();
    heading.control(
        "SH",
        [format!("HLLC {}", command.get_name().to_uppercase()).as_str()],
    );
    heading
        .text([roman(text_of(command.get_about()))])
        .to_writer(page)?;
    verbatim(&command.clone().render_usage().to_string(), page)?;
    verbatim(&text_of(command.get_before_help()), page)?;

    let own_flags = command.clone().mut_args(|arg| {
        let is_shared = arg.is_global_set() || arg.get_id() == "help";
        arg.hide(is_shared)
    });
    let mut options = Vec::new();
    if own_flags.get_arguments().any(|arg| !arg.is_hide_set()) {
        clap_mangen::Man::new(own_flags).render_options_section(&mut options)?;
    }
    page.extend(to_text(&options).replace("\n.SH ", "\n.SS ").bytes());
    Ok(())
}

fn text_of(help: Option<&StyledStr>) -> String {
    help.map(ToString::to_string).unwrap_or_default()
}

/// Text that is neither filled nor justified.
fn verbatim(text: &str, page: &mut Vec<u8>) -> std::io::Result<()> {
    Roff::new()
        .control("PP", [])
        .control("nf", [])
        .text([roman(text)])
        .control("fi", [])
        .to_writer(page)
}
