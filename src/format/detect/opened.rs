//! A text whose format and header have been detected.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use ahash::AHashSet;

use super::{FormatChoice, detect_layout, evident_columns};
use crate::base::error::{Error, Result, quoted, unreadable};
use crate::base::findings::{FileFinding, FileId, Findings, Kind, Position};
use crate::format::header::{Field, Header, Naming};
use crate::format::json::{DocumentParser, DocumentSeam, sample_as_lines};
use crate::format::portion::{Cuts, Divider, Portion, misfit};
use crate::format::source::{FieldKind, Opened, Sample, Source, Wanted};
use crate::format::text::Options;
use crate::format::text::guess::DELIMITER_GUESSED;
use crate::format::text::index::{Indexer, Piece, Seam, TextDivider, report_nuls_in_sample};
use crate::format::text::layout::{Framing, Layout, NoRows, Probe};
use crate::format::text::lines::count_line_ends;
use crate::format::text::sample::SampleRows;
use crate::format::text::source::{RecordParser, TextSource};
use crate::storage::{Chunks, InputOptions, Object, Text, end_before_footer};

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
    portion: Option<TextPortion>,
}

/// The only bytes whose rows are read.
struct TextPortion {
    object: Object,
    range: Range<u64>,
    options: InputOptions,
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
                    portion: None,
                });
            }
            if text.sample().text.len() > options.max_record_bytes {
                return Err(Error::input(
                    "no header ends within --max-record-size; a quote in it may never be closed",
                ));
            }
            text.extend_sample().map_err(unreadable)?;
        }
    }

    fn indexer(&self) -> Indexer {
        Indexer {
            dialect: self.layout.dialect.clone(),
            backend: self.options.punctuation.backend,
        }
    }

    /// Cuts are looked for in the bytes as they are stored, so the delimiter must be the same there.
    fn can_be_cut(&self) -> bool {
        let layout = &self.layout;
        let is_utf8 = self.text.charset().encoding == encoding_rs::UTF_8;
        let has_lines = layout.framing == Framing::Lines && layout.header.naming != Naming::Unknown;
        has_lines
            && layout.is_divisible
            && self.sheet.is_none()
            && self.text.can_be_cut()
            && (is_utf8 || layout.dialect.delimiter.is_ascii())
    }

    /// Where the first record that is read stands.
    fn first_row(&self) -> Piece<'static> {
        let above_rows = match &self.portion {
            Some(portion) if portion.range.start > 0 => &[],
            _ => &self.text.sample().text[..self.layout.start],
        };
        Piece {
            bytes: &[],
            position: Position {
                file: self.file,
                offset: self.text.offset_of(above_rows.len()),
            },
            line: 1 + count_line_ends(above_rows, false),
            after_cr: above_rows.ends_with(b"\r"),
        }
    }

    fn into_chunks(self) -> Result<Chunks> {
        let size = self.options.chunk_bytes.min(self.options.max_record_bytes);
        let Some(TextPortion {
            object,
            mut range,
            options,
        }) = self.portion
        else {
            return Ok(self.text.into_chunks(self.layout.start, size));
        };
        range.start = range
            .start
            .max(self.text.stored_offset_of(self.layout.start));
        self.text
            .into_chunks_within(&object, range, size, &options)
            .map_err(unreadable)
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

    fn divider(
        &self,
        object: &Object,
        options: &InputOptions,
        cuts: Cuts,
    ) -> Result<Option<Box<dyn Divider>>> {
        let sample_bytes = options.sample_bytes as u64;
        let short_stretch = sample_bytes / 16;
        // A small file keeps its line numbers instead.
        let is_worth_cutting = object.size() >= Some(short_stretch);
        if !is_worth_cutting || !self.can_be_cut() {
            return Ok(None);
        }
        let start = self.text.stored_offset_of(self.layout.start);
        let end = end_before_footer(object, options).map_err(unreadable)?;
        let Some(end) = end.filter(|&end| end > start) else {
            return Ok(None);
        };
        let dialect = self.layout.dialect.clone();
        let has_quotes = dialect
            .quote
            .is_some_and(|quote| self.text.sample().text.contains(&quote));
        Ok(Some(Box::new(TextDivider {
            object: object.clone(),
            dialect,
            rows: start..end,
            cuts,
            look_back_bytes: if has_quotes {
                sample_bytes
            } else {
                short_stretch
            },
            max_record_bytes: self.options.max_record_bytes as u64,
            start: 0,
        })))
    }

    fn keep_only(
        &mut self,
        portion: &Portion,
        object: &Object,
        options: &InputOptions,
    ) -> Result<()> {
        let Portion::Bytes(range) = portion else {
            return Err(misfit());
        };
        if !self.can_be_cut() {
            return Err(misfit());
        }
        let first_row = self.text.stored_offset_of(self.layout.start);
        let has_right_start = range.start == 0 || range.start > first_row;
        if !has_right_start
            || range.end <= first_row.max(range.start)
            || Some(range.end) > object.size()
        {
            return Err(misfit());
        }
        self.portion = Some(TextPortion {
            object: object.clone(),
            range: range.clone(),
            options: options.clone(),
        });
        Ok(())
    }

    fn select(
        self: Box<Self>,
        fields: &[Field],
        findings: &mut Findings,
    ) -> Result<Box<dyn Source>> {
        self.report_guesses(fields, findings);

        let first_row = self.first_row();
        let max_record_bytes = self.options.max_record_bytes;
        let charset = self.text.charset();
        let expects_utf8 = !(charset.is_chosen && charset.encoding == encoding_rs::UTF_8);
        if self.layout.framing == Framing::Json {
            let path = self.options.punctuation.records.clone();
            let seam = DocumentSeam::new(path, first_row, max_record_bytes);
            let parser = DocumentParser::new(seam, fields, expects_utf8)?;
            let chunks = self.into_chunks()?;
            return Ok(Box::new(TextSource { chunks, parser }));
        }
        let mut splitter = match self.layout.header.naming {
            Naming::Unknown => Box::new(NoRows),
            _ => (self.layout.make_splitter)(fields)?,
        };
        let mut seam = Seam::new(self.indexer(), max_record_bytes, first_row);
        seam.holds_last_line = self.text.may_grow() && self.layout.is_divisible;
        if let Some(TextPortion { object, range, .. }) = &self.portion {
            if range.start > 0 {
                splitter.start_within();
            }
            if Some(range.end) != object.size() {
                seam.cut = Some(range.end);
            }
        }
        let parser = RecordParser {
            seam,
            splitter,
            expects_utf8,
        };
        let chunks = self.into_chunks()?;
        Ok(Box::new(TextSource { chunks, parser }))
    }
}
