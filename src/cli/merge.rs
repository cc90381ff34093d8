//! `hllc merge`.

use std::path::PathBuf;

use super::args::{self, DestinationArgs, GlobalArgs, SelectionArgs};
use crate::engine::KeyOrder;
use crate::error::Result;
use crate::store;

const EXAMPLES: &str = "\
Examples:
  hllc merge web1.hll web2.hll -o all.hll
  hllc merge daily.hll --by ts:month -o monthly.hll";

/// Join saved sketches, group by group
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct Merge {
    /// Sketch files; - is standard input. OUT may be one of them
    #[arg(value_name = "IN", required = true, value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    selection: SelectionArgs,

    /// Join all groups into one
    #[arg(long, conflicts_with = "by")]
    total: bool,

    /// Fold down to this precision
    #[arg(short, long, value_name = "P", value_parser = args::precision)]
    precision: Option<u8>,

    #[command(flatten)]
    destination: DestinationArgs,
}

impl Merge {
    pub(super) fn run(self, global: &GlobalArgs) -> Result<()> {
        let (destination, inputs) = (self.destination.destination()?, global.start(self.files)?);
        // Before reading, in case the output is also an input that another run is appending to.
        let claim = destination.claim()?;
        let (mut groups, remarks) = store::load(&inputs.list, &self.selection.selection(!self.total), KeyOrder::Bytes)?;
        self.precision.map(|precision| groups.fold_to(precision)).transpose()?;
        global.messages().remarks(&remarks);
        DestinationArgs::save(claim, groups)
    }
}
