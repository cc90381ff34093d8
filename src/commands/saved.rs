//! The commands that read sketch files: `estimate`, `merge` and `inspect`.

use std::path::PathBuf;

use super::save::{keep, save};
use super::setup::{Context, prepare_for_tables};
use crate::base::error::Result;
use crate::base::partition::MemoryLimit;
use crate::exec::Schema;
use crate::report::Messages;
use crate::rollup::{Counts, RollupOptions};
use crate::storage::Object;
use crate::store::{Destination, Reader, Selection, Union};

/// Which sketch files are read, and what of them.
pub(crate) struct LoadRequest {
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) selection: Selection,
    /// The precision to fold down to.
    pub(crate) precision: Option<u8>,
    /// `--memory`, if it is given.
    pub(crate) memory: Option<MemoryLimit>,
}

impl LoadRequest {
    /// Gets the process ready, and returns the inputs with the union that they are to go into.
    pub(super) fn start(&self, context: &Context) -> Result<(Vec<Object>, Union<'_>)> {
        let memory = self.memory.unwrap_or_else(MemoryLimit::of_system);
        prepare_for_tables(memory);
        let inputs = context.start(self.paths.clone())?;
        let union = Union::new(&self.selection).within(memory);
        Ok((inputs, union.at_precision(self.precision)))
    }
}

/// The counts borrow from the groups, so they are lent to `show` instead of being returned.
pub(crate) fn estimate(
    context: &Context,
    request: &LoadRequest,
    rollup: RollupOptions,
    show: impl FnOnce(&Counts) -> Result<()>,
) -> Result<()> {
    let (inputs, union) = request.start(context)?;
    let (groups, remarks) = union.load(&inputs)?;
    let counts = Counts::estimated(&groups, &rollup.fit(&groups.schema)?)?;
    context.messages.remarks(&remarks);
    show(&counts)?;
    drop(counts);
    groups.abandon();
    Ok(())
}

pub(crate) fn merge(
    context: &Context,
    request: &LoadRequest,
    kept_buckets: Option<u64>,
    destination: &Destination,
) -> Result<()> {
    let (inputs, union) = request.start(context)?;
    // Before reading, in case the output is also an input that another run is appending to.
    let claim = destination.claim()?;
    let (groups, remarks) = union.load(&inputs)?;
    context.messages.remarks(&remarks);
    let mut notes = Vec::new();
    let groups = keep(groups, kept_buckets, &mut notes)?;
    // Where --keep has said what it dropped, that is no news.
    let quiet = Messages {
        quiet: context.messages.quiet || !notes.is_empty(),
        ..context.messages
    };
    save(claim, &groups, &quiet)?;
    context.messages.remarks(&notes);
    Ok(())
}

/// What is in a sketch file that has been checked to its end.
pub(crate) struct Inspection {
    pub(crate) version: u16,
    pub(crate) schema: Schema,
    pub(crate) groups: u64,
    pub(crate) bytes: u64,
}

pub(crate) fn inspect(context: &Context, path: PathBuf) -> Result<Inspection> {
    let inputs = context.start(vec![path])?;
    let mut reader = Reader::open(&inputs[0])?;
    reader.check_rest()?;
    Ok(Inspection {
        version: reader.version,
        groups: reader.groups,
        bytes: reader.position(),
        schema: reader.schema,
    })
}
