//! The union of saved sketches. Groups are regrouped as they are read, so memory follows the result.

use super::{Group, Reader};
use crate::engine::{GroupTable, Groups, KeyOrder, Regrouper, Schema, Selection};
use crate::error::{Error, Result};
use crate::findings::{Findings, Remark, Tolerance};
use crate::source::Input;

pub(crate) struct Union<'s> {
    selection: &'s Selection,
    /// What the inputs so far have in common.
    stored: Option<Stored>,
    table: Option<GroupTable>,
    /// The inputs take turns to fill this many sets of columns.
    sides: usize,
    names: Vec<String>,
    /// The highest and the lowest precision seen, each with the first input that had it.
    finest: (u8, usize),
    coarsest: (u8, usize),
    findings: Findings,
}

struct Stored {
    schema: Schema,
    /// The input that the schema's names come from.
    source: usize,
    has_groups: bool,
}

pub(crate) fn load(inputs: &[Input], selection: &Selection, order: KeyOrder) -> Result<(Groups, Vec<Remark>)> {
    let mut union = Union::new(selection);
    inputs.iter().try_for_each(|input| union.read(Reader::open(input)?))?;
    union.finish(order)
}

/// Like [`load`], but each group has the columns of each input, one input after the other.
pub(crate) fn load_side_by_side(inputs: &[Input], selection: &Selection) -> Result<(Groups, Vec<Remark>)> {
    let mut union = Union { sides: inputs.len(), ..Union::new(selection) };
    inputs.iter().try_for_each(|input| union.read(Reader::open(input)?))?;
    union.finish(KeyOrder::Natural)
}

/// Each side is a name, a schema, and whether it has any groups.
pub(crate) fn check_compatible(ours: (&str, &Schema, bool), theirs: (&str, &Schema, bool)) -> Result<()> {
    match ours.1.difference(theirs.1, ours.2 && theirs.2) {
        None => Ok(()),
        Some((what, our, their)) => {
            let advice = if what == "keys" { "; `hllc merge` with --by or --total drops keys" } else { "" };
            Err(Error::input(format!("{} and {} differ in {what}: {our} against {their}{advice}", ours.0, theirs.0)))
        }
    }
}

impl<'s> Union<'s> {
    pub(crate) fn new(selection: &'s Selection) -> Self {
        let findings = Findings::default();
        Self {
            selection,
            stored: None,
            table: None,
            sides: 1,
            names: Vec::new(),
            finest: (0, 0),
            coarsest: (u8::MAX, 0),
            findings,
        }
    }

    /// Starts from groups that are in memory, keeping every key and column.
    pub(crate) fn of(selection: &'s Selection, name: &str, groups: Groups) -> Result<Self> {
        let mut union = Self::new(selection);
        union.admit(name, &groups.schema, !groups.is_nothing())?;
        union.table = (!groups.is_nothing()).then(|| groups.into_table());
        Ok(union)
    }

    fn admit(&mut self, name: &str, schema: &Schema, has_groups: bool) -> Result<()> {
        let (number, precision) = (self.names.len(), schema.shape.precision);
        self.names.push(name.to_owned());
        self.finest = if precision > self.finest.0 { (precision, number) } else { self.finest };
        self.coarsest = self.coarsest.min((precision, number));
        let mut new = Stored { schema: schema.clone(), source: number, has_groups };
        if let Some(old) = self.stored.take() {
            check_compatible((&self.names[old.source], &old.schema, old.has_groups), (name, schema, has_groups))?;
            let shape = old.schema.shape.common(schema.shape);
            // Where names may differ, the choice must not depend on the order of merging.
            let rank = |stored: &Stored| (!stored.has_groups, stored.schema.columns.clone(), stored.schema.key_names());
            new = std::cmp::min_by_key(old, new, rank);
            new.schema.shape = shape;
        }
        self.stored = Some(new);
        Ok(())
    }

    fn regrouper(&self, schema: &Schema, source: usize) -> Result<Regrouper> {
        Regrouper::new(self.selection, schema).map_err(|error| error.within(&self.names[source]))
    }

    pub(crate) fn read(&mut self, mut reader: Reader) -> Result<()> {
        let (number, mut group, mut key) = (self.names.len(), Group::default(), Vec::new());
        self.admit(&reader.name, &reader.schema, reader.groups > 0)?;
        if !reader.read_group(&mut group)? {
            return Ok(());
        }
        let mut regrouper = self.regrouper(&reader.schema, number)?;
        let width = regrouper.columns.len();
        let table = self.table.get_or_insert_with(|| GroupTable::new(self.sides * width, reader.schema.shape));
        loop {
            if regrouper.new_key(&group.key, &mut key, number, &mut self.findings) {
                let target = table.group(&key);
                for (column, &stored) in regrouper.columns.iter().enumerate() {
                    table.merge_saved(target, number % self.sides * width + column, &group.sketches[stored]);
                }
            }
            if !reader.read_group(&mut group)? {
                return Ok(());
            }
        }
    }

    pub(crate) fn finish(mut self, order: KeyOrder) -> Result<(Groups, Vec<Remark>)> {
        let stored = self.stored.take().ok_or_else(|| Error::usage("no sketch file was named"))?;
        let schema = self.regrouper(&stored.schema, stored.source)?.schema;
        let mut table = self.table.unwrap_or_else(|| GroupTable::new(self.sides * schema.columns.len(), schema.shape));
        table.narrow(schema.shape);
        self.selection.conditions.iter().for_each(|condition| condition.report(&mut self.findings));
        let mut remarks = self.findings.verdict(Tolerance::default(), |number| self.names[number].clone())?;
        if let ((high, fine), (low, coarse)) = (self.finest, self.coarsest)
            && high != low
        {
            let (fine, coarse) = (&self.names[fine], &self.names[coarse]);
            remarks.push(Remark::Note(format!(
                "{fine} has precision {high} and {coarse} has {low}; the result has {low}"
            )));
        }
        Ok((Groups::new(schema, vec![table], order), remarks))
    }
}
