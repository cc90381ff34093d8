//! `hllc estimate`.

use std::path::PathBuf;

use super::args::{FormatArgs, GlobalArgs, QuestionArgs, SelectionArgs};
use crate::engine::{Counts, KeyOrder};
use crate::error::Result;
use crate::{report, store};

const EXAMPLES: &str = "\
Examples:
  hllc estimate visits.hll --by ts:month --where country=FR
  hllc estimate visits.hll --by ts --window 7";

/// Count from saved sketches
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct Estimate {
    /// Sketch files to count as one; - is standard input
    #[arg(value_name = "IN", required = true, value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    selection: SelectionArgs,

    #[command(flatten)]
    question: QuestionArgs,

    #[command(flatten)]
    format: FormatArgs,
}

impl Estimate {
    pub(super) fn run(self, global: &GlobalArgs) -> Result<()> {
        let (inputs, messages) = (global.start(self.files)?, global.messages());
        let (groups, remarks) = store::load(&inputs.list, &self.selection.selection(false), KeyOrder::Natural)?;
        let counts = Counts::estimated(&groups, &self.question.question().fit(&groups.schema)?)?;
        messages.remarks(&remarks);
        self.format.print_counts(&counts, global)?;
        messages.summary(|| report::accuracy(&counts));
        drop(counts);
        groups.abandon();
        Ok(())
    }
}
