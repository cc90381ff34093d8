//! `hllc update`.

use std::path::PathBuf;

use indicatif::HumanCount;

use super::args::{self, MachineFlags, MemoryArgs};
use crate::base::error::{Error, Result};
use crate::commands::{self, Context, UpdateKind, UpdateOutcome, UpdateRequest};
use crate::report::{self, summary};
use crate::storage::Address;
use crate::store::{Destination, FileType, Packing, SketchFileReader};

const EXAMPLES: &str = "\
Examples:
  hllc sketch logs/ --col user_id --by ts:day -o visits.hll --track
  hllc update visits.hll";

/// Add what is new to a file of `hllc sketch --track`
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct UpdateCommand {
    /// The tracked sketch file
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,

    /// Make it again, from all that its inputs have now
    ///
    /// That takes out deleted rows, and also those of --append and of any file that no input names now.
    #[arg(long)]
    rebuild: bool,

    /// From now on, keep only the newest N time buckets
    #[arg(long, value_name = "N", value_parser = args::buckets)]
    keep: Option<u64>,

    /// From now on, store large sketches in half the space
    #[arg(long)]
    compact: bool,

    /// From now on, skip bad rows and say how many
    #[arg(long)]
    skip_bad: bool,

    /// From now on, take a missing column as empty
    #[arg(long)]
    allow_missing: bool,

    #[command(flatten)]
    memory: MemoryArgs,

    /// Where a remote zip file is copied [default: the system's temporary directory]
    #[arg(long, hide_short_help = true, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    temp_dir: Option<PathBuf>,

    /// Read files instead of mapping them
    #[arg(long, hide_short_help = true)]
    no_mmap: bool,
}

impl UpdateCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let messages = &context.messages;
        let destination = self.destination()?;
        let name = destination.name().to_owned();
        let machine = MachineFlags {
            memory: self.memory.limit(messages),
            temp_dir: self.temp_dir,
            no_mmap: self.no_mmap,
        };
        let job_of = |flags: &[String]| {
            let query = args::query_of_words(flags)
                .map_err(|cause| Error::at(&name, format!("in its recipe: {cause}")))?;
            query.request_on(machine, messages)
        };
        let mut added_flags = Vec::new();
        if self.skip_bad {
            added_flags.push("--skip-bad");
        }
        if self.allow_missing {
            added_flags.push("--allow-missing");
        }
        let request = UpdateRequest {
            kind: if self.rebuild {
                UpdateKind::Rebuild
            } else {
                UpdateKind::Update
            },
            destination,
            kept_buckets: self.keep,
            added_flags,
            job_of,
        };
        let outcome = commands::update(context, request)?;
        if messages.quiet {
            return Ok(());
        }
        report::print_bytes(&[format!("{name}: {}\n", describe(&outcome))])
    }

    fn destination(&self) -> Result<Destination> {
        let address = Address::of(self.file.clone());
        let is_local = matches!(address, Address::File(_));
        let needs_file = || Error::usage("update changes a file in place, so it needs a local one");
        if !is_local {
            return Err(needs_file());
        }
        let object = address
            .find()
            .map_err(|cause| Error::at(address.name(), cause))?;
        if !object.can_reopen() {
            return Err(needs_file());
        }
        let stored = SketchFileReader::open(&object)?;
        let mut destination = Destination::new(&self.file, FileType::SKETCH, false)?;
        destination.packing = if self.compact {
            Packing::Compact
        } else {
            stored.features.packing
        };
        if self.rebuild {
            return Ok(destination);
        }
        destination.for_appending("update")
    }
}

/// Such as `read 120 rows from 2 new files; skipped 7 unchanged files`.
fn describe(outcome: &UpdateOutcome) -> String {
    let files = outcome.files;
    let read = list(&[
        (files.new, "new"),
        (files.grown, "grown"),
        (files.changed, "changed"),
    ]);
    let mut text = match (read, &outcome.saved) {
        (Some(read), Some(saved)) => format!("read {} from {read}", summary::rows(&saved.stats)),
        _ => "nothing is new".to_owned(),
    };
    if let Some(skipped) = list(&[(files.unchanged, "unchanged"), (files.renamed, "renamed")]) {
        text += &format!("; skipped {skipped}");
    }
    match files.gone {
        0 => {}
        1 => text += "; 1 file is gone, and stays counted",
        gone => {
            text += &format!(
                "; {} files are gone, and stay counted",
                HumanCount(gone as u64)
            );
        }
    }
    text
}

/// Such as `2 new files and 1 grown file`. `None` if all counts are 0.
fn list(counts: &[(usize, &str)]) -> Option<String> {
    let mut items = Vec::new();
    for &(count, state) in counts {
        match count {
            0 => {}
            1 => items.push(format!("1 {state} file")),
            _ => items.push(format!("{} {state} files", HumanCount(count as u64))),
        }
    }
    let last = items.pop()?;
    if items.is_empty() {
        return Some(last);
    }
    Some(format!("{} and {last}", items.join(", ")))
}
