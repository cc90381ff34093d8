//! The flags that say how to read the input.

use encoding_rs::Encoding;

use super::{one_of, values};
use crate::error::{Error, Result};
use crate::findings::Tolerance;
use crate::query::{DayOrder, DecimalMark, TimeFormat, TimeOptions, Zone};
use crate::scan::{self, Backend, Format};
use crate::source;

const FORMATS: &[(&str, Format)] = &[
    ("csv", Format::Csv),
    ("tsv", Format::Tsv),
    ("lines", Format::Lines),
    ("words", Format::Words),
    ("jsonl", Format::Jsonl),
];
const DECIMAL_MARKS: &[(&str, DecimalMark)] = &[("dot", DecimalMark::Dot), ("comma", DecimalMark::Comma)];

#[derive(clap::Args)]
#[command(next_help_heading = "Input (detected unless given)")]
pub(in crate::cli) struct InputArgs {
    /// The field delimiter, such as ';' or '\t'
    ///
    /// It may have several characters. '\t' or 'tab' is a tab, and '\x01' a byte in hex.
    #[arg(short, long, value_name = "TEXT", value_parser = values::delimiter, allow_hyphen_values = true)]
    delimiter: Option<values::Delimiter>,

    /// The first row is data; pick columns by number
    #[arg(long)]
    no_header: bool,

    /// How rows and fields are written
    ///
    /// 'words' splits at runs of blanks, as awk does. In 'jsonl' a column is a path such as actor.id.
    #[arg(long, hide_short_help = true, value_name = "FORMAT", value_parser = one_of(FORMATS))]
    input_format: Option<Format>,

    /// Match each line against a regex, whose named groups are the columns
    #[arg(long, hide_short_help = true, value_name = "REGEX", value_parser = values::pattern, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["input_format", "delimiter"])]
    pattern: Option<regex::bytes::Regex>,

    /// The quote character. Giving it also stops the detection of escapes
    #[arg(long, hide_short_help = true, value_name = "CHAR", value_parser = values::mark)]
    quote: Option<u8>,

    /// Read quotes as data
    #[arg(long, hide_short_help = true, conflicts_with = "quote")]
    no_quotes: bool,

    /// The escape character, such as the backslash that MySQL and PostgreSQL write
    #[arg(long, hide_short_help = true, value_name = "CHAR", value_parser = values::mark)]
    escape: Option<u8>,

    /// Skip the lines that start with this character
    #[arg(long, hide_short_help = true, value_name = "CHAR", value_parser = values::mark)]
    comment: Option<u8>,

    /// Skip this many lines at the start of each file; the header is the next row
    #[arg(long, hide_short_help = true, value_name = "N")]
    skip_lines: Option<u64>,

    /// The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis
    #[arg(long, hide_short_help = true, value_name = "NAME", value_parser = values::encoding)]
    encoding: Option<&'static Encoding>,

    /// The zone of days and hours [default: UTC]
    ///
    /// An IANA name or an offset. Epoch times and times with an offset are converted to it, and a time without an
    /// offset is taken as written. The machine's own zone is never used.
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    tz: Option<Zone>,

    /// How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, or excel for serial dates
    #[arg(long, hide_short_help = true, value_name = "FMT")]
    time_format: Option<TimeFormat>,

    /// 01/02/2024 is the first of February
    #[arg(long, hide_short_help = true)]
    day_first: bool,

    /// 01/02/2024 is the second of January
    #[arg(long, hide_short_help = true, conflicts_with = "day_first")]
    month_first: bool,

    /// The decimal mark in cells that --where compares as numbers
    #[arg(long, hide_short_help = true, value_name = "MARK", value_parser = one_of(DECIMAL_MARKS))]
    pub(super) decimal_mark: Option<DecimalMark>,

    /// Skip rows with extra fields, bad JSON or an unreadable time, and say how many
    #[arg(long, hide_short_help = true)]
    skip_bad: bool,

    /// Make every warning an error
    #[arg(long, hide_short_help = true)]
    strict: bool,

    /// Refuse a longer record, which also stops a quote that never closes
    #[arg(long, hide_short_help = true, value_name = "SIZE", default_value = "256M", value_parser = values::record_size)]
    pub(super) max_record_size: usize,

    /// Read files instead of mapping them
    #[arg(long, hide_short_help = true)]
    no_mmap: bool,
}

impl InputArgs {
    pub(in crate::cli) fn source(&self) -> source::Options {
        let usual = source::Options::default();
        // It could change what is detected, so only test builds listen.
        let sample_bytes = size_from_environment("HLLC_SAMPLE_SIZE").filter(|_| cfg!(debug_assertions));
        source::Options {
            encoding: self.encoding,
            mmap: !self.no_mmap,
            sample_bytes: sample_bytes.unwrap_or(usual.sample_bytes),
            ..usual
        }
    }

    pub(in crate::cli) fn scan(&self) -> Result<scan::Options> {
        let delimiter = self.delimiter.clone().map(|delimiter| delimiter.0);
        let quote = (!self.no_quotes).then_some(self.quote.unwrap_or(b'"'));
        // An escape that is the quote is the usual doubling.
        let escape = self.escape.filter(|&escape| Some(escape) != quote);
        let clashes = |mark: u8| delimiter.as_ref().is_some_and(|delimiter| delimiter.contains(&mark));
        if [quote, escape].into_iter().flatten().any(clashes)
            || self.comment.is_some() && [quote, escape].contains(&self.comment)
        {
            return Err(Error::usage("the delimiter, the quote, the escape and the comment character must differ"));
        }
        if delimiter.is_some() && matches!(self.input_format, Some(Format::Lines | Format::Words | Format::Jsonl)) {
            return Err(Error::usage("--delimiter goes only with --input-format csv or tsv"));
        }
        Ok(scan::Options {
            format: self.input_format,
            pattern: self.pattern.clone(),
            delimiter,
            quote: (self.no_quotes || self.quote.is_some()).then_some(quote),
            escape,
            comment: self.comment,
            has_header: !self.no_header,
            skip_lines: self.skip_lines,
            backend: backend()?,
            ..scan::Options::default()
        })
    }

    /// A flag that makes sense only if columns are counted.
    pub(super) fn flag_for_columns(&self) -> Option<&'static str> {
        let has_fields = self.input_format.is_some_and(|format| format != Format::Lines);
        let flags = [
            (self.pattern.is_some(), "--pattern"),
            (self.delimiter.is_some(), "--delimiter"),
            (has_fields, "--input-format"),
        ];
        flags.into_iter().find(|&(is_given, _)| is_given).map(|(_, flag)| flag)
    }

    pub(super) fn time(&self) -> TimeOptions {
        let order = self.day_first.then_some(DayOrder::DayFirst).or(self.month_first.then_some(DayOrder::MonthFirst));
        TimeOptions { zone: self.tz.clone().unwrap_or_default(), format: self.time_format.clone(), order }
    }

    pub(super) fn tolerance(&self) -> Tolerance {
        Tolerance { skip_bad: self.skip_bad, strict: self.strict }
    }
}

pub(super) fn size_from_environment(name: &str) -> Option<usize> {
    values::record_size(&std::env::var(name).ok()?).ok()
}

fn backend() -> Result<Backend> {
    let Some(name) = std::env::var_os("HLLC_SIMD").filter(|name| !name.is_empty()) else {
        return Ok(Backend::fastest());
    };
    Backend::available().find(|backend| name == backend.name()).ok_or_else(|| {
        let names: Vec<_> = Backend::available().map(Backend::name).collect();
        Error::usage(format!("HLLC_SIMD is {}, but this CPU can run {}", name.display(), names.join(", ")))
    })
}
