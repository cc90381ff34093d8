//! `hllc import`.

use std::ffi::OsString;
use std::path::PathBuf;

use super::args::{DestinationArgs, FoldingArgs, SYSTEMS, VALUE_TYPES, one_of};
use crate::base::error::Result;
use crate::commands::{self, Context, ImportRequest};
use crate::format::text::strict::TableFormat;
use crate::plan::ValueType;
use crate::store::interop::{FirstRow, ImportOptions, System};
use crate::time::{TimeOptions, Zone};

const EXAMPLES: &str = "\
Examples:
  psql --csv -c 'table visits' | hllc import - --from postgres -o visits.hll
  redis-cli --raw get visitors | hllc import - --from redis -o visitors.hll";

/// Save another system's sketches as a sketch file
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
#[command(mut_arg("trim", |flag| flag.hide_short_help(true)))]
#[command(mut_arg("ignore_case", |flag| flag.hide_short_help(true)))]
pub(super) struct ImportCommand {
    /// A table of keys and sketches; - is standard input
    ///
    /// It is CSV, PostgreSQL's text COPY or the output of 'psql -At', with or without a header, and
    /// the sketches are in hex or base64. For Redis it may also be a key's value, or what 'hllc
    /// export' writes.
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,

    /// postgres, redis, starrocks, doris or datasketches
    #[arg(long, value_name = "SYSTEM", value_parser = one_of(SYSTEMS), hide_possible_values = true)]
    from: System,

    /// FILE is one sketch's bytes
    #[arg(long)]
    raw: bool,

    /// A field that holds sketches [default: the last]
    #[arg(short, long, value_name = "COL")]
    col: Vec<String>,

    /// A field to keep as a key [default: all others]
    ///
    /// A field of dates, weeks, months, quarters, hours or minutes written as hllc writes them is a
    /// time key by itself. For other times give the unit, as in ts:day.
    #[arg(short, long, value_name = "COL[:UNIT]")]
    by: Vec<String>,

    /// csv, text or unaligned [default: detected]
    ///
    /// In csv, quotes wrap keys. In text, backslashes are escapes, as in PostgreSQL's COPY. In
    /// unaligned, as 'psql -At' prints it, both are part of the key.
    #[arg(
        long,
        hide_short_help = true,
        value_name = "FORMAT",
        hide_possible_values = true
    )]
    #[arg(value_parser = one_of(TableFormat::NAMES), conflicts_with = "raw")]
    input_format: Option<TableFormat>,

    /// The first row is a header, even if a name looks like a sketch
    #[arg(long, hide_short_help = true, conflicts_with_all = ["no_header", "raw"])]
    header: bool,

    /// The first row is data; pick fields by number
    #[arg(long, hide_short_help = true, conflicts_with = "raw")]
    no_header: bool,

    /// A field called 'column' is a key
    ///
    /// Otherwise, just before the sketches, it names the column that each of them counts, as 'hllc
    /// export' writes it.
    #[arg(long, hide_short_help = true)]
    column_is_key: bool,

    /// The type that the values had
    ///
    /// It is text, int2, int4, int8 or uuid. No other system records it, and sketches of different
    /// types must not be merged.
    #[arg(
        long,
        value_name = "TYPE",
        hide_possible_values = true,
        default_value = "text"
    )]
    #[arg(value_parser = one_of(VALUE_TYPES))]
    value_type: ValueType,

    /// The zone of the time keys [default: UTC]
    #[arg(
        long,
        hide_short_help = true,
        value_name = "ZONE",
        allow_hyphen_values = true
    )]
    tz: Option<Zone>,

    /// What to strip from the start of Redis keys [default: hllc:]
    #[arg(long, hide_short_help = true, value_name = "TEXT")]
    key_prefix: Option<OsString>,

    #[command(flatten)]
    folding: FoldingArgs,

    #[command(flatten)]
    destination: DestinationArgs,
}

impl ImportCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let destination = self.destination.destination()?;
        let first_row = match (self.header, self.no_header) {
            (true, _) => Some(FirstRow::Header),
            (_, true) => Some(FirstRow::Data),
            _ => None,
        };
        let options = ImportOptions {
            system: self.from,
            raw: self.raw,
            format: self.input_format,
            first_row,
            columns: self.col,
            keys: self.by,
            column_is_key: self.column_is_key,
            key_prefix: self.key_prefix.map(OsString::into_encoded_bytes),
            value_type: self.value_type,
            folding: self.folding.folding(),
            time: TimeOptions {
                zone: self.tz.unwrap_or_default(),
                ..TimeOptions::default()
            },
        };
        commands::import(
            context,
            ImportRequest {
                path: self.file,
                options,
                destination,
            },
        )
    }
}
