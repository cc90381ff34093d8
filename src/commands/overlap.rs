//! `overlap`, whose sides may each be a sketch file or data.

use std::path::{Path, PathBuf};

use super::saved::LoadRequest;
use super::setup::{Context, JobRequest};
use crate::base::error::{Error, Result};
use crate::base::findings::{Remark, add_new_remarks};
use crate::base::partition::MemoryLimit;
use crate::catalog;
use crate::distinct::sketch::Overlap;
use crate::exec::{Groups, Job, MergeScope, Run, SavedGroups, Schema};
use crate::plan::{Condition, Counted, Scope, Side, Sides};
use crate::report::ProgressDisplay;
use crate::rollup::{ListPage, Listing, Overlaps, Region};
use crate::storage::Object;
use crate::store::{SavedSelection, SketchFileReader, Union, is_sketch_file};

/// What is compared.
pub(crate) struct OverlapRequest {
    pub(crate) a: PathBuf,
    /// Without it, both sides come from `a`.
    pub(crate) b: Option<PathBuf>,
    /// What is read of a sketch file. Its conditions are those of both sides.
    pub(crate) selection: SavedSelection,
    /// What is read of data, likewise. It is an error if the flags make no sense for data.
    pub(crate) data: Result<JobRequest>,
    /// `--col-b`.
    pub(crate) columns_b: Vec<String>,
    pub(crate) is_exact: bool,
    pub(crate) is_precision_given: bool,
    /// A flag that is given, and that only data can heed.
    pub(crate) flag_for_data: Option<String>,
    pub(crate) memory: Option<MemoryLimit>,
}

/// Is given the result, and what there is to say about it.
type Show<'s> = &'s mut dyn FnMut(&Overlaps, Vec<Remark>) -> Result<()>;

pub(crate) fn overlap(
    context: &Context,
    request: &OverlapRequest,
    mut show: impl FnMut(&Overlaps) -> Result<()>,
) -> Result<()> {
    let [is_a_sketch, is_b_sketch] = request.find_sketches("--exact")?;
    let remedy = if is_a_sketch || is_b_sketch {
        "sketch with a higher --precision"
    } else {
        "give --exact"
    };
    let show: Show = &mut |overlaps, mut remarks| {
        remarks.extend(describe_noise(overlaps, remedy));
        context.messages.remarks(&remarks);
        show(overlaps)
    };
    match (is_a_sketch, is_b_sketch) {
        (true, true) => request.of_sketches(context, show),
        (false, false) => request.of_data(context, show),
        (true, false) => request.of_sketch_and_data(Side::A, context, show),
        (false, true) => request.of_sketch_and_data(Side::B, context, show),
    }
}

/// Lists the values in one region. `show` is lent each page of them.
pub(crate) fn list_overlap(
    context: &Context,
    request: &OverlapRequest,
    region: Region,
    show: impl FnMut(&ListPage) -> Result<()>,
) -> Result<()> {
    request.find_sketches("--list")?;
    request.read_data(context, Some(region), |run, progress| {
        let members = run.listed_members(Some(region.side()), "--list")?;
        let (groups, sets, remarks) = run.snapshot()?.with_sets()?;
        let listing = Listing::of_overlap(groups, &members, sets, region)?;
        drop(progress);
        context.messages.remarks(&remarks);
        listing.show(show)
    })
}

/// A file that is named like a sketch file is one, even if it is so damaged that it looks like
/// text.
fn is_sketch(path: &Path) -> Result<bool> {
    // Whatever is wrong with a path is said when it is opened as data.
    let Ok(inputs) = catalog::find_objects(vec![path.to_owned()]) else {
        return Ok(false);
    };
    let is_sketch =
        path.extension().is_some_and(|extension| extension == "hll") || is_sketch_file(&inputs[0])?;
    if is_sketch {
        // A side may be many files of data, but only one sketch file.
        catalog::find_one_object(path.to_owned())?;
    }
    Ok(is_sketch)
}

fn other(side: Side) -> Side {
    match side {
        Side::A => Side::B,
        Side::B => Side::A,
    }
}

/// The conditions that hold for one side.
fn conditions_of(side: Side, conditions: &[Condition]) -> Vec<Condition> {
    let holds = |condition: &&Condition| condition.clause.scope != Scope::Side(other(side));
    conditions.iter().filter(holds).cloned().collect()
}

impl OverlapRequest {
    /// Whether each side is a sketch file. If the request is exact none may be, for want of what
    /// `flag` needs.
    fn find_sketches(&self, flag: &str) -> Result<[bool; 2]> {
        let stdin = PathBuf::from("-");
        if self.a == stdin && self.b.as_ref() == Some(&stdin) {
            return Err(Error::usage("standard input (-) can be read only once"));
        }
        let is_a_sketch = is_sketch(&self.a)?;
        let is_b_sketch = self.b.as_deref().map_or(Ok(is_a_sketch), is_sketch)?;
        if self.is_exact && (is_a_sketch || is_b_sketch) {
            return Err(Error::usage(format!(
                "{flag} needs data on both sides, since a sketch file has no values"
            )));
        }
        Ok([is_a_sketch, is_b_sketch])
    }

    /// Which of [`Self::paths`] is that of a side.
    fn path_index(&self, side: Side) -> usize {
        usize::from(side == Side::B && self.b.is_some())
    }

    fn paths(&self) -> Vec<PathBuf> {
        [&self.a].into_iter().chain(&self.b).cloned().collect()
    }

    /// Whether the flags ask for anything of one side that they do not ask of the other.
    pub(crate) fn tells_sides_apart(&self) -> bool {
        let mut conditions = self.selection.conditions.iter();
        !self.columns_b.is_empty()
            || conditions.any(|condition| condition.clause.scope != Scope::Query)
    }

    fn selection_of(&self, side: Side) -> SavedSelection {
        let mut selection = self.selection.clone();
        selection.conditions = conditions_of(side, &selection.conditions);
        if side == Side::B && !self.columns_b.is_empty() {
            selection.columns.clone_from(&self.columns_b);
        }
        selection
    }

    /// Narrows a job for both sides to one.
    fn job_of(&self, side: Side, both: &Job) -> Job {
        let mut job = both.clone();
        job.inputs = both.inputs.of_path(self.path_index(side));
        job.query.conditions = conditions_of(side, &job.query.conditions);
        if side == Side::B && !self.columns_b.is_empty() {
            job.query.counted = Counted::Columns(self.columns_b.clone());
        }
        job.query.sides = Sides::One(side);
        job.query.drop_unused_extractions();
        job
    }

    fn of_sketches(&self, context: &Context, show: Show) -> Result<()> {
        if let Some(flag) = &self.flag_for_data {
            return Err(Error::usage(format!(
                "{flag} is for data, and these are sketch files"
            )));
        }
        let load = LoadRequest {
            paths: self.paths(),
            selection: self.selection.clone(),
            precision: None,
            memory: self.memory,
        };
        let (inputs, union) = load.start(context)?;
        if !self.tells_sides_apart() {
            let (groups, remarks) = union.load_side_by_side(&inputs)?;
            return show(&Overlaps::estimated(&groups)?, remarks);
        }
        let limit = self.memory.unwrap_or_else(MemoryLimit::of_system);
        let mut remarks = Vec::new();
        // One stream for both sides has to be held.
        let mut held = None;
        if let [only] = &inputs[..]
            && !only.can_reopen()
        {
            let bytes = only
                .read_all()
                .map_err(|cause| Error::at(only.name(), cause))?;
            held = Some(bytes);
        }
        let input_b = &inputs[self.path_index(Side::B)];
        let a = self.load(Side::A, &inputs[0], held.as_deref(), limit, &mut remarks)?;
        let b = self.load(Side::B, input_b, held.as_deref(), limit, &mut remarks)?;
        let are_paired_by_flags = !self.selection.columns.is_empty() || !self.columns_b.is_empty();
        if !are_paired_by_flags
            && a.schema.columns.len() > 1
            && a.schema.columns != b.schema.columns
        {
            return Err(Error::input(
                "the two sides differ in columns; pick some with --col",
            ));
        }
        show_sides([a, b], remarks, show)
    }

    /// The groups of a side that is a sketch file. `held` has its bytes, if they have been read.
    fn load(
        &self,
        side: Side,
        input: &Object,
        held: Option<&[u8]>,
        limit: MemoryLimit,
        remarks: &mut Vec<Remark>,
    ) -> Result<Groups> {
        let selection = self.selection_of(side);
        let mut union = Union::new(&selection).within(limit);
        union.read(match held {
            Some(bytes) => SketchFileReader::new(input.name(), Box::new(bytes))?,
            None => SketchFileReader::open(input)?,
        })?;
        let (groups, own_remarks) = union.finish()?;
        add_new_remarks(own_remarks, remarks);
        Ok(groups)
    }

    fn of_data(&self, context: &Context, show: Show) -> Result<()> {
        self.read_data(context, None, |run, progress| {
            let snapshot = run.snapshot()?;
            let overlaps = match snapshot.exact {
                Some(sets) => Overlaps::exact(snapshot.groups, sets)?,
                None => Overlaps::estimated(snapshot.groups)?,
            };
            drop(progress);
            show(&overlaps, snapshot.remarks)
        })
    }

    /// Reads both sides into one run, and lends that to `finish`. `listed` is set if values will be listed.
    fn read_data(
        &self,
        context: &Context,
        listed: Option<Region>,
        finish: impl FnOnce(&mut Run, ProgressDisplay) -> Result<()>,
    ) -> Result<()> {
        let request = self.data.clone()?;
        let counts = match &request.job.query.counted {
            Counted::Columns(columns) => columns.len(),
            Counted::Lines | Counted::AllColumns => 0,
        };
        if !self.columns_b.is_empty() && self.columns_b.len() != counts {
            return Err(Error::usage("give one --col-b for each --col"));
        }
        let (mut both, progress) = context.start_job(request)?;
        both.scope = MergeScope::Others;
        both.query.sides = Sides::Both {
            columns_b: self.columns_b.clone(),
        };
        both.query.row_order = listed.map(|_| Vec::new());
        let job_a = match self.b {
            Some(_) => self.job_of(Side::A, &both),
            None => both.clone(),
        };
        let job_b;
        let mut run = Run::open(&job_a)?;
        if listed.is_some() {
            let members = run.listed_members(Some(Side::A), "--list")?;
            both.query.row_order = Some(members.into_iter().map(|member| member.name).collect());
        }
        let mut second = None;
        // It is opened now, so that a mistake shows before the first side is read.
        if self.b.is_some() {
            if run.has_header() {
                name_all_columns(&mut both, &run.schema);
            }
            job_b = self.job_of(Side::B, &both);
            second = Some(run.open_other_side(&job_b)?);
        }
        run.read_to_end()?;
        if let Some(second) = second {
            run.switch_to(second);
            run.read_to_end()?;
        }
        finish(&mut run, progress)?;
        run.abandon();
        Ok(())
    }

    fn of_sketch_and_data(&self, sketch_side: Side, context: &Context, show: Show) -> Result<()> {
        let mut request = self.data.clone()?;
        // The whole lines of a file that was taken for a sketch file would give a wrong overlap.
        let names_columns =
            request.job.query.counted != Counted::Lines || !self.columns_b.is_empty();
        request.memory = Some(self.memory.unwrap_or_else(MemoryLimit::of_system));
        let (mut both, progress) = context.start_job(request)?;
        let mut remarks = Vec::new();
        let sketch = both.inputs.of_path(self.path_index(sketch_side));
        let input = &sketch.objects[0];
        let saved = self.load(sketch_side, input, None, both.memory, &mut remarks)?;

        name_all_columns(&mut both, &saved.schema);
        let mut job = self.job_of(other(sketch_side), &both);
        job.scope = MergeScope::Others;
        job.query.sides = Sides::None;
        if !self.is_precision_given {
            job.params.precision = saved.schema.params.precision;
        }
        let mut run = Run::open(&job)?;
        if !names_columns && run.schema.columns != saved.schema.columns {
            let cause = "not a sketch file; to compare data with one, give --col";
            return Err(Error::at(job.inputs.objects[0].name(), cause));
        }
        // Only a key that was made by the same flag has the same texts.
        if run.schema.to_stored().keys == saved.schema.keys {
            run.schema = run.schema.to_stored();
        }
        match sketch_side {
            Side::A => saved.schema.check_other_side(&run.schema)?,
            Side::B => run.schema.check_other_side(&saved.schema)?,
        }
        run.read_to_end()?;
        let (counted, own_remarks) = run.into_groups()?;
        add_new_remarks(own_remarks, &mut remarks);
        drop(progress);
        match sketch_side {
            Side::A => show_sides([saved, counted], remarks, show),
            Side::B => show_sides([counted, saved], remarks, show),
        }
    }
}

/// Turns `--all-cols` into the names of the other side's columns, which may be in another order.
fn name_all_columns(job: &mut Job, other_side: &Schema) {
    if job.query.counted == Counted::AllColumns {
        job.query.counted = Counted::Columns(other_side.columns.clone());
    }
}

/// Shows the overlap of two sets of groups that were made apart.
fn show_sides([a, b]: [Groups; 2], mut remarks: Vec<Remark>, show: Show) -> Result<()> {
    a.schema.check_other_side(&b.schema)?;
    let precisions = [&a, &b].map(|side| side.schema.params.precision);
    let groups = SavedGroups::side_by_side(&[&a, &b])?;
    drop([a, b]);
    if let [first, second] = precisions
        && first != second
    {
        remarks.push(Remark::Note(format!(
            "the sides have precisions {first} and {second}; the result has the lower"
        )));
    }
    show(&Overlaps::estimated(&groups)?, remarks)
}

/// What the estimates cannot tell from zero.
fn describe_noise(overlaps: &Overlaps, remedy: &str) -> Vec<Remark> {
    let rows = overlaps.figures.len();
    let describe = |applies: fn(Overlap) -> bool, cause: &str| {
        let noisy = overlaps.figures.iter().filter(|&&row| applies(row));
        match noisy.count() {
            0 => None,
            _ if rows == 1 => Some(format!("{cause} {remedy}")),
            count => Some(format!("in {count} of {rows} rows, {cause} {remedy}")),
        }
    };
    let warning = describe(
        Overlap::is_noise,
        "the overlap is within the noise and may be zero; see --bounds, or",
    );
    let note = describe(
        Overlap::may_be_subset,
        "what only the smaller side has is within the noise, and may be none or some; to know,",
    );
    let warning = warning.map(Remark::Warning);
    warning.into_iter().chain(note.map(Remark::Note)).collect()
}
