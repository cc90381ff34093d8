//! Works out a file's format, dialect and header from its sample.
//!
//! The default reading stands unless the sample speaks against it, and a flag always has the last word.

mod delimiter;
mod quoting;
mod trial;

use regex::bytes::Regex;
use trial::Trial;

use super::odd_rows::{CODE_FENCE, is_blank};
use super::{Backend, Dialect, Header, Naming, after_line, count_line_ends, json, lines};
use crate::error::quoted;
use crate::findings::Kind;

/// How many lines of JSON or words are searched for column names, unless every column is wanted.
const NAMING_LINES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Csv,
    Tsv,
    Lines,
    Words,
    Jsonl,
}

/// What the flags say about the input. `None` leaves a matter to detection.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) format: Option<Format>,
    pub(crate) pattern: Option<Regex>,
    pub(crate) delimiter: Option<Vec<u8>>,
    /// `Some(None)` turns quotes off.
    pub(crate) quote: Option<Option<u8>>,
    pub(crate) escape: Option<u8>,
    pub(crate) comment: Option<u8>,
    pub(crate) has_header: bool,
    pub(crate) skip_lines: Option<u64>,
    /// `--null '\N'` was given, a sign of a database's dump.
    pub(crate) has_null_marker: bool,
    pub(crate) keeps_blank_lines: bool,
    pub(crate) backend: Backend,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            format: None,
            pattern: None,
            delimiter: None,
            quote: None,
            escape: None,
            comment: None,
            has_header: true,
            skip_lines: None,
            has_null_marker: false,
            keeps_blank_lines: false,
            backend: Backend::fastest(),
        }
    }
}

/// What the query asks of a file.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    Lines,
    AllColumns,
    /// The function tells how many of the columns that the query asks for by name are in a row.
    Columns(&'a dyn Fn(&Header) -> usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) format: Format,
    pub(crate) dialect: Dialect,
    pub(crate) header: Header,
    /// The offset of the first row in the sample, its line, and whether a CR stands before it.
    pub(crate) start: usize,
    pub(crate) line: u64,
    pub(crate) after_cr: bool,
    /// The sample shows lines that start with `#` and are no rows.
    pub(super) has_comments: bool,
    /// It shows rows that start like comments, but have the table's width.
    pub(super) may_have_comments: bool,
    pub(super) is_fenced: bool,
    pub(crate) remarks: Vec<(Kind, String)>,
}

/// Whole lines from the start of an input.
#[derive(Clone, Copy)]
struct Sample<'a> {
    text: &'a [u8],
    is_complete: bool,
}

impl Layout {
    /// `None` if the sample is not the whole input and ends before the header does.
    pub(crate) fn detect(
        (text, is_complete): (&[u8], bool),
        extension: Option<&str>,
        options: &Options,
        wanted: Wanted,
    ) -> Option<Self> {
        let mut start = 0;
        for _ in 0..options.skip_lines.unwrap_or(0) {
            match after_line(&text[start..]) {
                Some(length) => start += length,
                None if is_complete => {
                    start = text.len();
                    break;
                }
                None => return None,
            }
        }
        let is_fenced = !matches!(wanted, Wanted::Lines) && text[start..].starts_with(CODE_FENCE);
        if is_fenced {
            start += after_line(&text[start..]).unwrap_or(text.len() - start);
        }
        let sample = Sample { text: &text[start..], is_complete };
        let mut layout = Self {
            format: options.format.unwrap_or_else(|| guess_format(sample.text, extension, options)),
            dialect: Dialect { comment: options.comment, ..Dialect::default() },
            header: Header::new(Naming::Unknown, Vec::new()),
            start,
            line: 1 + count_line_ends(&text[..start], false),
            after_cr: false,
            has_comments: false,
            may_have_comments: false,
            is_fenced,
            remarks: Vec::new(),
        };
        let naming_lines = if matches!(wanted, Wanted::AllColumns) { usize::MAX } else { NAMING_LINES };
        let naming_lines = filled_lines(sample.text).take(naming_lines);
        match (&options.pattern, wanted, layout.format) {
            (Some(pattern), ..) => layout.header = lines::pattern_header(pattern),
            (_, Wanted::Lines, _) | (_, _, Format::Lines) => {
                layout.format = Format::Lines;
                layout.header = Header::new(Naming::Named, vec!["line".to_owned()]);
            }
            _ if is_complete && filled_lines(sample.text).next().is_none() => {}
            (_, _, Format::Jsonl) => layout.header = Header::new(Naming::AnyPath, json::paths_in(naming_lines)),
            (_, _, Format::Words) => {
                let width = naming_lines.map(|line| lines::words(line).count()).min();
                layout.header = Header::numbered(Naming::AnyNumber, width.unwrap_or(0));
            }
            (_, _, Format::Csv | Format::Tsv) => layout.find_table(sample, extension, options, wanted)?,
        }
        layout.line = 1 + count_line_ends(&text[..layout.start], false);
        layout.after_cr = text[..layout.start].ends_with(b"\r");
        Some(layout)
    }

    fn find_table(
        &mut self,
        mut sample: Sample,
        extension: Option<&str>,
        options: &Options,
        wanted: Wanted,
    ) -> Option<()> {
        let mut chosen =
            options.delimiter.clone().or_else(|| (options.format == Some(Format::Tsv)).then(|| b"\t".to_vec()));
        if let Some((declared, length)) = delimiter::declared(sample.text) {
            chosen.get_or_insert(vec![declared]);
            (self.start, self.line, sample.text) = (self.start + length, self.line + 1, &sample.text[length..]);
        }
        let base = Dialect {
            delimiter: if matches!(extension, Some("tsv" | "tab")) { b"\t" } else { b"," }.to_vec(),
            quote: options.quote.unwrap_or(Some(b'"')),
            escape: options.escape,
            comment: options.comment,
            skips_blanks: false,
        };
        let trial = delimiter::choose(sample, base, chosen, options, wanted, &mut self.remarks);
        let trial = quoting::refine(sample, trial, options, wanted, &mut self.remarks);
        self.dialect = trial.dialect.clone();
        let Some(first) = trial.first_row() else {
            // Blank rows only, or a quote that never closes: the scan will skip the one and report the other.
            return sample.is_complete.then_some(());
        };

        (self.has_comments, self.may_have_comments) = (trial.has_comments(), trial.may_have_comments());
        self.is_fenced |= filled_lines(&sample.text[..first.start]).any(|line| line.starts_with(CODE_FENCE));
        let line_of = |row: &trial::Row| self.line + count_line_ends(&sample.text[..row.start], false);
        let line = line_of(first);
        if trial.skips_preamble() {
            let role = if options.has_header { "the header is" } else { "the rows start" };
            self.remarks.push((
                if trial.is_header_sure() { Kind::HeaderFound } else { Kind::HeaderGuessed },
                format!("{role} on line {line}; what stands above is skipped (see --skip-lines)"),
            ));
        }
        if options.has_header {
            self.header = Header::new(Naming::Named, trial.column_names());
            self.header.hint = hint(&trial, sample, self.line);
            if let Some(cause) = trial.doubt_about_header() {
                self.remarks.push((Kind::HeaderLooksLikeData, format!("line {line} {cause}")));
            }
            if let Some(other) = trial.other_likely_header().filter(|_| options.skip_lines.is_none()).map(line_of) {
                let cause =
                    format!("line {line} is taken for the header; if line {other} is, give --skip-lines {}", other - 1);
                self.remarks.push((Kind::HeaderGuessed, cause));
            }
            self.start += first.end.min(sample.text.len());
        } else {
            self.header = Header::numbered(Naming::Numbered, first.fields());
            self.start += first.start;
        }
        Some(())
    }

    /// Whether the splitter empties `\N` itself. Once escapes are decoded it could not be told from `\\N`.
    pub(crate) fn reads_null_marker(&self, options: &Options) -> bool {
        options.has_null_marker && self.dialect.escape == Some(b'\\')
    }

    /// The columns that an input counted as lines seems to have.
    pub(crate) fn columns_overlooked(sample: (&[u8], bool), extension: Option<&str>) -> Option<String> {
        let layout = Self::detect(sample, extension, &Options::default(), Wanted::Columns(&|_| 0))?;
        let names = &layout.header.names;
        let trial = Trial::new(
            Sample { text: &sample.0[layout.start..], is_complete: sample.1 },
            layout.dialect,
            &Options::default(),
        );
        (names.len() > 1 && (layout.format == Format::Jsonl || trial.is_all_of_width(names.len()))).then(|| {
            names
                .iter()
                .take(6)
                .map(quoted)
                .chain(names.get(6).map(|_| "...".to_owned()))
                .collect::<Vec<_>>()
                .join(", ")
        })
    }

    pub(crate) fn describe(&self) -> String {
        let (columns, line) = (self.header.names.len(), self.line);
        match (self.format, self.header.naming) {
            (_, Naming::Unknown) => "no rows".to_owned(),
            (Format::Lines, _) => "lines".to_owned(),
            (Format::Words, _) => "words".to_owned(),
            (Format::Jsonl, _) => "JSON Lines".to_owned(),
            (_, Naming::Named) => format!("{}, a header of {columns} columns, rows from line {line}", self.dialect),
            _ => format!("{}, no header, {columns} columns, rows from line {line}", self.dialect),
        }
    }
}

fn hint(trial: &Trial, sample: Sample, first_line: u64) -> Option<String> {
    if let Some(row) = trial.row_with_more_names() {
        let line = first_line + count_line_ends(&sample.text[..row.start], false);
        return Some(format!("if line {line} is the header, give --skip-lines {}", line - 1));
    }
    let first = sample.text.trim_ascii_start();
    if first.starts_with(b"[") && first[1..].trim_ascii_start().starts_with(b"{")
        || after_line(first).is_some_and(|end| first[..end].trim_ascii() == b"{")
    {
        return Some("this looks like a JSON document; `jq -c '.[]'` turns an array into JSON Lines".to_owned());
    }
    (trial.first_row()?.fields() == 1).then(|| "no delimiter was found; see --delimiter and --input-format".to_owned())
}

fn filled_lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = std::iter::from_fn(move || {
        let line;
        (line, text) = text.split_at(after_line(text).unwrap_or(text.len()));
        (!line.is_empty()).then_some(line.trim_ascii_end())
    });
    lines.filter(|line| !is_blank(line))
}

fn guess_format(text: &[u8], extension: Option<&str>, options: &Options) -> Format {
    let starts_object = |line: &[u8]| {
        let members = line.trim_ascii().strip_prefix(b"{").map(<[u8]>::trim_ascii_start);
        members.is_some_and(|members| members.starts_with(b"\"") || members == b"}")
    };
    let first = filled_lines(text).find(|line| line.first().copied() != options.comment);
    match extension {
        _ if options.pattern.is_some() => Format::Lines,
        _ if options.delimiter.is_some() => Format::Csv,
        Some("jsonl" | "ndjson") => Format::Jsonl,
        // A table may have a column of JSON first, and then the line is more than one object.
        Some("csv" | "tsv") if first.is_some_and(|line| serde_json::from_slice::<serde_json::Value>(line).is_err()) => {
            Format::Csv
        }
        _ if first.is_some_and(starts_object) => Format::Jsonl,
        _ => Format::Csv,
    }
}
