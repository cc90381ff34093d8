//! Errors, warnings and notes, as lines on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use console::{Style, Term};

use super::terminal::{self, ColorChoice, Coloring, Device};
use super::wrap::wrap;
use crate::base::error::printable;
use crate::base::findings::Remark;

/// Prints messages as `--quiet`, `--verbose` and `--color` ask.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Messages {
    /// Leaves out warnings and notes.
    pub(crate) quiet: bool,
    /// Prints the summary even if nobody is watching.
    pub(crate) verbose: bool,
    pub(crate) color: ColorChoice,
}

impl Messages {
    /// Whether a person is likely to be watching.
    pub(crate) fn is_watched(&self) -> bool {
        !self.quiet && io::stderr().is_terminal()
    }

    pub(crate) fn quieted(self) -> Self {
        Self {
            quiet: true,
            ..self
        }
    }

    pub(crate) fn error(&self, error: impl Display) {
        print_labelled("error:", self.style().red().bold(), error);
    }

    fn warning(&self, text: impl Display) {
        if !self.quiet {
            print_labelled("warning:", self.style().yellow().bold(), text);
        }
    }

    pub(crate) fn note(&self, text: impl Display) {
        if !self.quiet {
            print_labelled("note:", self.style().cyan(), text);
        }
    }

    pub(crate) fn remarks(&self, remarks: &[Remark]) {
        for remark in remarks {
            match remark {
                Remark::Warning(text) => self.warning(text),
                Remark::Note(text) => self.note(text),
            }
        }
    }

    /// A dim closing line, for a terminal or `--verbose`. `text` is called only if it is shown.
    pub(crate) fn summary(&self, text: impl FnOnce() -> String) {
        if self.is_watched() || self.verbose {
            print_line(self.style().dim().apply_to(text()));
        }
    }

    pub(super) fn coloring(&self) -> Coloring {
        self.color.on(Device::of(&io::stderr()))
    }

    fn style(&self) -> Style {
        self.coloring().style()
    }
}

fn print_labelled(label: &str, label_style: Style, text: impl Display) {
    let label = label_style.apply_to(label);
    // The text may quote file names, flags or another program's output. Escaping their control
    // characters keeps it on one line, and keeps them from commanding the terminal.
    let text = printable(text.to_string().as_bytes());
    let line = format!("hllc: {label} {text}");
    match Device::of(&io::stderr()) {
        Device::Terminal => print_line(wrap(&line, terminal::width(&Term::stderr()))),
        // In a log, a message is one line.
        Device::Redirected => print_line(line),
    }
}

/// Prints a line with one write. A failure is ignored, since there is nowhere left to report it.
fn print_line(line: impl Display) {
    io::stderr().write_all(format!("{line}\n").as_bytes()).ok();
}
