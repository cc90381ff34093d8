//! Takes a result the rest of its way: through `--having`, to standard output, and to the verdict of
//! `--expect`.

use super::expectations::{self, Outcome};
use super::json;
use super::messages::Messages;
use super::output::{self, LiveOutput, OutputFormat, PrintOptions};
use super::sheet::Sheet;
use crate::base::error::{Error, Result};
use crate::rollup::Checks;

pub(crate) struct Printer {
    options: PrintOptions,
    checks: Checks,
    messages: Messages,
    /// Set under `--every`.
    live: Option<LiveOutput>,
    /// One for each `--expect`.
    outcomes: Vec<Outcome>,
}

impl Printer {
    pub(crate) fn new(options: PrintOptions, checks: Checks, messages: Messages) -> Self {
        Self {
            options,
            outcomes: checks.expect.iter().map(|_| Outcome::default()).collect(),
            checks,
            messages,
            live: None,
        }
    }

    /// Readies it for one result after another.
    pub(crate) fn go_live(&mut self) {
        self.live = Some(LiveOutput::new(self.options));
    }

    /// Takes the last result off a terminal, if another is to follow.
    pub(crate) fn erase(&mut self) -> Result<()> {
        self.live.as_mut().map_or(Ok(()), LiveOutput::erase)
    }

    /// Prints a result that another will follow, and of which nothing is expected.
    pub(crate) fn print_interim(&mut self, mut sheet: Sheet) -> Result<()> {
        self.shape(&mut sheet)?;
        self.live
            .as_mut()
            .map_or(Ok(()), |live| live.print_interim(&sheet))
    }

    /// Prints the result, or its next page.
    pub(crate) fn print(&mut self, mut sheet: Sheet) -> Result<()> {
        let close_calls = self.shape(&mut sheet)?;
        for (outcome, check) in self
            .outcomes
            .iter_mut()
            .zip(self.checks.expect(&sheet.all_fields)?)
        {
            outcome.add(&check, &sheet);
        }
        let verdict = match expectations::verdict(&self.outcomes) {
            _ if !sheet.page.is_last => Ok(()),
            verdict @ (Ok(()) | Err(Error::Unmet(_))) => verdict,
            Err(undecided) => return Err(undecided),
        };
        if close_calls > 0 {
            self.erase()?;
            let rows = if close_calls == 1 {
                "1 row".to_owned()
            } else {
                format!("{close_calls} rows")
            };
            self.messages.note(format!(
                "--having goes by estimates, which in {rows} are too close to be sure; --exact can tell"
            ));
        }

        let printed = match &mut self.live {
            Some(live) => live.print_last(&sheet),
            None => output::print(&sheet, &self.options),
        };
        match printed {
            // A reader that goes away does not change the verdict.
            Err(Error::OutputClosed) if !self.outcomes.is_empty() => verdict,
            printed => printed.and(verdict),
        }
    }

    /// Returns how many rows were too close for `--having` to call.
    fn shape(&self, sheet: &mut Sheet) -> Result<usize> {
        let format = self.options.format;
        let reserved: &[&str] = if format == Some(OutputFormat::Json) {
            &[json::KEY]
        } else {
            &[]
        };
        let has_checks = !self.checks.having.is_empty() || !self.checks.expect.is_empty();
        sheet.make_names_unique(
            reserved,
            has_checks || format == Some(OutputFormat::Markdown),
        )?;
        Ok(sheet.keep(&self.checks.having(&sheet.all_fields)?))
    }
}
