//! `hllc sketch`.

use std::time::Instant;

use indicatif::HumanCount;

use super::args::{DestinationArgs, GlobalArgs, JobArgs};
use super::count::{rows, seconds};
use crate::engine::{KeyOrder, Mode, Question, Scan, Selection};
use crate::error::{Error, Result};
use crate::store::{Union, check_compatible};

const EXAMPLES: &str = "\
Examples:
  hllc sketch today.csv --col user_id --by ts:day -o visits.hll --append
  hllc sketch today.csv --col user_id --hash postgres -o for-postgres.hll";

/// What messages call the side that is not a file yet.
const NEW_DATA: &str = "the new data";

/// Save one sketch for each group and column
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct Sketch {
    #[command(flatten)]
    job: JobArgs,

    #[command(flatten)]
    destination: DestinationArgs,

    /// Add to OUT instead of replacing it
    ///
    /// OUT is created if it is absent. Its precision is kept unless a lower one is given. Runs at the same time
    /// take turns, and all of them land.
    #[arg(long, help_heading = "Output")]
    append: bool,
}

impl Sketch {
    pub(super) fn run(self, global: &GlobalArgs) -> Result<()> {
        let (started, messages, destination) = (Instant::now(), global.messages(), self.destination.destination()?);
        if self.append && !destination.is_file() {
            return Err(Error::usage("--append needs a file for -o"));
        }
        let existing = || if self.append { destination.existing() } else { Ok(None) };
        let (has_precision, stored) = (self.job.has_precision(), existing()?);
        let (mut job, progress) = self.job.start(global, false)?;
        if let Some(stored) = stored.as_ref().filter(|_| !has_precision) {
            job.shape.precision = stored.schema.shape.precision;
        }
        let scan = Scan::start(&job)?;
        if let Some(stored) = stored {
            // Fails before the reading, not after it. The union checks again, under the lock.
            check_compatible(
                (&stored.name, &stored.schema, stored.groups > 0),
                (NEW_DATA, &scan.schema, scan.has_header()),
            )?;
        }
        let scanned = scan.run(Mode::Estimate, &Question::default(), KeyOrder::Bytes)?;
        drop(progress);
        messages.remarks(&scanned.remarks);

        let (claim, mut groups) = (destination.claim()?, scanned.groups);
        if let Some(stored) = existing()? {
            let everything = Selection::default();
            let mut union = Union::of(&everything, NEW_DATA, groups)?;
            union.read(stored)?;
            let remarks;
            (groups, remarks) = union.finish(KeyOrder::Bytes)?;
            messages.remarks(&remarks);
        }
        let saved = HumanCount(groups.len() as u64);
        DestinationArgs::save(claim, groups)?;
        let plural = if saved.0 == 1 { "" } else { "s" };
        messages.summary(|| {
            format!(
                "{}, {saved} group{plural} in {}, {}",
                rows(&scanned.effort),
                destination.name(),
                seconds(started.elapsed())
            )
        });
        Ok(())
    }
}
