//! Gets the process ready for a command: its inputs, its threads and its allocator.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use crate::base::error::{Error, Result};
use crate::base::partition::MemoryLimit;
use crate::base::sys;
use crate::base::sys::memory::Decoders;
use crate::exec::{Job, Mode};
use crate::report::{Messages, Progress};
use crate::storage::{self, Input};

/// Below this, starting a thread takes longer than the work it would do.
const ONE_THREAD_BYTES: u64 = 64 << 10;
/// From this budget on, the few megabytes that large pages waste do not matter.
const ROOMY_MEMORY_BYTES: usize = 512 << 20;

/// What all commands are told.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub(crate) messages: Messages,
    /// `None` is one for each core.
    pub(crate) threads: Option<usize>,
}

/// The inputs of a command, all known to exist.
pub(super) struct Inputs {
    pub(super) list: Vec<Input>,
    /// `None` if any is a stream.
    total_bytes: Option<u64>,
    /// One is the keyboard.
    is_typed: bool,
}

/// A job that lacks only what takes a look at the machine.
#[derive(Clone)]
pub(crate) struct JobRequest {
    /// None means standard input.
    pub(crate) paths: Vec<PathBuf>,
    /// `--files-from`, if it is given.
    pub(crate) list: Option<PathBuf>,
    /// `--memory`, if it is given.
    pub(crate) memory: Option<MemoryLimit>,
    /// `--every`, if it is given.
    pub(crate) every: Option<Duration>,
    /// Its inputs and its memory are still to be set.
    pub(crate) job: Job,
}

/// Comes before all else, since the limits that it deals with hold from the first allocation on.
pub(crate) fn prepare_process() {
    sys::memory::prepare_for_ulimit();
    sys::signals::survive_file_size_limit();
}

/// Call it before any thread starts.
pub(super) fn prepare_for_tables(memory: MemoryLimit) {
    if memory.working_bytes() >= ROOMY_MEMORY_BYTES {
        sys::heap::prepare_for_large_tables();
    }
}

impl Context {
    /// Checks the inputs before any is read, and starts as many threads as they are worth.
    pub(super) fn start(&self, paths: Vec<PathBuf>) -> Result<Inputs> {
        let inputs = Inputs::check(paths)?;
        if inputs.is_typed {
            self.messages.note(
                "waiting for standard input from the keyboard; end it with Ctrl-D, or name a file",
            );
        }
        let wanted = match self.threads {
            Some(threads) => threads,
            None if inputs
                .total_bytes
                .is_some_and(|bytes| bytes < ONE_THREAD_BYTES) =>
            {
                1
            }
            None => std::thread::available_parallelism().map_or(1, usize::from),
        };
        let threads = sys::memory::affordable_threads(wanted, inputs.decoders());
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .use_current_thread();
        pool.build_global().map_err(|cause| {
            Error::input(format!(
                "cannot start {threads} threads: {cause}; give fewer with --threads"
            ))
        })?;
        Ok(inputs)
    }

    /// Like [`Context::start`], and also starts the clock of the progress bar.
    pub(super) fn start_job(&self, request: JobRequest) -> Result<(Job, Progress)> {
        let mut job = request.job;
        let may_grow = job.mode != Mode::Estimate || !job.query.keys.is_empty();
        job.memory = match request.memory {
            Some(limit) => limit,
            None if may_grow => MemoryLimit::of_system(),
            // Finding the system's limit takes as long as counting a small file, and one sketch has
            // no use for it.
            None => MemoryLimit::of_ulimit(),
        };
        job.read.input.memory = request.memory.map(|limit| limit.bytes());
        if may_grow {
            prepare_for_tables(job.memory);
        }

        let mut paths = request.paths;
        if let Some(list) = request.list {
            let list = Input::new(list);
            if list == Input::Stdin && paths.iter().any(|path| path.as_os_str() == "-") {
                return Err(Error::usage(
                    "standard input cannot be both a file and the list",
                ));
            }
            paths.extend(storage::read_list(&list).map_err(|cause| Error::at(list.name(), cause))?);
        }
        let inputs = self.start(storage::expand_folders(paths)?)?;
        job.read.input.mmap &= sys::memory::can_map(inputs.total_bytes);
        job.inputs = inputs.list;
        if self.messages.verbose {
            job.on_detect = Some(|text| Messages::default().note(text));
        }
        // A bar would draw over what is being typed, the notes of --verbose, or a live result.
        let is_in_the_way = inputs.is_typed || self.messages.verbose || request.every.is_some();
        let progress = if is_in_the_way || !sys::memory::can_spare_thread() {
            Progress::hidden()
        } else {
            Progress::start(
                &job.read.input.bytes_read,
                inputs.total_bytes,
                &self.messages,
            )
        };
        Ok((job, progress))
    }
}

impl Inputs {
    /// No file is open yet, so this goes by the names. A single file has one decoder at any number
    /// of threads.
    fn decoders(&self) -> Decoders {
        let has_large_window = |name: &String| {
            [".xz", ".zst", ".zstd"]
                .iter()
                .any(|ending| name.ends_with(ending))
        };
        let mut large = self.list.iter().map(Input::name).filter(has_large_window);
        if large.nth(1).is_some() {
            Decoders::Large
        } else {
            Decoders::Small
        }
    }

    fn check(paths: Vec<PathBuf>) -> Result<Self> {
        let mut list: Vec<_> = paths.into_iter().map(Input::new).collect();
        if list.is_empty() {
            list.push(Input::Stdin);
        }
        let stdin_uses = list.iter().filter(|input| **input == Input::Stdin).count();
        if stdin_uses > 1 {
            return Err(Error::usage("standard input (-) can be read only once"));
        }
        let mut sizes = Vec::with_capacity(list.len());
        for (number, input) in list.iter().enumerate() {
            sizes.push(
                input
                    .size()
                    .map_err(|cause| unreadable(number, input, &cause))?,
            );
        }
        let is_typed = stdin_uses == 1 && io::stdin().is_terminal();
        Ok(Self {
            list,
            total_bytes: sizes.into_iter().sum(),
            is_typed,
        })
    }
}

fn unreadable(number: usize, input: &Input, cause: &io::Error) -> Error {
    let name = input.name();
    if cause.kind() == io::ErrorKind::NotFound
        && let Some(remedy) = remedy_for_url(&name)
    {
        return Error::at(name, format!("hllc reads no URLs; {remedy}"));
    }
    let is_bare_word = number > 0 && !name.contains(['.', '/']);
    if is_bare_word && cause.kind() == io::ErrorKind::NotFound {
        return Error::at(
            name,
            format!("{cause}; each column's name needs a --col or --by before it"),
        );
    }
    Error::at(name, cause)
}

/// How to get at the data, if `name` is a URL.
fn remedy_for_url(name: &str) -> Option<String> {
    let (scheme, _) = name.split_once("://")?;
    let (fetch, mount) = match scheme.to_ascii_lowercase().as_str() {
        "file" => return Some("give the path without file://".to_owned()),
        "s3" | "s3a" | "s3n" => ("aws s3 cp URL -", "mount-s3"),
        "gs" => ("gcloud storage cat URL", "gcsfuse"),
        "hdfs" | "viewfs" => ("hdfs dfs -cat URL", "its NFS gateway"),
        "http" | "https" | "ftp" => ("curl -fsSL URL", "rclone"),
        _ => ("rclone cat REMOTE:PATH", "rclone"),
    };
    Some(format!(
        "pipe one file in, as in `{fetch} | hllc count`, or mount the folder with {mount}"
    ))
}
