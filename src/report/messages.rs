//! Lines on standard error. One that cannot be written is dropped: there is nowhere left to say so.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use console::Style;

use crate::error::printable;
use crate::findings::Remark;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ColorChoice {
    #[default]
    Auto,
    Always,
    Never,
}

impl ColorChoice {
    pub(super) fn applies(self, is_terminal: bool) -> bool {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        self == Self::Always
            || self == Self::Auto && is_terminal && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Messages {
    pub(crate) quiet: bool,
    pub(crate) verbose: bool,
    pub(crate) color: ColorChoice,
}

impl Messages {
    pub(super) fn has_color(&self) -> bool {
        self.color.applies(io::stderr().is_terminal())
    }

    /// Whether a person is likely to be watching.
    pub(crate) fn is_watched(&self) -> bool {
        !self.quiet && io::stderr().is_terminal()
    }

    fn line(&self, label: &str, style: Style, text: impl Display) {
        // Messages quote file names, flags and other programs' words, and must stay on one harmless line.
        let (label, text) =
            (style.force_styling(self.has_color()).apply_to(label), printable(text.to_string().as_bytes()));
        io::stderr().write_all(format!("hllc: {label} {text}\n").as_bytes()).ok();
    }

    pub(crate) fn error(&self, error: impl Display) {
        self.line("error:", Style::new().red().bold(), error);
    }

    pub(crate) fn note(&self, text: impl Display) {
        if !self.quiet {
            self.line("note:", Style::new().cyan(), text);
        }
    }

    pub(crate) fn remarks(&self, remarks: &[Remark]) {
        for remark in remarks.iter().filter(|_| !self.quiet) {
            match remark {
                Remark::Warning(text) => self.line("warning:", Style::new().yellow().bold(), text),
                Remark::Note(text) => self.note(text),
            }
        }
    }

    /// A quiet closing line, for a terminal or `--verbose`.
    pub(crate) fn summary(&self, text: impl FnOnce() -> String) {
        if self.is_watched() || self.verbose {
            let line = Style::new().dim().force_styling(self.has_color()).apply_to(text());
            io::stderr().write_all(format!("{line}\n").as_bytes()).ok();
        }
    }
}
