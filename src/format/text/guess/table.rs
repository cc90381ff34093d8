//! The result of detection, and how it is read off the trial that won.

use std::cell::LazyCell;

use ahash::AHashSet;
use memchr::memmem;

use super::comments::HashLines;
use super::footer::FooterPolicy;
use super::habits::{Habits, TableProfile};
use super::header::HeaderChoice;
use super::preamble::Detector;
use super::survey::{self, NamesInRows, Survey};
use super::trial::{Trial, TrialRow};
use super::underline::{self, Underline};
use crate::base::findings::{FileFinding, Kind};
use crate::format::header::{Header, Naming};
use crate::format::text::index::Dialect;
use crate::format::text::lines::{
    CODE_FENCE, count_line_ends, filled_lines, has_line_starting_with, last_whole_line,
};
use crate::storage::TextSample;

const RULE_AS_DATA: Kind = Kind::warning("rule as data", "files");

/// How a delimited file is written.
pub(crate) struct Table {
    pub(crate) dialect: Dialect,
    pub(crate) header: Header,
    /// The offset of the first row in the sample.
    pub(crate) start: usize,
    /// The number of the line at that offset.
    pub(crate) first_row_line: u64,
    /// Each line is one value, so that none can be a header, a comment or a footer.
    pub(crate) is_lines: bool,
    /// The first rows all have the header's width.
    pub(crate) is_regular: bool,
    /// A Markdown code fence stands above it, so another one ends it.
    pub(crate) is_fenced: bool,
    /// What a user should know of the guesses that were made.
    pub(crate) findings: Vec<FileFinding>,
    pub(super) hash_lines: HashLines,
    /// How many fields the first row has, with any that a trailing delimiter makes.
    pub(super) first_row_fields: usize,
    /// How many fields a row may have, the extra ones empty, without standing out from the others.
    pub(super) padded_width: usize,
    pub(super) names_in_rows: NamesInRows,
    pub(super) habits: Habits,
    /// The rule below the header.
    pub(super) underline: Option<TrialRow>,
    pub(super) profile: TableProfile,
    pub(super) footer: FooterPolicy,
}

impl Table {
    pub(super) fn without_rows(dialect: Dialect) -> Self {
        Self {
            dialect,
            header: Header::new(Naming::Unknown, Vec::new()),
            start: 0,
            first_row_line: 1,
            is_lines: false,
            is_regular: false,
            is_fenced: false,
            findings: Vec::new(),
            hash_lines: HashLines::default(),
            first_row_fields: 0,
            padded_width: 0,
            names_in_rows: NamesInRows::Unlikely,
            habits: Habits::default(),
            underline: None,
            profile: TableProfile::default(),
            footer: FooterPolicy::default(),
        }
    }

    /// A table of one column with no punctuation, in which each line is a value.
    pub(crate) fn of_lines(comment: Option<u8>) -> Self {
        let dialect = Dialect {
            comment,
            ..Dialect::default()
        };
        Self {
            header: Header::new(Naming::Named, vec!["line".to_owned()]),
            is_lines: true,
            ..Self::without_rows(dialect)
        }
    }

    /// If the row below the header is a rule, takes it out of the trial.
    pub(super) fn take_underline(&mut self, trial: &mut Trial, sample: TextSample, line: u64) {
        match underline::judge(trial, sample) {
            Underline::Data => {}
            Underline::Rule => self.underline = Some(trial.remove_second_row()),
            Underline::Unclear => {
                let above = &sample.text[..trial.table()[1].start];
                let line = line + count_line_ends(above, false);
                let cause = format!(
                    "line {line} is read as data, but may be a rule below the header; \
                     if it is, give --null=-"
                );
                self.findings.push(FileFinding::new(RULE_AS_DATA, cause));
            }
        }
    }

    /// Takes the header and the start of the rows from the trial that won.
    pub(super) fn take_header(&mut self, choice: &HeaderChoice, detector: &Detector) {
        let HeaderChoice { trial, first, .. } = *choice;
        let above = &choice.text[..first.start];
        self.is_fenced = filled_lines(above).any(|line| line.starts_with(CODE_FENCE));
        choice.report(&mut self.findings);
        let mut rows_start = first.start;
        if detector.options.has_header {
            self.header = Header::new(Naming::Named, column_names(trial, first));
            self.header.hint = choice.hint();
            let last = self.underline.as_ref().unwrap_or(first);
            rows_start = last.end.min(choice.text.len());
        } else {
            self.header = Header::numbered(Naming::Numbered, first.fields());
        }
        self.start += rows_start;
        self.first_row_line += count_line_ends(&choice.text[..rows_start], false);
        self.habits = Habits::new(trial, self.header.names.len(), choice.text);
        self.profile = TableProfile::new(trial, detector.options.has_header.then_some(first));
        self.footer = FooterPolicy::new(detector.sample, choice.first_line);
        self.footer.learn_totals(trial);
        self.is_regular = trial.is_all_of_width(self.header.names.len());
        self.survey_rows(trial, first, detector);
    }

    /// Learns from the sample which odd rows are usual in this file.
    fn survey_rows(&mut self, trial: &Trial, first: &TrialRow, detector: &Detector) {
        let rows = detector.sample.after(first.end);
        let names = &self.header.names;
        let backend = detector.options.backend;
        let survey = LazyCell::new(|| Survey::new(rows, &trial.dialect, backend));

        self.first_row_fields = first.fields();
        self.padded_width = first.fields();
        let has_wider_row = trial
            .table()
            .iter()
            .any(|row| row.fields() > first.fields());
        if has_wider_row || gains_padding(trial, rows) {
            let header_line = &detector.sample.text[first.start..first.end - 1];
            let usual_width = survey.padded_width(names.len(), header_line);
            self.padded_width = usual_width.max(first.fields());
        }

        if has_line_starting_with(b'#', rows.text) {
            self.hash_lines = survey.hash_lines(names.len(), self.padded_width);
        }
        self.hash_lines.has_comments |= trial.preamble().iter().any(|row| row.starts_with_hash);

        let has_several_names = detector.options.has_header && names.len() > 1;
        if has_several_names && (survey::are_numbers(names) || has_name_as_value(trial, first)) {
            self.names_in_rows = survey.names_in_rows(names);
        }
    }
}

/// The header's cells, less the empty ones that a trailing delimiter makes and the rows lack.
fn column_names(trial: &Trial, header: &TrialRow) -> Vec<String> {
    let is_used = |width: usize| trial.table().iter().any(|row| row.filled_width >= width);
    let mut width = header.fields();
    while width > 1 && !is_used(width) && !trial.is_all_of_width(width) {
        width -= 1;
    }
    header.cells[..width].to_vec()
}

/// Whether the sample's last line may have a trailing delimiter that the first rows lack.
fn gains_padding(trial: &Trial, rows: TextSample) -> bool {
    let line = last_whole_line(rows);
    let delimiter = &trial.dialect.delimiter;
    line.ends_with(delimiter) && memmem::find_iter(line, delimiter).count() >= trial.width()
}

/// Whether a row other than a repeat of the header has one of its names.
fn has_name_as_value(trial: &Trial, header: &TrialRow) -> bool {
    let names: AHashSet<_> = header
        .cells
        .iter()
        .filter(|name| !name.is_empty())
        .collect();
    trial
        .table()
        .iter()
        .filter(|row| row.cells != header.cells)
        .flat_map(|row| &row.cells)
        .any(|cell| names.contains(cell))
}
