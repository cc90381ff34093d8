//! `hllc overlap`.

use std::path::PathBuf;

use super::args::{FormatArgs, GlobalArgs, SelectionArgs};
use crate::engine::Overlaps;
use crate::error::Result;
use crate::findings::Remark;
use crate::report::Sheet;
use crate::store;

const EXAMPLES: &str = "\
Examples:
  hllc overlap january.hll february.hll
  hllc overlap january.hll february.hll --by country --bounds";

/// Count what two saved sketches share
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct Overlap {
    /// The first sketch file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    a: PathBuf,

    /// The second sketch file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    b: PathBuf,

    #[command(flatten)]
    selection: SelectionArgs,

    #[command(flatten)]
    format: FormatArgs,
}

impl Overlap {
    pub(super) fn run(self, global: &GlobalArgs) -> Result<()> {
        let inputs = global.start(vec![self.a, self.b])?;
        let (groups, mut remarks) = store::load_side_by_side(&inputs.list, &self.selection.selection(false))?;
        let overlaps = Overlaps::new(&groups);
        let noisy = overlaps.figures.iter().filter(|overlap| overlap.is_noise()).count();
        if noisy > 0 {
            let place = if overlaps.figures.len() > 1 {
                format!("in {noisy} of {} rows, ", overlaps.figures.len())
            } else {
                String::new()
            };
            let cause =
                "the overlap is within the noise and may be zero; see --bounds, or sketch with a higher --precision";
            remarks.push(Remark::Warning(format!("{place}{cause}")));
        }
        global.messages().remarks(&remarks);
        self.format.print(&Sheet::of_overlaps(&overlaps, self.format.bounds), global)
    }
}
