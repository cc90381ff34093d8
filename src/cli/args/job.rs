//! The flags of `count` and `sketch` that say what is counted, and how they become a job.

use std::path::PathBuf;

use super::{GlobalArgs, InputArgs, VALUE_TYPES, one_of, values};
use crate::engine::{DEFAULT_CHUNK_BYTES, Job};
use crate::error::{Error, Result};
use crate::query::{Condition, Counted, Folding, Query, ValueForm, ValueType};
use crate::report::{Messages, Progress};
use crate::sketch::{HashKind, Shape};
use crate::sys;

const HASHES: &[(&str, HashKind)] = &[
    ("xxh3", HashKind::Xxh3),
    ("postgres", HashKind::Postgres),
    ("redis", HashKind::Redis),
    ("starrocks", HashKind::Redis),
    ("doris", HashKind::Redis),
    ("datasketches", HashKind::DataSketches),
];

/// The budget where the platform does not say how much memory there is.
const FALLBACK_MEMORY: u64 = 2 << 30;
/// From this budget on, the few megabytes that large pages waste do not matter.
const ROOMY_MEMORY: usize = 512 << 20;

#[derive(clap::Args)]
pub(in crate::cli) struct JobArgs {
    /// Files to count as one; none or - is standard input
    ///
    /// Each has its own header, dialect and encoding, and may be compressed with gzip, zstd, bzip2 or xz.
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    what: WhatArgs,

    #[command(flatten)]
    folding: FoldingArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    sketch: SketchArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What to count")]
struct WhatArgs {
    /// A column's name or number; without it, whole lines
    ///
    /// Repeat it for one count each. 'a,b' counts distinct pairs. A name is matched exactly first, then ignoring
    /// case and taking space, _ and - as the same. Numbers start at 1.
    #[arg(short, long, value_name = "COL")]
    col: Vec<String>,

    /// Count every column
    #[arg(long, hide_short_help = true, conflicts_with = "col")]
    all_cols: bool,

    /// Group by columns, or by a time as in ts:day
    ///
    /// Repeat it for several keys, or join them with commas. UNIT is minute, hour, day (or date), week (ISO),
    /// month, quarter or year.
    #[arg(short, long, value_name = "COL[:UNIT]")]
    by: Vec<String>,

    /// Keep rows with COL=V, !=, <, <=, >, >=, ~REGEX or !~
    ///
    /// Repeated means AND. = and != compare text. The ordering operators compare as numbers if V is a number, as
    /// times if V is a date or time (a date is its midnight), and otherwise as bytes. An empty cell fails them, and
    /// a cell of another kind fails them with a warning.
    #[arg(short = 'w', long = "where", value_name = "EXPR")]
    conditions: Vec<Condition>,

    /// Treat this text as empty, such as NA; repeatable
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    null: Vec<String>,

    /// Count empty as one value. Otherwise it is left out, like SQL's NULL
    #[arg(long, hide_short_help = true)]
    keep_empty: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Normalising")]
pub(in crate::cli) struct FoldingArgs {
    /// Strip blanks around values, keys and filters
    #[arg(long, hide_short_help = true)]
    trim: bool,

    /// Fold the case of values, keys and filters
    #[arg(short, long, hide_short_help = true)]
    ignore_case: bool,

    /// Put values, keys and filters in Unicode's form NFC
    #[arg(long, hide_short_help = true)]
    normalize: bool,
}

impl FoldingArgs {
    pub(in crate::cli) fn folding(&self) -> Folding {
        Folding { trim: self.trim, ignore_case: self.ignore_case, normalize: self.normalize }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Accuracy and memory")]
struct SketchArgs {
    /// The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]
    #[arg(long, hide_short_help = true, value_name = "E", value_parser = values::error_as_precision)]
    error: Option<u8>,

    /// Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]
    #[arg(short, long, hide_short_help = true, value_name = "P", value_parser = values::precision, conflicts_with = "error")]
    precision: Option<u8>,

    /// Hash as this system does, so that sketches can be exchanged with it
    #[arg(long, hide_short_help = true, default_value = "xxh3", value_parser = one_of(HASHES))]
    hash: HashKind,

    /// The type that the other system has for the values, which decides the bytes it hashes
    #[arg(long, hide_short_help = true, value_name = "TYPE", default_value = "text", value_parser = one_of(VALUE_TYPES))]
    value_type: ValueType,

    /// The memory for groups and exact sets [default: half of what the machine or cgroup allows]
    ///
    /// Past it, --exact spills to --temp-dir and stays exact. Groups that do not fit are an error.
    #[arg(long, hide_short_help = true, value_name = "SIZE", value_parser = values::size)]
    memory: Option<usize>,

    /// Where --exact spills [default: the system's temporary directory]
    #[arg(long, hide_short_help = true, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    temp_dir: Option<PathBuf>,
}

impl JobArgs {
    pub(in crate::cli) fn has_precision(&self) -> bool {
        self.sketch.precision.or(self.sketch.error).is_some()
    }

    /// Also starts the threads, and the clock of the progress bar. `is_exact` says that sets of values will be kept.
    pub(in crate::cli) fn start(self, global: &GlobalArgs, is_exact: bool) -> Result<(Job, Progress)> {
        let (query, mut scan) = (self.query()?, self.input.scan()?);
        let Self { files, input, sketch, .. } = self;
        scan.has_null_marker = query.nulls.iter().any(|null| null == "\\N");
        scan.keeps_blank_lines = query.keep_empty;
        let precision = sketch.precision.or(sketch.error).unwrap_or(sketch.hash.default_precision());
        let shape = Shape::new(sketch.hash, precision).map_err(|cause| Error::usage(cause.to_string()))?;
        if let Some(directory) = sketch.temp_dir.as_ref().filter(|directory| !directory.is_dir()) {
            return Err(Error::at(directory.display(), "--temp-dir is not a directory"));
        }
        // Finding the limit takes as long as counting a small file, and one sketch has no use for it.
        let default_memory = || match is_exact || !query.keys.is_empty() {
            true => usize::try_from(sys::memory::allowed().map_or(FALLBACK_MEMORY, |allowed| allowed / 2))
                .unwrap_or(usize::MAX),
            false => usize::MAX,
        };
        let chunk_bytes = super::input::size_from_environment("HLLC_CHUNK_SIZE");

        let memory = sketch.memory.unwrap_or_else(default_memory);
        if is_exact && memory >= ROOMY_MEMORY {
            sys::heap::prepare_for_large_tables();
        }
        let (inputs, messages) = (global.start(files)?, global.messages());
        let job = Job {
            inputs: inputs.list,
            source: input.source(),
            shape,
            tolerance: input.tolerance(),
            max_record: input.max_record_size,
            chunk_bytes: chunk_bytes.unwrap_or(DEFAULT_CHUNK_BYTES),
            memory,
            temp_dir: sketch.temp_dir.unwrap_or_else(std::env::temp_dir),
            warns_of_table_as_lines: messages.is_watched() && query.counted == Counted::Lines && scan.format.is_none(),
            on_detect: messages.verbose.then_some(|text| Messages::default().note(text)),
            scan,
            query,
        };
        // A bar would draw over what is being typed, or over the notes of --verbose.
        let progress = if inputs.is_typed || messages.verbose {
            Progress::hidden()
        } else {
            Progress::start(&job.source.bytes_read, inputs.total_bytes, &messages)
        };
        Ok((job, progress))
    }

    fn query(&self) -> Result<Query> {
        let (what, hash) = (&self.what, self.sketch.hash);
        let counted = match (what.all_cols, what.col.is_empty()) {
            (true, _) => Counted::AllColumns,
            (_, true) => Counted::Lines,
            _ => Counted::Columns(what.col.clone()),
        };
        let needs_column =
            (!what.by.is_empty()).then_some("--by").or((!what.conditions.is_empty()).then_some("--where"));
        if let Some(flag) = needs_column.or(self.input.flag_for_columns()).filter(|_| counted == Counted::Lines) {
            return Err(Error::usage(format!("{flag} needs a column to count; give --col or --all-cols")));
        }
        if what.keep_empty && hash == HashKind::DataSketches {
            return Err(Error::usage(
                "--keep-empty does not go with --hash datasketches, which never counts an empty value",
            ));
        }
        Ok(Query {
            counted,
            keys: what.by.clone(),
            conditions: what.conditions.clone(),
            folding: self.folding.folding(),
            nulls: what.null.clone(),
            keep_empty: what.keep_empty,
            value_type: self.sketch.value_type,
            value_form: match hash {
                HashKind::Xxh3 | HashKind::Redis => ValueForm::Printed,
                HashKind::Postgres => ValueForm::Stored,
                HashKind::DataSketches => ValueForm::Widened,
            },
            time: self.input.time(),
            decimal_mark: self.input.decimal_mark,
        })
    }
}
