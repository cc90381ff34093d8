//! The commands that work on sketches alone: `estimate`, `merge`, `inspect`, `export` and `import`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::setup::{Context, make_room_for_read_ahead, prepare_heap};
use super::sketch_files::find_sketch_files;
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::Remark;
use crate::base::partition::MemoryLimit;
use crate::exec::{Groups, Schema};
use crate::plan::{Condition, ListRoom};
use crate::report::Messages;
use crate::rollup::{Counts, RollupOptions};
use crate::shard::{PlanFile, check_parts};
use crate::storage::{Address, Object};
use crate::store::interop::{self, ExportOptions, ImportOptions};
use crate::store::{
    self, Claim, Destination, Features, LastLineGroup, SavedSelection, SketchFileReader, Tracking,
    Union, buckets,
};
use crate::track::Manifest;

/// Which sketch files are read, and what of them.
pub(crate) struct LoadRequest {
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) selection: SavedSelection,
    /// The precision to fold down to.
    pub(crate) precision: Option<u8>,
    /// `--memory`, if it is given.
    pub(crate) memory: Option<MemoryLimit>,
}

impl LoadRequest {
    /// Gets the process ready, and returns the inputs with the union that they are to go into.
    pub(super) fn start(&self, context: &Context) -> Result<(Vec<Object>, Union<'_>)> {
        let memory = self.memory.unwrap_or_else(MemoryLimit::of_system);
        prepare_heap(memory);
        Condition::limit_lists(&self.selection.conditions, &ListRoom::new(memory));
        let inputs = find_sketch_files(self.paths.clone(), &context.messages)?;
        context.start_threads(&inputs)?;
        make_room_for_read_ahead(&inputs, self.memory);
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
    let (mut groups, mut remarks) = union.load(&inputs)?;
    let rollup = rollup.fit(&groups.schema)?;
    rollup.complete(&mut groups)?;
    let counts = Counts::estimated(&groups, &rollup)?;
    remarks.extend(counts.notes(&rollup));
    context.messages.remarks(&remarks);
    show(&counts)?;
    drop(counts);
    groups.abandon();
    Ok(())
}

/// If there is a `plan`, the inputs must be the parts of all its shards.
pub(crate) fn merge(
    context: &Context,
    request: &LoadRequest,
    plan: Option<&PlanFile>,
    kept_buckets: Option<u64>,
    destination: &Destination,
) -> Result<()> {
    let (inputs, union) = request.start(context)?;
    if let Some(plan) = plan {
        check_parts(plan, &inputs)?;
    }
    let is_output_named = request
        .paths
        .iter()
        .any(|path| destination.is_at(&Address::of(path.clone())));
    if !is_output_named
        && inputs
            .iter()
            .any(|input| destination.is_at(input.address()))
    {
        context.messages.note(format!(
            "{} is among the inputs, so it keeps all that it had",
            destination.name()
        ));
    }
    // Before reading, in case the output is also an input that another run is appending to.
    let claim = destination.claim()?;
    let (groups, remarks) = union.load(&inputs)?;
    context.messages.remarks(&remarks);
    let mut notes = Vec::new();
    let mut groups = keep(groups, &mut Vec::new(), kept_buckets, &mut notes)?;
    groups.schema = as_stored(&groups.schema, &context.messages);
    // Where --keep has said what it dropped, that is no news.
    let messages = if notes.is_empty() {
        context.messages
    } else {
        context.messages.quieted()
    };
    save(claim, &groups, None, &messages)?;
    context.messages.remarks(&notes);
    Ok(())
}

/// What is in a sketch file that has been checked to its end.
pub(crate) struct Inspection {
    pub(crate) version: u16,
    pub(crate) features: Features,
    pub(crate) schema: Schema,
    pub(crate) groups: u64,
    pub(crate) bytes: u64,
    /// Set if it is tracked.
    pub(crate) manifest: Option<Manifest>,
}

pub(crate) fn inspect(context: &Context, path: PathBuf) -> Result<Inspection> {
    let input = context.start_with_one(path)?;
    let mut reader = SketchFileReader::open(&input)?;
    let mut manifest = None;
    let mut last_line_keys = BTreeSet::new();
    if let Some(tracking) = reader.take_tracking()? {
        manifest = Some(Manifest::parse(&tracking, &reader.name)?);
        last_line_keys.extend(tracking.last_lines.into_iter().map(|line| line.group.key));
    }
    let mut groups = last_line_keys.len() as u64;
    reader.visit_rest(|key, column, _| {
        groups += u64::from(column == 0 && !last_line_keys.contains(key));
    })?;
    Ok(Inspection {
        version: reader.version,
        features: reader.features,
        groups,
        manifest,
        bytes: reader.position(),
        schema: reader.schema,
    })
}

/// What is imported, and where to.
pub(crate) struct ImportRequest {
    pub(crate) path: PathBuf,
    pub(crate) options: ImportOptions,
    pub(crate) destination: Destination,
}

/// Returns the output in pieces.
pub(crate) fn export(
    context: &Context,
    request: &LoadRequest,
    options: &ExportOptions,
) -> Result<Vec<Vec<u8>>> {
    let (inputs, union) = request.start(context)?;
    let (groups, remarks) = union.load(&inputs)?;
    let pieces = interop::export(&inputs[0].name(), &groups, options)?;
    context.messages.remarks(&remarks);
    Ok(pieces)
}

pub(crate) fn import(context: &Context, request: ImportRequest) -> Result<()> {
    let input = context.start_with_one(request.path)?;
    let bytes = input
        .read_all()
        .map_err(|cause| Error::at(input.name(), cause))?;
    let (mut groups, remarks) = interop::import(&input.name(), &bytes, &request.options)?;
    groups.schema = as_stored(&groups.schema, &context.messages);
    context.messages.remarks(&remarks);
    save(
        request.destination.claim()?,
        &groups,
        None,
        &context.messages,
    )
}

/// The schema as a sketch file holds it, with a note on each time key that is then a plain one.
pub(super) fn as_stored(schema: &Schema, messages: &Messages) -> Schema {
    let stored = schema.to_stored();
    for (key, stored_key) in schema.keys.iter().zip(&stored.keys) {
        if key.unit() != stored_key.unit() {
            messages.note(format!(
                "{} is saved as a plain key, without windows or roll-ups; for those, save minutes or \
                 days, and give this unit to `hllc estimate`",
                quoted(&stored_key.name)
            ));
        }
    }
    stored
}

/// Applies `--keep`, if it is given. A note on what that drops is added to `notes`.
pub(super) fn keep(
    groups: Groups,
    last_lines: &mut Vec<LastLineGroup>,
    count: Option<u64>,
    notes: &mut Vec<Remark>,
) -> Result<Groups> {
    let Some(count) = count else {
        return Ok(groups);
    };
    let now = jiff::Timestamp::now().as_second();
    let (groups, note) = buckets::keep_newest(groups, last_lines, count, now)?;
    notes.extend(note.map(Remark::Note));
    Ok(groups)
}

pub(super) fn save(
    claim: Claim,
    groups: &Groups,
    tracking: Option<&Tracking>,
    messages: &Messages,
) -> Result<()> {
    let mut notes = Vec::new();
    if let Some(old) = claim.replaced() {
        if old.features.is_tracked && tracking.is_none() {
            notes.push(format!(
                "{} has lost its recipe, so `hllc update` cannot add to it; `hllc sketch --append --track` gives it one",
                old.name
            ));
        }
        let has_last_lines = tracking.is_some_and(|tracking| !tracking.last_lines.is_empty());
        match buckets::emptied(&old, groups) {
            Some(_) if has_last_lines => {}
            Some(note) => notes.push(note),
            None if messages.quiet => {}
            None => notes.extend(buckets::lost_buckets(old, groups)),
        }
    }
    let packing = claim.packing()?;
    claim.commit(|out| store::write(groups, packing, tracking, out))?;
    for note in notes {
        messages.note(note);
    }
    Ok(())
}
