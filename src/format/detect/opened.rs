//! A text whose format and header have been detected.

use std::borrow::Cow;
use std::cell::OnceCell;

use ahash::AHashSet;

use super::{FormatChoice, detect_layout, evident_columns};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileFinding, FileId, Findings, Kind, Position};
use crate::format::header::{Field, Header, Naming};
use crate::format::json::{DocumentParser, DocumentSeam, sample_as_lines};
use crate::format::source::{FieldKind, Opened, Sample, Source, Wanted};
use crate::format::text::Options;
use crate::format::text::guess::DELIMITER_GUESSED;
use crate::format::text::index::{Indexer, Piece, Seam, report_nuls_in_sample};
use crate::format::text::layout::{Framing, Layout, NoRows, Probe};
use crate::format::text::lines::count_line_ends;
use crate::format::text::sample::SampleRows;
use crate::format::text::source::{RecordParser, TextSource};
use crate::storage::Text;

const ENCODING_GUESSED: Kind = Kind::note("encoding guessed", "files");

/// A chunk and its index stay in the second-level cache from indexing to hashing. Sizes from 16 to
/// 512 KiB were measured, and none was faster.
pub(crate) const DEFAULT_CHUNK_BYTES: usize = 256 << 10;

/// All that the flags say about reading text.
#[derive(Clone, Debug)]
pub(crate) struct TextOptions {
    pub(crate) format: FormatChoice,
    pub(crate) punctuation: Options,
    pub(crate) max_record_bytes: usize,
    pub(crate) chunk_bytes: usize,
    /// What is said if whole lines are counted in what looks like a table.
    pub(crate) table_as_lines: Option<Kind>,
}

impl TextOptions {
    /// For a person at a terminal, who has most likely forgotten `--col`.
    pub(crate) const TABLE_AS_LINES_WARNING: Kind = Kind::warning("table as lines", "files");

    /// For a count of rows, which is hardly meant to include a header, even in a script.
    pub(crate) fn note_table_as_lines(&mut self) {
        if matches!(self.format, FormatChoice::Detect) {
            let note = Kind::note("header among rows", "files");
            self.table_as_lines.get_or_insert(note);
        }
    }
}

/// What the text of a sheet does not show.
pub(in crate::format) struct SheetDetails {
    pub(in crate::format) name: String,
    /// Their decimal mark is a dot, whatever the flags and their other cells say.
    pub(in crate::format) columns_with_fractions: AHashSet<usize>,
    /// Each holds for the column at a position, and matters only if that is read.
    pub(in crate::format) doubts: Vec<(usize, FileFinding)>,
}

/// A text that is ready for its fields to be picked.
pub(crate) struct OpenedText<'o> {
    text: Text,
    file: FileId,
    extension: Option<String>,
    layout: Layout,
    /// The records in the sample of a JSON document, one on each line.
    json_lines: OnceCell<Vec<u8>>,
    options: Cow<'o, TextOptions>,
    /// Set if the text was made of a workbook.
    pub(in crate::format) sheet: Option<SheetDetails>,
}

impl<'o> OpenedText<'o> {
    pub(crate) fn detect(
        mut text: Text,
        file: FileId,
        extension: Option<String>,
        options: Cow<'o, TextOptions>,
        wanted: Wanted,
    ) -> Result<Self> {
        loop {
            let probe = probe(&text, extension.as_deref(), &options.punctuation, wanted);
            if let Some(layout) = detect_layout(&options.format, probe) {
                return Ok(Self {
                    text,
                    file,
                    extension,
                    layout,
                    json_lines: OnceCell::new(),
                    options,
                    sheet: None,
                });
            }
            if text.sample().text.len() > options.max_record_bytes {
                return Err(Error::input(
                    "no header ends within --max-record-size; a quote in it may never be closed",
                ));
            }
            text.extend_sample()
                .map_err(|cause| Error::input(cause.to_string()))?;
        }
    }

    fn indexer(&self) -> Indexer {
        Indexer {
            dialect: self.layout.dialect.clone(),
            backend: self.options.punctuation.backend,
        }
    }

    /// Records what a user should know of how the text is read.
    fn report_guesses(&self, fields: &[Field], findings: &mut Findings) {
        report_nuls_in_sample(&self.text, self.file, findings);
        // Asking for a later column shows that the user expects the split.
        let confirms_split = fields
            .iter()
            .any(|field| matches!(field, Field::Position(1..)));
        for finding in &self.layout.findings {
            if !(finding.kind == DELIMITER_GUESSED && confirms_split) {
                findings.add_for_file(finding.kind, self.file, finding.cause.clone());
            }
        }

        for (position, doubt) in self.sheet.iter().flat_map(|sheet| &sheet.doubts) {
            if fields.contains(&Field::Position(*position)) {
                findings.add_for_file(doubt.kind, self.file, doubt.cause.clone());
            }
        }

        let charset = self.text.charset();
        if let Some(finding) = charset.warning() {
            findings.add_for_file(finding.kind, self.file, finding.cause);
        }
        if charset.is_guess {
            let cause = format!(
                "read as {}, which is a guess; --encoding sets another",
                charset.encoding.name()
            );
            findings.add_for_file(ENCODING_GUESSED, self.file, cause);
        }
        if let Some(kind) = self.options.table_as_lines
            && let Some(cause) = self.describe_overlooked_columns()
        {
            findings.add_for_file(kind, self.file, cause);
        }
    }

    fn describe_overlooked_columns(&self) -> Option<String> {
        const LISTED: usize = 6;
        let no_flags = Options::default();
        let names = evident_columns(probe(
            &self.text,
            self.extension.as_deref(),
            &no_flags,
            Wanted::Lines,
        ))?;
        let mut listed: Vec<_> = names.iter().take(LISTED).map(quoted).collect();
        if names.len() > LISTED {
            listed.push("...".to_owned());
        }
        Some(format!(
            "counting whole lines, any header too; to count one of its columns ({}) give --col",
            listed.join(", ")
        ))
    }
}

fn probe<'a>(
    text: &'a Text,
    extension: Option<&'a str>,
    options: &'a Options,
    wanted: Wanted<'a>,
) -> Probe<'a> {
    Probe {
        sample: text.sample(),
        first_line: 1,
        is_fenced: false,
        envelopes: &[],
        extension,
        options,
        wanted,
    }
}

impl Opened for OpenedText<'_> {
    fn header(&self) -> &Header {
        &self.layout.header
    }

    fn complete_header(&mut self) {
        let probe = probe(
            &self.text,
            self.extension.as_deref(),
            &self.options.punctuation,
            Wanted::AllColumns,
        );
        // Without the query's names, a log under a foreign first line may pass for a table.
        if let Some(layout) = detect_layout(&self.options.format, probe)
            && layout.header.naming == self.layout.header.naming
        {
            self.layout = layout;
        }
    }

    fn describe(&self) -> String {
        let source = match &self.sheet {
            Some(sheet) => format!("sheet {}", quoted(&sheet.name)),
            None => self.text.describe(),
        };
        format!("{source}, {}", self.layout.description)
    }

    fn empties_null_marker(&self) -> bool {
        self.options
            .punctuation
            .empties_null_marker(&self.layout.dialect)
    }

    fn kind_of(&self, field: &Field) -> FieldKind {
        match (&self.sheet, field.position()) {
            (Some(sheet), Some(column)) if sheet.columns_with_fractions.contains(&column) => {
                FieldKind::Numbers
            }
            _ => FieldKind::Text,
        }
    }

    fn sample(&self, fields: &[Field], _studied: &[usize]) -> Option<Box<dyn Sample + '_>> {
        if self.layout.header.naming == Naming::Unknown {
            return None;
        }
        let sample = self.text.sample().after(self.layout.start);
        let text = match self.layout.framing {
            Framing::Lines => sample.text,
            Framing::Json => {
                let records = self.options.punctuation.records.as_deref();
                self.json_lines
                    .get_or_init(|| sample_as_lines(sample.text, records))
            }
        };
        // `select` will meet the same error, and report it.
        let splitter = (self.layout.make_splitter)(fields).ok()?;
        Some(Box::new(SampleRows {
            text: Cow::Borrowed(text),
            is_complete: sample.is_complete,
            separation: self.layout.separation,
            indexer: self.indexer(),
            splitter: splitter.into(),
        }))
    }

    fn select(
        self: Box<Self>,
        fields: &[Field],
        findings: &mut Findings,
    ) -> Result<Box<dyn Source>> {
        self.report_guesses(fields, findings);

        let start = self.layout.start;
        let above_rows = &self.text.sample().text[..start];
        let first_row = Piece {
            bytes: &[],
            position: Position {
                file: self.file,
                offset: self.text.offset_of(start),
            },
            line: 1 + count_line_ends(above_rows, false),
            after_cr: above_rows.ends_with(b"\r"),
        };
        let max_record_bytes = self.options.max_record_bytes;
        let charset = self.text.charset();
        let expects_utf8 = !(charset.is_chosen && charset.encoding == encoding_rs::UTF_8);
        let indexer = self.indexer();
        let chunks = self
            .text
            .into_chunks(start, self.options.chunk_bytes.min(max_record_bytes));
        if self.layout.framing == Framing::Json {
            let path = self.options.punctuation.records.clone();
            let seam = DocumentSeam::new(path, first_row, max_record_bytes);
            let parser = DocumentParser::new(seam, fields, expects_utf8)?;
            return Ok(Box::new(TextSource { chunks, parser }));
        }
        let splitter = match self.layout.header.naming {
            Naming::Unknown => Box::new(NoRows),
            _ => (self.layout.make_splitter)(fields)?,
        };
        let parser = RecordParser {
            seam: Seam::new(indexer, max_record_bytes, first_row),
            splitter,
            expects_utf8,
        };
        Ok(Box::new(TextSource { chunks, parser }))
    }
}
