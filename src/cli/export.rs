//! `hllc export`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::args::{self, MemoryArgs, SYSTEMS, SelectionArgs, WithoutBy, one_of};
use crate::base::error::{Error, Result};
use crate::commands::{self, Context, LoadRequest};
use crate::report;
use crate::store::interop::{Cutoff, ExportOptions, PostgresOptions, System};

const EXAMPLES: &str = "\
Examples:
  hllc export v.hll --to postgres | psql -c 'copy visits from stdin csv header'
  hllc export v.hll --to redis --key-prefix visits: | redis-cli --pipe";

/// Write saved sketches in another system's form
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct ExportCommand {
    /// A sketch file made with the system's --hash
    ///
    /// Several, or those in a folder, are merged first, and - is standard input.
    #[arg(value_name = "IN", required = true, value_hint = clap::ValueHint::AnyPath)]
    files: Vec<PathBuf>,

    /// postgres, redis, starrocks, doris or datasketches
    ///
    /// The output is a CSV of the keys and each sketch in the text form that the system loads. For
    /// Redis it is a stream of commands for 'redis-cli --pipe'.
    #[arg(long, value_name = "SYSTEM", value_parser = one_of(SYSTEMS), hide_possible_values = true)]
    to: System,

    /// Write one sketch's bytes and nothing else
    #[arg(long)]
    raw: bool,

    /// Join all groups into one
    #[arg(long, conflicts_with = "by")]
    total: bool,

    /// Leave out the CSV's header
    #[arg(long, hide_short_help = true)]
    no_header: bool,

    /// Fold down to this precision
    #[arg(short, long, hide_short_help = true, value_name = "P", value_parser = args::precision)]
    precision: Option<u8>,

    #[command(flatten)]
    selection: SelectionArgs,

    /// Start each key with this [default: hllc:]
    ///
    /// The group's keys follow, joined by ':'. For a single sketch without keys, this is the whole
    /// key.
    #[arg(long, help_heading = "Redis", value_name = "TEXT")]
    key_prefix: Option<OsString>,

    /// Add to keys that exist, instead of replacing them
    ///
    /// A key that is added to keeps its time to live, and one that is replaced loses it. The server
    /// must allow EVAL.
    #[arg(long, help_heading = "Redis", hide_short_help = true)]
    merge: bool,

    /// The bits per register, from 1 to 5 [default: 5]
    ///
    /// The extension accepts up to 7, but its estimate from wider registers is NaN.
    #[arg(
        long,
        help_heading = "PostgreSQL",
        hide_short_help = true,
        value_name = "BITS"
    )]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=5))]
    regwidth: Option<u8>,

    /// The most hashes to list: -1 for automatic, 0, or a power of two [default: -1]
    #[arg(
        long,
        help_heading = "PostgreSQL",
        hide_short_help = true,
        value_name = "N",
        allow_negative_numbers = true
    )]
    expthresh: Option<Cutoff>,

    /// Whether the sparse form may be used: 1 or 0 [default: 1]
    #[arg(
        long,
        help_heading = "PostgreSQL",
        hide_short_help = true,
        value_name = "BOOL",
        hide_possible_values = true
    )]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    sparseon: Option<bool>,

    #[command(flatten)]
    memory: MemoryArgs,
}

impl ExportCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let for_postgres =
            self.regwidth.is_some() || self.expthresh.is_some() || self.sparseon.is_some();
        if for_postgres && self.to != System::Postgres {
            return Err(Error::usage(
                "--regwidth, --expthresh and --sparseon go only with --to postgres",
            ));
        }
        if (self.key_prefix.is_some() || self.merge) && self.to != System::Redis {
            return Err(Error::usage(
                "--key-prefix and --merge go only with --to redis",
            ));
        }
        if (self.raw || self.to == System::Redis) && io::stdout().is_terminal() {
            return Err(Error::usage(
                "this export is binary and would go to the terminal; redirect it, or pipe it on",
            ));
        }
        let usual = PostgresOptions::default();
        let options = ExportOptions {
            system: self.to,
            raw: self.raw,
            header: !self.no_header,
            postgres: PostgresOptions {
                regwidth: self.regwidth.unwrap_or(usual.regwidth),
                cutoff: self.expthresh.unwrap_or(usual.cutoff),
                sparse: self.sparseon.unwrap_or(usual.sparse),
            },
            key_prefix: self.key_prefix.map(OsString::into_encoded_bytes),
            merge: self.merge,
            escapes_controls: io::stdout().is_terminal(),
        };

        let request = LoadRequest {
            paths: self.files,
            selection: self
                .selection
                .selection(WithoutBy::from_total_flag(self.total)),
            precision: self.precision,
            memory: self.memory.limit(&context.messages),
        };
        report::print_bytes(&commands::export(context, &request, &options)?)
    }
}
