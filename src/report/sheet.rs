//! A result as rows of named fields, which is all that the formats know of it.
//!
//! A row has *labels*, which are text: its key's members, its window if there are several, and
//! its column's name if there are several. Then it has a [`Figure`] for each of the sheet's fields.

use std::io::Write;
use std::ops::Range;

use rayon::prelude::*;

use crate::base::error::{Error, Result, quoted};
use crate::base::tuple;
use crate::distinct::sketch::Estimate;
use crate::plan::KeySpec;
use crate::rollup::{Check, CountFields, Counts, Figure, ListPage, Overlaps, Retention, Row, Rows};

/// Stands for each member of the key in a `--total` row, except in JSON.
const TOTAL: &[u8] = b"(total)";
/// The labels that tell several windows apart, and several columns.
pub(super) const WINDOW: &str = "window";
pub(super) const COLUMN: &str = "column";

/// Appends a figure as programs read it, without separators or a percent sign. A missing one is empty.
#[inline]
pub(super) fn write_figure(figure: Figure, out: &mut Vec<u8>) {
    match figure {
        // Among many groups, most counts are this small.
        Figure::Count(digit @ 0..10)
        | Figure::Estimate(Estimate {
            distinct: digit @ 0..10,
            ..
        }) => {
            out.push(b'0' + digit as u8);
        }
        Figure::Count(count)
        | Figure::Estimate(Estimate {
            distinct: count, ..
        }) => {
            out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
        }
        Figure::Ratio(..) | Figure::RelativeError(_) | Figure::Missing => {
            if let Some(fraction) = figure.value() {
                // A tiny negative number rounds to -0, and adding zero turns that into 0.
                let fraction = (fraction * 1e6).round() / 1e6 + 0.0;
                // Writing to a `Vec` cannot fail.
                write!(out, "{fraction:.6}").ok();
            }
        }
    }
}

/// A result that is ready to be printed.
pub(crate) struct Sheet<'a> {
    /// The names of the keys.
    pub(super) keys: Vec<String>,
    /// The names of the counted columns. It is empty if a row is not about one of them.
    pub(super) columns: &'a [String],
    /// The lengths of the windows as text, if each has rows of its own.
    pub(super) windows: Vec<String>,
    /// The names of a row's figures. Only so many of the first are printed; the others can be checked.
    pub(super) all_fields: Vec<String>,
    shown_fields: usize,
    /// The fields to which a table adds a margin of error. The first also gets a bar.
    pub(super) estimate_fields: Range<usize>,
    /// Whether the bounds of the estimates are among the printed fields.
    pub(super) has_bounds: bool,
    /// The same result as a table lays it out, if that differs.
    pub(super) table_form: Option<Box<Self>>,
    /// A table shows its ratios as shaded percentages.
    pub(super) is_shaded: bool,
    /// A key may have a field's name, as in the releases that could print this result.
    may_repeat_names: bool,
    pub(super) page: Page,
    rows: Box<dyn Rows + 'a>,
    /// The numbers of the rows that `--having` keeps.
    kept: Option<Vec<usize>>,
}

/// Where a sheet stands among those of a result that is too large for one.
#[derive(Clone, Copy)]
pub(super) struct Page {
    pub(super) is_first: bool,
    pub(super) is_last: bool,
}

impl<'a> Sheet<'a> {
    fn new(
        keys: Vec<String>,
        fields: &[impl ToString],
        shown_fields: usize,
        rows: impl Rows + 'a,
    ) -> Self {
        Self {
            keys,
            columns: &[],
            windows: Vec::new(),
            all_fields: fields.iter().map(ToString::to_string).collect(),
            shown_fields,
            estimate_fields: 0..0,
            has_bounds: false,
            table_form: None,
            is_shaded: false,
            may_repeat_names: false,
            page: Page {
                is_first: true,
                is_last: true,
            },
            rows: Box::new(rows),
            kept: None,
        }
    }

    pub(crate) fn of_counts(counts: &'a Counts<'a>) -> Self {
        let schema = &counts.groups.schema;
        let with = |fields: CountFields, windows: usize| Self {
            columns: if counts.is_wide { &[] } else { &schema.columns },
            estimate_fields: fields.own_estimates(),
            has_bounds: fields.shows_bounds(),
            may_repeat_names: !counts.is_wide && counts.fields.own_estimates().len() == 1,
            ..Self::new(
                schema.key_names(),
                &fields.names,
                fields.shown,
                counts.rows(fields.clone(), windows),
            )
        };
        let mut sheet = with(counts.fields.clone(), counts.windows.len().max(1));
        if let Some(unit) = schema.keys.iter().find_map(KeySpec::unit)
            && !counts.windows.is_empty()
        {
            sheet.windows = counts.windows.iter().map(u64::to_string).collect();
            sheet.table_form = Some(Box::new(with(
                counts.fields.side_by_side(&counts.windows, unit),
                1,
            )));
        }
        sheet
    }

    pub(crate) fn of_overlaps(overlaps: &'a Overlaps<'a>, has_bounds: bool) -> Self {
        let schema = &overlaps.sorted.groups.schema;
        let shown = Overlaps::FIELDS.len() - if has_bounds { 0 } else { 2 };
        Self {
            columns: &schema.columns,
            estimate_fields: Overlaps::BOTH..Overlaps::BOTH + 1,
            has_bounds,
            may_repeat_names: true,
            ..Self::new(schema.key_names(), &Overlaps::FIELDS, shown, overlaps)
        }
    }

    pub(crate) fn of_retention(retention: &'a Retention<'a>, has_bounds: bool) -> Self {
        let schema = &retention.groups.schema;
        let periods = (0..retention.periods()).map(|period| period.to_string());
        let headings: Vec<_> = ["distinct".to_owned()].into_iter().chain(periods).collect();
        let triangle = Self {
            columns: &schema.columns,
            is_shaded: true,
            estimate_fields: 0..1,
            ..Self::new(
                schema.key_names(),
                &headings,
                headings.len(),
                retention.triangle(),
            )
        };
        let shown = Retention::FIELDS.len() - if has_bounds { 0 } else { 2 };
        Self {
            columns: &schema.columns,
            estimate_fields: Retention::DISTINCT..Retention::DISTINCT + 1,
            has_bounds,
            table_form: (!has_bounds).then(|| Box::new(triangle)),
            ..Self::new(schema.key_names(), &Retention::FIELDS, shown, retention)
        }
    }

    pub(crate) fn of_list(page: &'a ListPage<'a>) -> Self {
        Self {
            estimate_fields: 0..page.fields.len(),
            page: Page {
                is_first: page.is_first,
                is_last: page.is_last,
            },
            ..Self::new(page.names.to_vec(), page.fields, page.fields.len(), page)
        }
    }

    /// Gives `_key` to each key that has the name of a field or of an earlier key. Fails if two fields
    /// have one name, or one has a `reserved` name. `is_new_use` says that no release could print it so.
    pub(super) fn make_names_unique(&mut self, reserved: &[&str], is_new_use: bool) -> Result<()> {
        if self.may_repeat_names && !is_new_use {
            return Ok(());
        }
        let mut taken: Vec<_> = self.label_names()[self.keys.len()..]
            .iter()
            .map(ToString::to_string)
            .collect();
        for name in self.fields() {
            if taken.contains(name) || reserved.contains(&name.as_str()) {
                return Err(Error::usage(format!(
                    "the result would have two fields called {}; give the count another name, as in --col all=user",
                    quoted(name)
                )));
            }
            taken.push(name.clone());
        }
        for name in &mut self.keys {
            while taken.contains(name) {
                name.push_str("_key");
            }
            taken.push(name.clone());
        }
        if let Some(table_form) = &mut self.table_form {
            table_form.keys.clone_from(&self.keys);
        }
        Ok(())
    }

    /// Keeps the rows that pass all `checks`, and the totals. Returns how many rows were too close to
    /// call.
    pub(super) fn keep(&mut self, checks: &[Check]) -> usize {
        if checks.is_empty() {
            return 0;
        }
        let sheet = &*self;
        let judge = |row: &mut _, number| {
            sheet.read_all_fields(number, row);
            let row: &Row = row;
            let figure_at = |field: usize| row.figures[field];
            let is_total = row.key.is_none();
            let verdicts = || checks.iter().map(|check| check.verdict(figure_at));
            let is_close =
                verdicts().all(|each| each != Some(false)) && verdicts().any(|each| each.is_none());
            let passes = checks.iter().all(|check| check.passes(figure_at));
            (passes || is_total, is_close && !is_total)
        };
        let (passes, is_close): (Vec<bool>, Vec<bool>) = (0..self.len())
            .into_par_iter()
            .map_init(Row::default, judge)
            .unzip();
        self.kept = Some((0..passes.len()).filter(|&number| passes[number]).collect());
        self.table_form = None;
        is_close.into_iter().filter(|&is_close| is_close).count()
    }

    /// The number of rows.
    pub(super) fn len(&self) -> usize {
        self.kept.as_ref().map_or(self.rows.len(), Vec::len)
    }

    /// The names of the figures that are printed.
    pub(super) fn fields(&self) -> &[String] {
        &self.all_fields[..self.shown_fields]
    }

    /// Fills `row` with the row that has this number, counting from 0.
    #[inline]
    pub(super) fn read<'s>(&'s self, number: usize, row: &mut Row<'s>) {
        self.read_all_fields(number, row);
        row.figures.truncate(self.shown_fields);
    }

    #[inline]
    pub(super) fn read_all_fields<'s>(&'s self, number: usize, row: &mut Row<'s>) {
        row.figures.clear();
        self.rows
            .read(self.kept.as_ref().map_or(number, |kept| kept[number]), row);
    }

    /// The count, if the sheet holds one number and no label.
    pub(super) fn only_count(&self) -> Option<u64> {
        if !self.keys.is_empty()
            || self.columns.len() != 1
            || self.shown_fields != 1
            || self.len() != 1
        {
            return None;
        }
        let mut row = Row::default();
        self.read(0, &mut row);
        match row.figures[..] {
            [Figure::Estimate(estimate)] => Some(estimate.distinct),
            _ => None,
        }
    }

    /// The names of a row's labels.
    pub(super) fn label_names(&self) -> Vec<&str> {
        let mut names: Vec<_> = self.keys.iter().map(String::as_str).collect();
        if !self.windows.is_empty() {
            names.push(WINDOW);
        }
        if self.labels_columns() {
            names.push(COLUMN);
        }
        names
    }

    pub(super) fn labels<'s>(&'s self, row: &Row<'s>) -> impl Iterator<Item = &'s [u8]> + use<'s> {
        let column = self
            .labels_columns()
            .then(|| self.columns[row.column].as_bytes());
        self.key_labels(row)
            .chain(self.window_label(row))
            .chain(column)
    }

    /// `None` unless several windows have rows of their own.
    #[inline]
    pub(super) fn window_label(&self, row: &Row) -> Option<&[u8]> {
        let length = self.windows.get(row.window)?;
        Some(row.key.map_or(TOTAL, |_| length.as_bytes()))
    }

    /// The labels that the key gives.
    #[inline(always)]
    pub(super) fn key_labels<'r>(&self, row: &Row<'r>) -> impl Iterator<Item = &'r [u8]> + use<'r> {
        let is_total = row.key.is_none();
        tuple::split(row.key.unwrap_or_default(), self.keys.len())
            .map(move |member| if is_total { TOTAL } else { member })
    }

    /// Whether each row says which column it counts.
    pub(super) fn labels_columns(&self) -> bool {
        self.columns.len() > 1
    }
}

/// Half the width of the 95 % interval, as a fraction of the count.
pub(super) fn relative_margin(estimate: Estimate) -> f64 {
    estimate.margin as f64 / estimate.distinct.max(1) as f64
}
