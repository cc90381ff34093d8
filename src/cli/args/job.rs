//! The flags of `count` and `sketch` that say what is counted, and how they become a job.

use std::path::PathBuf;

use super::filters::FilterArgs;
use super::input::{InputArgs, READING};
use super::values::{self, VALUE_TYPES, one_of};
use crate::advice::Advice;
use crate::base::error::{Error, Result};
use crate::base::partition::MemoryLimit;
use crate::catalog::{self, Catalog, FILE_COLUMN};
use crate::commands::JobRequest;
use crate::distinct::sketch::{HashKind, SketchParams};
use crate::exec::{Job, MergeScope, Mode};
use crate::plan::{Condition, Counted, Extraction, Folding, Query, Sides, ValueForm, ValueType};
use crate::report::Messages;
use crate::store::SavedSelection;
use crate::track::Recipe;

const HASHES: &[(&str, HashKind)] = &[
    ("xxh3", HashKind::Xxh3),
    ("postgres", HashKind::Postgres),
    ("redis", HashKind::Redis),
    ("starrocks", HashKind::Redis),
    ("doris", HashKind::Redis),
    ("datasketches", HashKind::DataSketches),
];

/// The flags that `count` and `sketch` share.
#[derive(clap::Args)]
pub(crate) struct JobArgs {
    /// Files, folders or URLs to count as one; none or - is standard input
    ///
    /// Each has its own header, dialect and encoding, and may be compressed with gzip, zstd,
    /// bzip2, xz, LZ4, Snappy or zlib. A zip or tar archive counts as the files in it, and a Delta
    /// table as its latest version.
    ///
    /// A URL with s3://, gs://, az:// or abfss:// names an object, a prefix or a quoted glob, and one
    /// with http(s):// a single file.
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::AnyPath)]
    files: Vec<PathBuf>,

    /// Also count the files listed in this one, one on each line or parted by NULs
    ///
    /// '-' takes the list from standard input. Unlike xargs, it gives one count however long the
    /// list is.
    #[arg(long, hide_short_help = true, help_heading = READING, value_name = "LIST", value_hint = clap::ValueHint::FilePath)]
    files_from: Option<PathBuf>,

    #[command(flatten)]
    pub(crate) query: QueryArgs,
}

/// The flags that say how data is read and counted, whichever files it is in.
#[derive(clap::Args)]
pub(crate) struct QueryArgs {
    #[command(flatten)]
    what: WhatArgs,

    #[command(flatten)]
    folding: FoldingArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    sketch: SketchArgs,
}

/// The columns, keys and filters.
#[derive(clap::Args)]
#[command(next_help_heading = "What to count")]
struct WhatArgs {
    /// A column or a tuple a,b; repeatable. Default: each line
    ///
    /// Repeat it for one count each. 'a,b' counts distinct pairs, and ts:day distinct days. A name is
    /// matched exactly first, then ignoring case and taking space, _ and - as the same. Numbers start at 1.
    ///
    /// A count may have a name and a filter of its own, as in 'paid=user where event=buy'. '*' counts
    /// whole rows, and 'tags[]' the elements of a list.
    #[arg(short, long, value_name = "COL")]
    col: Vec<String>,

    /// Count every column
    #[arg(long, conflicts_with = "col")]
    all_cols: bool,

    /// Group by columns, or by ts:hour, :day, :week, :month
    ///
    /// Repeat it for several keys, or join them with commas. UNIT is minute, hour, day (or date),
    /// week (ISO), month, quarter, year, a multiple such as 15min or 6h, weekday or hour-of-day.
    /// ip/24 groups addresses by their first 24 bits.
    #[arg(short, long, value_name = "COL[:UNIT]")]
    by: Vec<String>,

    #[command(flatten)]
    filters: FilterArgs,

    /// Make a column from a part of another, as in 'domain=email~@(.*)'; repeatable
    ///
    /// Its cell is the first group of REGEX, or the whole match if REGEX has none, and is empty if
    /// nothing matches. --col, --by and --where can name it.
    #[arg(long, hide_short_help = true, value_name = "NAME=COL~REGEX")]
    extract: Vec<Extraction>,

    /// Treat this text as empty, as in --null NA --null n/a
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    null: Vec<String>,

    /// Count empty as one value. Otherwise it is left out, like SQL's NULL
    #[arg(long, hide_short_help = true)]
    keep_empty: bool,
}

/// Which differences between texts are ignored.
#[derive(clap::Args)]
#[command(next_help_heading = "What to count")]
pub(crate) struct FoldingArgs {
    /// Strip blanks around values, keys and filters
    #[arg(long)]
    trim: bool,

    /// Fold the case of values, keys and filters
    #[arg(short, long)]
    ignore_case: bool,

    /// Put values, keys and filters in Unicode's form NFC
    #[arg(long, hide_short_help = true)]
    normalize: bool,
}

impl FoldingArgs {
    pub(crate) fn folding(&self) -> Folding {
        Folding {
            trim: self.trim,
            ignore_case: self.ignore_case,
            normalize: self.normalize,
        }
    }
}

/// The kind of sketch, and the room for it.
#[derive(clap::Args)]
#[command(next_help_heading = "Accuracy and memory")]
struct SketchArgs {
    /// The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]
    #[arg(long, hide_short_help = true, value_name = "E")]
    #[arg(value_parser = values::error_as_precision)]
    error: Option<u8>,

    /// Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]
    #[arg(short, long, hide_short_help = true, value_name = "P")]
    #[arg(value_parser = values::precision, conflicts_with = "error")]
    precision: Option<u8>,

    /// Hash as this system does, so that sketches can be exchanged with it
    #[arg(long, hide_short_help = true, default_value = "xxh3", value_parser = one_of(HASHES))]
    hash: HashKind,

    /// The type that the other system has for the values, which decides the bytes it hashes
    #[arg(
        long,
        hide_short_help = true,
        value_name = "TYPE",
        default_value = "text"
    )]
    #[arg(value_parser = one_of(VALUE_TYPES))]
    value_type: ValueType,

    #[command(flatten)]
    memory: MemoryArgs,

    /// Where --exact spills, and a piped Parquet or remote zip file is copied [default: the system's temporary directory]
    #[arg(long, hide_short_help = true, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    temp_dir: Option<PathBuf>,
}

/// The flags of a query that do not bear on its result.
pub(crate) struct MachineFlags {
    pub(crate) memory: Option<MemoryLimit>,
    pub(crate) temp_dir: Option<PathBuf>,
    pub(crate) no_mmap: bool,
}

impl MachineFlags {
    pub(crate) const NAMES: [&str; 3] = ["--memory", "--temp-dir", "--no-mmap"];

    /// These, and those of `other` where they are not given.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            memory: self.memory.or(other.memory),
            temp_dir: self.temp_dir.or(other.temp_dir),
            no_mmap: self.no_mmap || other.no_mmap,
        }
    }
}

impl JobArgs {
    /// `flags` are those of its query.
    pub(crate) fn recipe(&self, flags: Vec<String>) -> Result<Recipe> {
        Recipe::new(self.files.clone(), self.files_from.clone(), flags)
    }

    pub(crate) fn request(self, mode: Mode, messages: &Messages) -> Result<JobRequest> {
        let mut request = self
            .query
            .request(self.files, self.files_from, mode, messages)?;

        request.memory = self.query.memory(messages);
        Ok(request)
    }
}

impl QueryArgs {
    pub(crate) fn has_precision(&self) -> bool {
        self.sketch.precision.or(self.sketch.error).is_some()
    }

    pub(crate) fn memory(&self, messages: &Messages) -> Option<MemoryLimit> {
        self.sketch.memory.limit(messages)
    }

    pub(crate) fn add_conditions(&mut self, conditions: Vec<Condition>) {
        self.what.filters.conditions.extend(conditions);
    }

    /// The same columns, keys and filters of a sketch file.
    pub(crate) fn selection(&self) -> SavedSelection {
        SavedSelection {
            columns: self.what.col.clone(),
            keys: Some(self.what.by.clone()),
            conditions: self.what.filters.conditions.clone(),
            week_start: self.input.time().week_start,
            is_for_windows: false,
        }
    }

    /// `list` is `--files-from`. The request has no limit on memory.
    pub(crate) fn request(
        &self,
        paths: Vec<PathBuf>,
        list: Option<PathBuf>,
        mode: Mode,
        messages: &Messages,
    ) -> Result<JobRequest> {
        let job = self.job(
            list.is_some() || self.may_use_path_columns(&paths),
            mode,
            messages,
        )?;
        Ok(JobRequest {
            paths,
            list,
            stdin_path: self.input.stdin_path.clone(),
            is_precision_given: self.has_precision(),
            ..JobRequest::of(job)
        })
    }

    pub(crate) fn machine(&self, messages: &Messages) -> MachineFlags {
        MachineFlags {
            memory: self.memory(messages),
            temp_dir: self.sketch.temp_dir.clone(),
            no_mmap: self.input.no_mmap,
        }
    }

    /// The request of stored flags, with those of this `machine` in the place of their own. It has no inputs yet, and
    /// holds in any folder.
    pub(crate) fn request_on(
        mut self,
        machine: MachineFlags,
        messages: &Messages,
    ) -> Result<JobRequest> {
        self.sketch.temp_dir = machine.temp_dir;
        self.input.no_mmap = machine.no_mmap;
        let may_use_path_columns = true;
        let mut job = self.job(may_use_path_columns, Mode::Estimate, messages)?;
        if let Ok(path) = std::path::absolute(&job.read.temp_dir) {
            job.read.temp_dir = path;
        }
        Ok(JobRequest {
            memory: machine.memory,
            is_precision_given: self.has_precision(),
            ..JobRequest::of(job)
        })
    }

    fn job(&self, may_use_path_columns: bool, mode: Mode, messages: &Messages) -> Result<Job> {
        let query = self.query(may_use_path_columns)?;
        let mut read = self.input.read_options(&query, messages)?;
        let sketch = &self.sketch;
        let precision = sketch
            .precision
            .or(sketch.error)
            .unwrap_or(sketch.hash.default_precision());
        let params = SketchParams::new(sketch.hash, precision)
            .map_err(|cause| Error::usage(cause.to_string()))?;
        if let Some(directory) = &sketch.temp_dir
            && !directory.is_dir()
        {
            return Err(Error::at(
                directory.display(),
                "--temp-dir is not a directory",
            ));
        }
        read.temp_dir = sketch.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        Ok(Job {
            inputs: Catalog::default(),
            first_header: None,
            read,
            query,
            mode,
            has_tallies: false,
            scope: MergeScope::OwnGroup,
            params,
            tolerance: self.input.tolerance(),
            memory: MemoryLimit::NONE,
            on_detect: None,
            new_observer: Some(Advice::observer),
        })
    }

    fn query(&self, may_use_path_columns: bool) -> Result<Query> {
        let what = &self.what;
        let hash = self.sketch.hash;
        let counted = if what.all_cols {
            Counted::AllColumns
        } else if !what.col.is_empty() {
            Counted::Columns(what.col.clone())
        } else if let Some(flag) = self.flag_for_columns(may_use_path_columns) {
            return Err(Error::usage(format!(
                "{flag} needs a column to count; give --col or --all-cols"
            )));
        } else {
            Counted::Lines
        };
        if what.keep_empty && hash == HashKind::DataSketches {
            return Err(Error::usage(
                "--keep-empty does not go with --hash datasketches, which never counts an empty \
                 value",
            ));
        }
        Ok(Query {
            counted,
            keys: what.by.clone(),
            conditions: what.filters.conditions.clone(),
            extractions: what.extract.clone(),
            sides: Sides::None,
            row_order: None,
            list_room: None,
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

    /// Whether `--by` and `--where` may mean the columns of a path, which whole lines have too.
    fn may_use_path_columns(&self, paths: &[PathBuf]) -> bool {
        let conditions = self
            .what
            .filters
            .conditions
            .iter()
            .map(Condition::to_string);
        let mut flags = self.what.by.iter().cloned().chain(conditions);
        flags.any(|flag| flag.contains(FILE_COLUMN))
            || paths
                .iter()
                .chain(&self.input.stdin_path)
                .any(|path| catalog::may_have_partitions(path))
    }

    /// A flag that is given and makes sense only if columns are counted.
    fn flag_for_columns(&self, may_use_path_columns: bool) -> Option<&'static str> {
        if !self.what.extract.is_empty() {
            Some("--extract")
        } else if may_use_path_columns {
            self.input.flag_for_columns()
        } else if !self.what.by.is_empty() {
            Some("--by")
        } else if !self.what.filters.conditions.is_empty() {
            Some("--where")
        } else {
            self.input.flag_for_columns()
        }
    }
}

/// A bare number below this was hardly meant as bytes.
const LEAST_PLAUSIBLE_BYTES: usize = 1 << 20;

/// The flag of every command that holds groups.
#[derive(clap::Args)]
#[command(next_help_heading = "Accuracy and memory")]
pub(crate) struct MemoryArgs {
    /// The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit
    /// allows]
    ///
    /// Groups and windows that do not fit are an error. The sets of 'count --exact' spill to disk
    /// and stay exact.
    #[arg(long, hide_short_help = true, value_name = "SIZE", value_parser = Size::parse)]
    memory: Option<Size>,
}

/// A size as it was written.
#[derive(Clone, Copy)]
struct Size {
    bytes: usize,
    has_unit: bool,
}

impl Size {
    fn parse(text: &str) -> Result<Self, String> {
        Ok(Self {
            bytes: values::size(text)?,
            has_unit: text.ends_with(|c: char| c.is_ascii_alphabetic()),
        })
    }
}

impl MemoryArgs {
    /// The flag's limit, if it is given.
    pub(crate) fn limit(&self, messages: &Messages) -> Option<MemoryLimit> {
        let Size { bytes, has_unit } = self.memory?;
        if !has_unit && bytes < LEAST_PLAUSIBLE_BYTES {
            messages.note(format!(
                "--memory without a unit is in bytes; for megabytes write {bytes}M"
            ));
        }
        Some(MemoryLimit::given(bytes))
    }
}
