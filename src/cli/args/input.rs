//! The flags that say how to read the input.

use std::convert::Infallible;
use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::builder::{ValueParser, ValueParserFactory};
use encoding_rs::Encoding;

use super::values::{self, one_of};
use crate::base::error::{Error, Result};
use crate::base::findings::Tolerance;
use crate::format::ReadOptions;
use crate::format::detect::{DEFAULT_CHUNK_BYTES, FormatChoice, TextOptions};
use crate::format::json::JSON;
use crate::format::text::{self, Backend, Format};
use crate::plan::{Counted, DecimalMark, Query};
use crate::report::Messages;
use crate::storage;
use crate::time::{DayOrder, TimeFormat, TimeOptions, Weekday, Zone};

const DECIMAL_MARKS: &[(&str, DecimalMark)] =
    &[("dot", DecimalMark::Dot), ("comma", DecimalMark::Comma)];

/// The headings of the flags that only `--help` shows.
const FORMATS: &str = "Formats (detected unless given)";
const TIMES: &str = "Times";
pub(super) const READING: &str = "Reading";

/// How the input is read.
#[derive(clap::Args)]
#[command(next_help_heading = "Input (detected unless given)")]
pub(crate) struct InputArgs {
    /// The field delimiter, such as ';' or '\t'
    ///
    /// It may have several characters. '\t' or 'tab' is a tab, '\x01' a byte in hex, and '\001' or
    /// '\u0001' Hive's delimiter too.
    #[arg(short, long, value_name = "TEXT")]
    #[arg(value_parser = values::delimiter, allow_hyphen_values = true)]
    delimiter: Option<values::Delimiter>,

    /// The first row is data; pick columns by number
    #[arg(long)]
    no_header: bool,

    /// How rows and fields are written
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "FORMAT")]
    #[arg(value_parser = values::input_format())]
    input_format: Option<&'static Format>,

    /// Match each line against a regex, whose named groups are the columns
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "REGEX")]
    #[arg(value_parser = values::pattern, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["input_format", "delimiter"])]
    pattern: Option<regex::bytes::Regex>,

    /// The rows are the objects in the JSON array at this path, such as Records or data.items
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "PATH", value_parser = records_path)]
    #[arg(conflicts_with_all = ["pattern", "delimiter"])]
    records: Option<String>,

    /// A workbook's sheet, by its name or its number from 1
    #[arg(long, value_name = "SHEET")]
    sheet: Option<String>,

    /// The quote character. Giving it also stops the detection of escapes
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "CHAR", value_parser = values::mark)]
    quote: Option<u8>,

    /// Read quotes as data
    #[arg(long, hide_short_help = true, help_heading = FORMATS, conflicts_with = "quote")]
    no_quotes: bool,

    /// The escape character, such as the backslash that MySQL and PostgreSQL write
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "CHAR", value_parser = values::mark)]
    escape: Option<u8>,

    /// Skip the lines that start with this character
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "CHAR", value_parser = values::mark)]
    comment: Option<u8>,

    /// Skip this many lines at the start of each file; the header is the next row
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "N")]
    skip_lines: Option<u64>,

    /// Skip this many lines at the end of each file
    ///
    /// They are counted back from the last line that is not blank.
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "N")]
    skip_footer: Option<u64>,

    /// The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "NAME", value_parser = values::encoding)]
    encoding: Option<&'static Encoding>,

    /// The zone of days and hours [default: UTC]
    ///
    /// An IANA name or an offset. Epoch times and times with an offset are converted to it, and a
    /// time without an offset is taken as written, unless --input-tz is given. The machine's own
    /// zone is never used.
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    tz: Option<Zone>,

    /// The zone of times that have no offset, from which they are converted to --tz
    ///
    /// A date without a clock stays as it is. Times in --where are in the zone of --tz.
    #[arg(
        long,
        hide_short_help = true, help_heading = TIMES,
        value_name = "ZONE",
        allow_hyphen_values = true
    )]
    input_tz: Option<Zone>,

    #[command(flatten)]
    week: WeekArgs,

    /// How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days,
    /// filetime, ticks or excel
    ///
    /// 'days' counts from 1970, 'filetime' is a Windows file time, 'ticks' is .NET's, and 'excel' is
    /// a spreadsheet's serial date.
    #[arg(long, hide_short_help = true, help_heading = TIMES, value_name = "FMT")]
    time_format: Option<TimeFormat>,

    /// For times without a year: that of each file's first row
    ///
    /// Rows whose month is earlier than the first row's are in the year after.
    #[arg(long, hide_short_help = true, help_heading = TIMES, value_name = "YYYY", value_parser = full_year)]
    year: Option<i64>,

    /// The first of the hundred years that a year of two digits stands for [default: 1969]
    ///
    /// With 1900, 05 is 1905 and 62 is 1962. With 1930, they are 2005 and 1962.
    #[arg(long, hide_short_help = true, help_heading = TIMES, value_name = "YYYY", value_parser = full_year)]
    century: Option<i64>,

    /// 01/02/2024 is the first of February
    #[arg(long, hide_short_help = true, help_heading = TIMES)]
    day_first: bool,

    /// 01/02/2024 is the second of January
    #[arg(long, hide_short_help = true, help_heading = TIMES, conflicts_with = "day_first")]
    month_first: bool,

    /// The decimal mark in cells that --where compares as numbers
    #[arg(long, hide_short_help = true, help_heading = FORMATS, value_name = "MARK", value_parser = one_of(DECIMAL_MARKS))]
    pub(super) decimal_mark: Option<DecimalMark>,

    /// Skip the rows that cannot be read, and say how many
    ///
    /// Such a row has extra fields, bad JSON or an unreadable time.
    #[arg(long)]
    skip_bad: bool,

    /// Read a column as empty in the files that lack it
    #[arg(long, hide_short_help = true, help_heading = READING)]
    allow_missing: bool,

    /// Give standard input the partition columns and the @file of this path
    #[arg(long, hide_short_help = true, help_heading = READING, value_name = "PATH")]
    pub(super) stdin_path: Option<PathBuf>,

    /// Make warnings errors, except that of --skip-bad
    #[arg(long, hide_short_help = true, help_heading = READING)]
    strict: bool,

    /// Refuse a longer record, which also stops a quote that never closes
    #[arg(
        long,
        hide_short_help = true, help_heading = READING,
        value_name = "SIZE",
        default_value = "256M"
    )]
    #[arg(value_parser = values::record_size)]
    max_record_size: usize,

    /// Read files instead of mapping them
    #[arg(long, hide_short_help = true, help_heading = READING)]
    pub(super) no_mmap: bool,
}

/// The flag of every command that can make weeks.
#[derive(clap::Args)]
pub(super) struct WeekArgs {
    /// The first day of ts:week and ts:weekday, such as sunday
    ///
    /// A week that does not start on Monday has the date of its first day as its key.
    #[arg(
        long,
        hide_short_help = true,
        help_heading = TIMES,
        value_name = "DAY",
        default_value = "monday"
    )]
    #[arg(value_parser = values::weekday(), ignore_case = true, hide_possible_values = true)]
    pub(super) week_start: Weekday,
}

impl InputArgs {
    pub(crate) fn read_options(&self, query: &Query, messages: &Messages) -> Result<ReadOptions> {
        let format = self.format()?;
        let counts_lines_by_default =
            query.counted == Counted::Lines && self.input_format.is_none();
        let text = TextOptions {
            format,
            punctuation: self.punctuation(query)?,
            max_record_bytes: self.max_record_size,
            chunk_bytes: size_from_environment("HLLC_CHUNK_SIZE").unwrap_or(DEFAULT_CHUNK_BYTES),
            table_as_lines: (counts_lines_by_default && messages.is_watched())
                .then_some(TextOptions::TABLE_AS_LINES_WARNING),
        };
        Ok(ReadOptions {
            input: self.decoding(),
            text,
            sheet: self.sheet.clone(),
            temp_dir: std::env::temp_dir(),
            allows_missing: self.allow_missing,
        })
    }

    fn format(&self) -> Result<FormatChoice> {
        if self.records.is_some() {
            return match self.input_format.map(|format| format.name) {
                None | Some("json" | "jsonl") => Ok(FormatChoice::Named(&JSON)),
                Some(_) => Err(Error::usage("--records goes only with JSON")),
            };
        }
        Ok(match (&self.pattern, self.input_format) {
            (Some(regex), _) => FormatChoice::Pattern(regex.clone()),
            (None, Some(format)) => FormatChoice::Named(format),
            (None, None) => FormatChoice::Detect,
        })
    }

    fn decoding(&self) -> storage::InputOptions {
        let mut options = storage::InputOptions {
            encoding: self.encoding,
            mmap: !self.no_mmap,
            footer_lines: self.skip_footer.and_then(NonZeroU64::new),
            keeps_nul_runs: self
                .delimiter
                .as_ref()
                .is_some_and(|delimiter| delimiter.0.contains(&0)),
            ..storage::InputOptions::default()
        };
        // It could change what is detected, so only test builds listen.
        if cfg!(debug_assertions)
            && let Some(bytes) = size_from_environment("HLLC_SAMPLE_SIZE")
        {
            options.sample_bytes = bytes;
        }
        options
    }

    fn punctuation(&self, query: &Query) -> Result<text::Options> {
        let delimiter = self.delimiter.clone().map(|delimiter| delimiter.0);
        let quote = if self.no_quotes {
            None
        } else {
            self.quote.or(Some(b'"'))
        };
        // An escape that is the quote is the usual doubling.
        let escape = if self.escape == quote {
            None
        } else {
            self.escape
        };
        for mark in [quote, escape].into_iter().flatten() {
            if self.comment == Some(mark)
                || delimiter
                    .as_ref()
                    .is_some_and(|delimiter| delimiter.contains(&mark))
            {
                return Err(Error::usage(
                    "the delimiter, the quote, the escape and the comment character must differ",
                ));
            }
        }
        if delimiter.is_some() && self.input_format.is_some_and(|format| !format.is_delimited) {
            return Err(Error::usage(
                "--delimiter goes only with --input-format csv or tsv",
            ));
        }
        Ok(text::Options {
            delimiter,
            quote: (self.no_quotes || self.quote.is_some()).then_some(quote),
            escape,
            comment: self.comment,
            has_header: !self.no_header,
            skip_lines: self.skip_lines,
            has_null_marker: query.nulls.iter().any(|null| null == "\\N"),
            keeps_blank_lines: query.keep_empty,
            records: self.records.clone(),
            backend: backend()?,
        })
    }

    /// A flag that is given and makes sense only if columns are counted.
    pub(super) fn flag_for_columns(&self) -> Option<&'static str> {
        if self.pattern.is_some() {
            Some("--pattern")
        } else if self.records.is_some() {
            Some("--records")
        } else if self.delimiter.is_some() {
            Some("--delimiter")
        } else if self.input_format.is_some_and(|format| format.has_fields) {
            Some("--input-format")
        } else {
            None
        }
    }

    pub(super) fn time(&self) -> TimeOptions {
        let order = self
            .day_first
            .then_some(DayOrder::DayFirst)
            .or(self.month_first.then_some(DayOrder::MonthFirst));
        let mut options = TimeOptions {
            zone: self.tz.clone().unwrap_or_default(),
            is_zone_given: self.tz.is_some(),
            input_zone: self.input_tz.clone(),
            format: self.time_format.clone(),
            order,
            week_start: self.week.week_start,
            ..TimeOptions::default()
        };
        options.years.first_year = self.year;
        options.years.century = self.century;
        options
    }

    pub(super) fn tolerance(&self) -> Tolerance {
        Tolerance {
            skip_bad: self.skip_bad,
            strict: self.strict,
        }
    }
}

/// Every `--tz` is held to real zones.
impl ValueParserFactory for Zone {
    type Parser = ValueParser;

    fn value_parser() -> ValueParser {
        ValueParser::new(Self::from_flag)
    }
}

/// Also takes a path as jq and JSONPath write it: `.Records[]` or `$.Records[*]`.
fn records_path(text: &str) -> Result<String, Infallible> {
    let mut path = text;
    for prefix in ["$.", "."] {
        path = path.strip_prefix(prefix).unwrap_or(path);
    }
    for suffix in ["[]", "[*]"] {
        path = path.strip_suffix(suffix).unwrap_or(path);
    }
    Ok(path.to_owned())
}

fn full_year(text: &str) -> Result<i64, &'static str> {
    text.parse()
        .ok()
        .filter(|year| (1000..=9900).contains(year))
        .ok_or("expected a year of four digits")
}

fn size_from_environment(name: &str) -> Option<usize> {
    values::record_size(&std::env::var(name).ok()?).ok()
}

fn backend() -> Result<Backend> {
    let Some(name) = std::env::var_os("HLLC_SIMD").filter(|name| !name.is_empty()) else {
        return Ok(Backend::fastest());
    };
    Backend::available()
        .find(|backend| name == backend.name())
        .ok_or_else(|| {
            let names: Vec<_> = Backend::available().map(Backend::name).collect();
            Error::usage(format!(
                "HLLC_SIMD is {}, but this CPU can run {}",
                name.display(),
                names.join(", ")
            ))
        })
}
