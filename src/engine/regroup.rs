//! `--col`, `--by` and `--where` on groups that were saved.

use bumpalo::Bump;

use super::Schema;
use crate::error::{Error, Result, quoted};
use crate::findings::{Findings, Kind, Position};
use crate::query::{
    Condition, Folding, KeySpec, Predicate, TimeOptions, TimeReader, Unit, Verdict, find_column, find_key, split_keys,
    tuple,
};
use crate::scan::{Field, Header, Naming};

#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    /// None named means all.
    pub(crate) columns: Vec<String>,
    /// `None` keeps the keys as they are.
    pub(crate) keys: Option<Vec<String>>,
    pub(crate) conditions: Vec<Condition>,
}

/// A selection bound to one stored schema.
pub(crate) struct Regrouper {
    pub(crate) schema: Schema,
    /// The stored column behind each of `schema`'s.
    pub(crate) columns: Vec<usize>,
    stored_keys: Vec<KeySpec>,
    /// The stored key behind each of `schema`'s.
    keys: Vec<usize>,
    filters: Vec<(usize, Predicate)>,
    times: TimeReader,
    arena: Bump,
}

impl Regrouper {
    pub(crate) fn new(selection: &Selection, stored: &Schema) -> Result<Self> {
        let mut key_header = Header::new(Naming::Named, stored.key_names());
        key_header.hint = Some("--by and --where see only the keys that a sketch was made with".to_owned());
        let mut kept: Vec<_> = stored.keys.iter().cloned().enumerate().collect();
        if let Some(specs) = &selection.keys {
            kept =
                split_keys(&key_header, specs).map(|spec| coarsen(stored, &key_header, spec)).collect::<Result<_>>()?;
        }
        let column_header = Header::new(Naming::Named, stored.columns.clone());
        let mut columns: Vec<_> = selection
            .columns
            .iter()
            .map(|name| Ok(find_column(&column_header, name)?.position()))
            .collect::<Result<_>>()?;
        if columns.is_empty() {
            columns.extend(0..stored.columns.len());
        }

        let mut time = TimeOptions::default();
        if !selection.conditions.is_empty() && stored.has_time_key() {
            time.zone =
                stored.zone.parse().map_err(|_| Error::input(format!("unknown time zone {}", quoted(&stored.zone))))?;
        }
        let folding_of = |field: &Field| {
            if stored.keys[field.position()].unit.is_some() { Folding::default() } else { stored.folding }
        };
        let (mut filters, mut times) = (Vec::new(), TimeReader::new(&time));
        for condition in &selection.conditions {
            let (field, predicate) = condition.bind(&key_header, folding_of, &time, &[])?;
            check_against_buckets(&stored.keys[field.position()], &predicate, &mut times)?;
            filters.push((field.position(), predicate));
        }

        let (keys, specs): (Vec<_>, Vec<_>) = kept.into_iter().unzip();
        let names = columns.iter().map(|&column| stored.columns[column].clone()).collect();
        let schema = Schema { keys: specs, columns: names, ..stored.clone() }.in_zone(&stored.zone);
        Ok(Self { schema, columns, stored_keys: stored.keys.clone(), keys, filters, times, arena: Bump::new() })
    }

    /// Writes the key that a stored group goes to. Returns false if the filters leave it out.
    pub(crate) fn new_key(&mut self, stored: &[u8], key: &mut Vec<u8>, file: usize, findings: &mut Findings) -> bool {
        self.arena.reset();
        let member = |part: usize| tuple::split(stored, self.stored_keys.len()).nth(part).unwrap_or_default();
        // The label of the `unit` in which a stored bucket starts. Text and the empty key stay as they are.
        let relabel = |part: usize, unit: Option<Unit>| {
            let from = self.stored_keys[part].unit.filter(|&from| Some(from) != unit);
            let label = from.and_then(|from| unit?.label(from.start_of_label(member(part))?));
            label.map_or(member(part), |label| self.arena.alloc_slice_copy(label.as_bytes()))
        };
        for (part, predicate) in &self.filters {
            let (cell, mut verdict) = (relabel(*part, predicate.reads_times().then_some(Unit::Minute)), Verdict::Fail);
            predicate.test(&[cell], &mut self.times, None, &self.arena, |_, outcome| verdict = outcome);
            let (kind, what) = match verdict {
                Verdict::Pass => continue,
                Verdict::Fail => return false,
                Verdict::NotNumber => (Kind::NotNumber, "number"),
                Verdict::NotTime(_) => (Kind::NotTime, "time"),
            };
            findings.add(kind, Position { file, offset: 0 }, || {
                (None, format!("the key {} fails --where: it is not a {what}", quoted(cell)))
            });
            return false;
        }
        key.clear();
        tuple::join(self.keys.iter().zip(&self.schema.keys).map(|(&part, spec)| relabel(part, spec.unit)), key);
        true
    }
}

fn coarsen(stored: &Schema, header: &Header, spec: &str) -> Result<(usize, KeySpec)> {
    let (field, asked) = find_key(header, spec)?;
    let KeySpec { name, unit } = stored.keys[field.position()].clone();
    let cause = match (unit, asked) {
        (None, Some(_)) => format!("{} was saved as text, not as a time", quoted(&name)),
        (Some(Unit::Week), Some(to)) if to > Unit::Week => {
            format!("weeks do not roll up into {}s, since a week can lie in two; sketch by day instead", to.name())
        }
        (Some(from), Some(to)) if !from.rolls_up_to(to) => {
            format!("{}s cannot be split into {}s", from.name(), to.name())
        }
        _ => return Ok((field.position(), KeySpec { name, unit: asked.or(unit) })),
    };
    Err(Error::input(format!("--by {spec}: {cause}")))
}

/// A filter that would cut a bucket in two, or can match none, would give a count that only looks right.
fn check_against_buckets(key: &KeySpec, predicate: &Predicate, times: &mut TimeReader) -> Result<()> {
    let Some(unit) = key.unit else { return Ok(()) };
    let starts_bucket =
        |local: i64| unit.label(local).and_then(|label| unit.start_of_label(label.as_bytes())) == Some(local);
    let fits = match (predicate.as_equality(), predicate.local_time(times)) {
        (Some((label, _)), _) => label.is_empty() || unit.start_of_label(label).is_some(),
        // The last second of a bucket is as good a limit as the first of the next.
        (_, Some(local)) => {
            starts_bucket(local)
                || predicate.keeps_equal_with_less()
                    && [1, 60, 86_400].iter().any(|step| local % step == 0 && starts_bucket(local + step))
        }
        _ => !predicate.reads_numbers() || unit == Unit::Year,
    };
    if fits {
        return Ok(());
    }
    let (name, example) = (quoted(&key.name), unit.label(1_704_067_200).unwrap_or_default());
    Err(Error::input(format!(
        "--where: {name} was saved by {0}, so compare it with a whole {0} such as {example}",
        unit.name()
    )))
}
