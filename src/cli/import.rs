//! `hllc import`.

use std::ffi::OsString;
use std::io::Read;
use std::path::PathBuf;

use super::args::{DestinationArgs, FoldingArgs, GlobalArgs, SYSTEMS, VALUE_TYPES, one_of};
use crate::error::{Error, Result};
use crate::query::{TimeOptions, ValueType, Zone};
use crate::store::interop::{self, ImportOptions, System};

const EXAMPLES: &str = "\
Examples:
  psql --csv -c 'table visits' | hllc import - --from postgres -o visits.hll
  redis-cli --raw get visitors | hllc import - --from redis -o visitors.hll";

/// Save another system's sketches as a sketch file
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct Import {
    /// A table of keys and sketches; - is standard input
    ///
    /// It is CSV or tab-separated, with or without a header, and the sketches are in hex or base64. For Redis it may
    /// also be a key's value, or what 'hllc export' writes.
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
    /// A field of dates, weeks, months, quarters, hours or minutes written as hllc writes them is a time key by itself.
    /// For other times give the unit, as in ts:day.
    #[arg(short, long, value_name = "COL[:UNIT]")]
    by: Vec<String>,

    /// The type that the values had
    ///
    /// It is text, int2, int4, int8 or uuid. No other system records it, and sketches of different types must not be
    /// merged.
    #[arg(long, value_name = "TYPE", hide_possible_values = true, default_value = "text", value_parser = one_of(VALUE_TYPES))]
    value_type: ValueType,

    /// The zone of the time keys [default: UTC]
    #[arg(long, hide_short_help = true, value_name = "ZONE", allow_hyphen_values = true)]
    tz: Option<Zone>,

    /// What to strip from the start of Redis keys [default: hllc:]
    #[arg(long, hide_short_help = true, value_name = "TEXT")]
    key_prefix: Option<OsString>,

    #[command(flatten)]
    folding: FoldingArgs,

    #[command(flatten)]
    destination: DestinationArgs,
}

impl Import {
    pub(super) fn run(self, global: &GlobalArgs) -> Result<()> {
        let (destination, inputs) = (self.destination.destination()?, global.start(vec![self.file])?);
        let (input, mut bytes) = (&inputs.list[0], Vec::new());
        input
            .open()
            .and_then(|mut file| file.read_to_end(&mut bytes))
            .map_err(|cause| Error::at(input.name(), cause))?;
        let options = ImportOptions {
            system: self.from,
            raw: self.raw,
            columns: self.col,
            keys: self.by,
            key_prefix: self.key_prefix.map(OsString::into_encoded_bytes),
            value_type: self.value_type,
            folding: self.folding.folding(),
            time: TimeOptions { zone: self.tz.unwrap_or_default(), ..TimeOptions::default() },
        };
        let (groups, remarks) = interop::import(&input.name(), &bytes, &options)?;
        global.messages().remarks(&remarks);
        DestinationArgs::save(destination.claim()?, groups)
    }
}
