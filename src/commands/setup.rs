//! Gets the process ready for a command: its inputs, its threads and its allocator.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use crate::base::error::{Error, Result};
use crate::base::partition::MemoryLimit;
use crate::base::sys;
use crate::base::sys::memory::Decoders;
use crate::catalog::{self, Catalog, ListOptions};
use crate::exec::{Job, Mode};
use crate::plan::ListRoom;
use crate::report::{Messages, ProgressDisplay};
use crate::storage::{Object, ReadAheadRoom};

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

/// A job that lacks only what takes a look at the machine.
#[derive(Clone)]
pub(crate) struct JobRequest {
    /// None means standard input.
    pub(crate) paths: Vec<PathBuf>,
    /// Each path is one side of an overlap.
    pub(crate) are_paths_sides: bool,
    /// `--spark-globs`.
    pub(crate) has_spark_globs: bool,
    /// `--files-from`, if it is given.
    pub(crate) list: Option<PathBuf>,
    /// `--stdin-path`, if it is given.
    pub(crate) stdin_path: Option<PathBuf>,
    /// `--memory`, if it is given.
    pub(crate) memory: Option<MemoryLimit>,
    /// `--every`, if it is given.
    pub(crate) every: Option<Duration>,
    /// Whether a flag set the precision.
    pub(crate) is_precision_given: bool,
    /// Its memory is still to be set, and so are its inputs unless it is a shard.
    pub(crate) job: Job,
}

impl JobRequest {
    /// For standard input, with no limit on memory.
    pub(crate) fn of(job: Job) -> Self {
        Self {
            paths: Vec::new(),
            are_paths_sides: false,
            has_spark_globs: false,
            list: None,
            stdin_path: None,
            memory: None,
            every: None,
            is_precision_given: false,
            job,
        }
    }

    /// Sets the job's memory, and returns how its inputs are to be listed. Call it before any thread starts.
    pub(super) fn prepare(&mut self) -> ListOptions {
        let job = &mut self.job;
        let may_grow = job.mode != Mode::Estimate || !job.query.keys.is_empty();
        job.memory = match self.memory {
            Some(limit) => limit,
            None if may_grow => MemoryLimit::of_system(),
            // Finding the system's limit takes as long as counting a small file, and one sketch has
            // no use for it.
            None => MemoryLimit::of_ulimit(),
        };
        job.query.list_room = self.memory.map(ListRoom::new);
        job.read.input.memory = self.memory.map(|limit| limit.bytes());
        prepare_heap(job.memory);

        ListOptions {
            stdin_path: self.stdin_path.clone(),
            has_filters: !job.query.conditions.is_empty(),
            has_spark_globs: self.has_spark_globs,
            allows_gone: false,
        }
    }
}

/// Comes before all else, since the limits that it deals with hold from the first allocation on.
pub(crate) fn prepare_process() {
    sys::memory::prepare_for_ulimit();
    sys::signals::survive_file_size_limit();
}

/// Call it before any thread starts.
pub(super) fn prepare_heap(memory: MemoryLimit) {
    if memory.working_bytes() >= ROOMY_MEMORY_BYTES {
        sys::heap::tune_for_speed();
    }
}

impl Context {
    /// Checks the only input before it is read, and starts as many threads as it is worth.
    pub(super) fn start_with_one(&self, path: PathBuf) -> Result<Object> {
        let input = catalog::find_one_object(path)?;
        self.start_threads(std::slice::from_ref(&input))?;
        Ok(input)
    }

    pub(super) fn start_threads(&self, inputs: &[Object]) -> Result<()> {
        if is_typed(inputs) {
            self.messages.note(
                "waiting for standard input from the keyboard; end it with Ctrl-D, or name a file",
            );
        }
        let wanted = match self.threads {
            Some(threads) => threads,
            None if total_bytes(inputs).is_some_and(|bytes| bytes < ONE_THREAD_BYTES) => 1,
            None => std::thread::available_parallelism().map_or(1, usize::from),
        };
        let threads = sys::memory::affordable_threads(wanted, decoders(inputs));
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .use_current_thread();
        pool.build_global().map_err(|cause| {
            Error::input(format!(
                "cannot start {threads} threads: {cause}; give fewer with --threads"
            ))
        })
    }

    /// Lists the inputs, starts as many threads as they are worth, and starts the clock of the progress bar.
    pub(super) fn start_job(&self, mut request: JobRequest) -> Result<(Job, ProgressDisplay)> {
        let options = request.prepare();
        let paths = std::mem::take(&mut request.paths);
        if request.are_paths_sides {
            request.job.inputs = Catalog::list_apart(paths, options)?;
        } else if !request.job.is_partial() {
            request.job.inputs = Catalog::list(paths, request.list.take(), options)?;
        }
        self.start_threads(&request.job.inputs.objects)?;
        Ok(self.start_listed_job(request))
    }

    /// The end of [`Context::start_job`], for a prepared request that has its inputs and its threads.
    pub(super) fn start_listed_job(&self, request: JobRequest) -> (Job, ProgressDisplay) {
        let mut job = request.job;
        let inputs = &job.inputs.objects;
        make_room_for_read_ahead(inputs, request.memory);
        job.read.input.mmap &= sys::memory::can_map(total_bytes(inputs));
        if self.messages.verbose {
            job.on_detect = Some(|text| Messages::default().note(text));
        }
        // A bar would draw over what is being typed, the notes of --verbose, or a live result.
        let is_in_the_way = is_typed(inputs) || self.messages.verbose || request.every.is_some();
        let progress = if is_in_the_way || !sys::memory::can_spare_thread() {
            ProgressDisplay::hidden()
        } else {
            ProgressDisplay::start(
                &job.read.input.bytes_read,
                job.inputs.bytes_to_read(),
                &self.messages,
            )
        };
        (job, progress)
    }
}

pub(super) fn make_room_for_read_ahead(inputs: &[Object], memory: Option<MemoryLimit>) {
    if inputs.iter().any(Object::is_remote) {
        let memory = memory.unwrap_or_else(MemoryLimit::of_system);
        ReadAheadRoom::set(memory.working_bytes(), rayon::current_num_threads());
    }
}

/// `None` if any is a stream.
fn total_bytes(inputs: &[Object]) -> Option<u64> {
    inputs.iter().map(Object::size).sum()
}

/// Whether one of them is the keyboard.
fn is_typed(inputs: &[Object]) -> bool {
    inputs.iter().any(Object::is_stdin) && io::stdin().is_terminal()
}

/// No file is open yet, so this goes by the names. A single file has one decoder at any number of
/// threads.
fn decoders(inputs: &[Object]) -> Decoders {
    let has_large_window = |name: &String| {
        [".xz", ".zst", ".zstd"]
            .iter()
            .any(|ending| name.ends_with(ending))
    };
    let mut large = inputs.iter().map(Object::name).filter(has_large_window);
    if large.nth(1).is_some() {
        Decoders::Large
    } else {
        Decoders::Small
    }
}
