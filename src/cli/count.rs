//! `hllc count`.

use std::time::{Duration, Instant};

use indicatif::{BinaryBytes, HumanCount};

use super::args::{FormatArgs, GlobalArgs, JobArgs, QuestionArgs};
use crate::engine::{Counts, Effort, KeyOrder, Mode, Scan};
use crate::error::Result;
use crate::report;

const EXAMPLES: &str = "\
Examples:
  hllc count plays.csv --col session_id --by created_at:day
  hllc count events.csv --no-header --col 7 --where 2=PushEvent
  cut -d' ' -f1 access.log | hllc count";

/// Count distinct values in files or a pipe
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct Count {
    #[command(flatten)]
    job: JobArgs,

    /// The true count instead of an estimate
    #[arg(long, help_heading = "Output")]
    exact: bool,

    /// Both the estimate and the true count, and the error
    #[arg(long, help_heading = "Output", conflicts_with = "exact")]
    compare: bool,

    #[command(flatten)]
    question: QuestionArgs,

    #[command(flatten)]
    format: FormatArgs,
}

impl Count {
    pub(super) fn run(self, global: &GlobalArgs) -> Result<()> {
        let (started, messages) = (Instant::now(), global.messages());
        let mode = match (self.exact, self.compare) {
            (true, _) => Mode::Exact,
            (_, true) => Mode::Compare,
            _ => Mode::Estimate,
        };
        let (job, progress) = self.job.start(global, mode != Mode::Estimate)?;
        let scan = Scan::start(&job)?;
        let question = self.question.question().fit(&scan.schema)?;
        let scanned = scan.run(mode, &question, KeyOrder::Natural)?;

        let (groups, mut effort) = (scanned.groups, scanned.effort);
        let counts = match scanned.exact {
            None => Counts::estimated(&groups, &question)?,
            Some(sets) if mode == Mode::Exact => Counts::exact(&groups, &question, sets)?,
            Some(sets) => {
                let (mut counts, estimated) = (Counts::estimated(&groups, &question)?, Instant::now());
                counts.compare(&question, sets)?;
                effort.on_exact += estimated.elapsed();
                counts
            }
        };
        let elapsed = started.elapsed();
        drop(progress);
        messages.remarks(&scanned.remarks);
        self.format.print_counts(&counts, global)?;

        messages.summary(|| match mode {
            Mode::Compare => format!(
                "{}; estimate: {}, {}; exact: {}, {}",
                rows(&effort),
                seconds(elapsed.saturating_sub(effort.on_exact)),
                BinaryBytes(groups.bytes() as u64),
                seconds(elapsed.saturating_sub(effort.on_sketches)),
                BinaryBytes(scan.budget.peak_exact() as u64),
            ),
            _ => format!("{}, {}, {}", report::accuracy(&counts), rows(&effort), seconds(elapsed)),
        });
        drop(counts);
        groups.abandon();
        Ok(())
    }
}

pub(super) fn rows(effort: &Effort) -> String {
    let (read, passed) = (HumanCount(effort.rows_read), HumanCount(effort.rows_passed));
    match effort.rows_read {
        _ if effort.rows_passed < effort.rows_read => format!("{passed} of {read} rows"),
        1 => "1 row".to_owned(),
        _ => format!("{read} rows"),
    }
}

pub(super) fn seconds(time: Duration) -> String {
    if time < Duration::from_secs(1) {
        format!("{:.0} ms", 1000.0 * time.as_secs_f64())
    } else {
        format!("{:.2} s", time.as_secs_f64())
    }
}
