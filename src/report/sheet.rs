//! A result as rows of named fields, which is all that the formats know of it.
//!
//! A row has *labels*, which are text: its key's members, its window if there are several, and
//! its column's name if there are several. Then it has a *value*, which is a number, for each of
//! the sheet's fields.

use std::io::Write;

use crate::base::tuple;
use crate::distinct::sketch::Estimate;
use crate::rollup::{CountRow, Counts, Overlaps};

/// Stands for each member of the key in a `--total` row, except in JSON.
const TOTAL: &[u8] = b"(total)";
/// The field that holds the estimate of a count.
const DISTINCT: &str = "distinct";
/// The label that tells several windows apart.
pub(super) const WINDOW: &str = "window";
/// The field that holds the estimate of an overlap.
const BOTH: &str = "both";

/// A number in a row.
#[derive(Clone, Copy, Debug)]
pub(super) enum Figure {
    Count(u64),
    /// A ratio from 0 to 1.
    Fraction(f64),
    /// How far an estimate is above the exact count, as a fraction of that count.
    RelativeError(f64),
}

impl Figure {
    /// Appends the number as programs read it, without separators or a percent sign.
    #[inline]
    pub(super) fn write(self, out: &mut Vec<u8>) {
        match self {
            // Among many groups, most counts are this small.
            Self::Count(digit @ 0..10) => out.push(b'0' + digit as u8),
            Self::Count(count) => {
                let mut digits = itoa::Buffer::new();
                out.extend_from_slice(digits.format(count).as_bytes());
            }
            Self::Fraction(fraction) | Self::RelativeError(fraction) => {
                // A tiny negative number rounds to -0, and adding zero turns that into 0.
                let rounded = (fraction * 1e6).round() / 1e6 + 0.0;
                // Writing to a `Vec` cannot fail.
                write!(out, "{rounded:.6}").ok();
            }
        }
    }
}

/// One row of a [`Sheet`]. It is reused from row to row, to save allocations.
#[derive(Default)]
pub(super) struct SheetRow<'a> {
    /// The members of the key, joined by [`tuple::join`]. `None` in a `--total` row.
    pub(super) key: Option<&'a [u8]>,
    /// The position of the counted column in [`Sheet::columns`].
    pub(super) column: usize,
    /// The position of its window in [`Sheet::windows`].
    pub(super) window: usize,
    /// One for each of [`Sheet::fields`].
    pub(super) values: Vec<Figure>,
    /// The estimate behind [`Sheet::estimate_field`]. A table draws a bar and a margin for it.
    pub(super) estimate: Estimate,
}

/// The result that a sheet shows.
#[derive(Clone, Copy)]
enum Subject<'a> {
    Counts(&'a Counts<'a>),
    /// Each row has the fields of all windows.
    WindowsSideBySide(&'a Counts<'a>),
    Overlaps(&'a Overlaps<'a>),
}

/// A result that is ready to be printed. Its rows are made on demand, by any thread.
pub(crate) struct Sheet<'a> {
    /// The names of the keys.
    pub(super) keys: Vec<String>,
    /// The names of the counted columns.
    pub(super) columns: &'a [String],
    /// The lengths of the windows as text, if each has rows of its own.
    pub(super) windows: Vec<String>,
    /// The names of a row's values.
    pub(super) fields: Vec<String>,
    /// The field that the margin of error belongs to.
    pub(super) estimate_field: &'static str,
    pub(super) rows: usize,
    content: Subject<'a>,
    /// Whether the fields include the 95 % bounds of the estimate.
    has_bounds: bool,
}

impl<'a> Sheet<'a> {
    pub(crate) fn of_counts(counts: &'a Counts<'a>, has_bounds: bool) -> Self {
        let mut fields = vec![DISTINCT];
        if has_bounds {
            fields.extend(["lower", "upper"]);
        }
        if counts.is_comparison() {
            fields.extend(["exact", "error"]);
        }
        if counts.has_tallies() {
            fields.extend(["values", "rows"]);
        }
        let schema = &counts.groups.schema;
        Self {
            keys: schema.key_names(),
            columns: &schema.columns,
            windows: counts.windows.iter().map(u64::to_string).collect(),
            fields: fields.into_iter().map(str::to_owned).collect(),
            estimate_field: DISTINCT,
            rows: counts.len() + counts.group_rows() * counts.windows.len().saturating_sub(1),
            content: Subject::Counts(counts),
            has_bounds,
        }
    }

    pub(crate) fn of_overlaps(overlaps: &'a Overlaps<'a>, has_bounds: bool) -> Self {
        let mut fields = vec!["a", "b", "union", BOTH, "only_a", "only_b", "jaccard"];
        if has_bounds {
            fields.extend(["both_lower", "both_upper"]);
        }
        let schema = &overlaps.sorted.groups.schema;
        Self {
            keys: schema.key_names(),
            columns: &schema.columns,
            windows: Vec::new(),
            fields: fields.into_iter().map(str::to_owned).collect(),
            estimate_field: BOTH,
            rows: overlaps.figures.len(),
            content: Subject::Overlaps(overlaps),
            has_bounds,
        }
    }

    /// The same result with its windows side by side, if it has several.
    pub(super) fn with_windows_side_by_side(&self) -> Option<Self> {
        let Subject::Counts(counts) = self.content else {
            return None;
        };
        if counts.windows.is_empty() {
            return None;
        }
        let mut keys = counts.groups.schema.keys.iter();
        let unit = keys.find_map(|key| key.unit())?;
        let mut fields = Vec::new();
        for &length in &counts.windows {
            let window = unit.describe_many(length);
            fields.push(window.clone());
            fields.extend(
                self.fields[1..]
                    .iter()
                    .map(|field| format!("{window} {field}")),
            );
        }
        Some(Self {
            keys: self.keys.clone(),
            windows: Vec::new(),
            fields,
            rows: counts.len(),
            content: Subject::WindowsSideBySide(counts),
            ..*self
        })
    }

    /// Whether a row has one estimate, which a bar can show.
    pub(super) fn has_one_estimate_per_row(&self) -> bool {
        !matches!(self.content, Subject::WindowsSideBySide(_))
    }

    /// Fills `row` with the row that has this number, counting from 0.
    #[inline]
    pub(super) fn read(&self, number: usize, row: &mut SheetRow<'a>) {
        row.values.clear();
        match self.content {
            Subject::Counts(counts) if self.windows.is_empty() => {
                self.push_count(counts.row(number), row);
            }
            Subject::Counts(counts) => self.read_windowed(counts, number, row),
            Subject::WindowsSideBySide(counts) => {
                for window in 0..counts.windows.len() {
                    self.push_count(counts.row_in(number, window), row);
                }
            }
            Subject::Overlaps(overlaps) => self.read_overlap(overlaps, number, row),
        }
    }

    /// The rows of a key are those of its first window, then those of its second, and so on.
    fn read_windowed(&self, counts: &Counts<'a>, number: usize, row: &mut SheetRow<'a>) {
        let windows = self.windows.len();
        let per_key = counts.rows_per_key();
        let number_in_window = match number.checked_sub(counts.group_rows() * windows) {
            Some(total) => counts.group_rows() + total,
            None => number / (per_key * windows) * per_key + number % per_key,
        };
        row.window = number / per_key % windows;
        self.push_count(counts.row_in(number_in_window, row.window), row);
    }

    /// The values are in the order of the fields in [`Self::of_counts`].
    #[inline(always)]
    fn push_count(&self, count: CountRow<'a>, row: &mut SheetRow<'a>) {
        let estimate = count.estimate;
        row.key = count.key;
        row.column = count.column;
        row.estimate = estimate;

        row.values.push(Figure::Count(estimate.distinct));
        if self.has_bounds {
            row.push_bounds();
        }
        if let Some(exact) = count.exact {
            let error = (estimate.distinct as f64 - exact as f64) / exact.max(1) as f64;
            row.values.push(Figure::Count(exact));
            row.values.push(Figure::RelativeError(error));
        }
        if let Some(tally) = count.tally {
            row.values.push(Figure::Count(tally.values));
            row.values.push(Figure::Count(tally.rows));
        }
    }

    /// The values are in the order of the fields in [`Self::of_overlaps`].
    fn read_overlap(&self, overlaps: &Overlaps<'a>, number: usize, row: &mut SheetRow<'a>) {
        let overlap = overlaps.figures[number];
        row.key = Some(overlaps.sorted.key(number / self.columns.len()));
        row.column = number % self.columns.len();
        row.estimate = overlap.both;

        let both = overlap.both.distinct;
        row.values.extend([
            Figure::Count(overlap.a),
            Figure::Count(overlap.b),
            Figure::Count(overlap.union()),
            Figure::Count(both),
            Figure::Count(overlap.a - both),
            Figure::Count(overlap.b - both),
            Figure::Fraction(overlap.jaccard()),
        ]);
        if self.has_bounds {
            row.push_bounds();
        }
    }

    /// The count, if the sheet holds one number and no label.
    pub(super) fn only_count(&self) -> Option<u64> {
        let has_labels = !self.keys.is_empty() || self.labels_columns();
        if has_labels || self.fields.len() != 1 || self.rows != 1 {
            return None;
        }
        let mut row = SheetRow::default();
        self.read(0, &mut row);
        Some(row.estimate.distinct)
    }

    /// The names of a row's labels.
    pub(super) fn label_names(&self) -> Vec<&str> {
        let mut names: Vec<_> = self.keys.iter().map(String::as_str).collect();
        if !self.windows.is_empty() {
            names.push(WINDOW);
        }
        if self.labels_columns() {
            names.push("column");
        }
        names
    }

    pub(super) fn labels<'s>(
        &'s self,
        row: &SheetRow<'a>,
    ) -> impl Iterator<Item = &'s [u8]> + use<'s, 'a> {
        let column = if self.labels_columns() {
            Some(self.columns[row.column].as_bytes())
        } else {
            None
        };
        let key_labels = self.key_labels(row).map(|label| -> &'s [u8] { label });
        key_labels.chain(self.window_label(row)).chain(column)
    }

    /// `None` unless several windows have rows of their own.
    #[inline]
    pub(super) fn window_label(&self, row: &SheetRow) -> Option<&[u8]> {
        let length = self.windows.get(row.window)?;
        Some(row.key.map_or(TOTAL, |_| length.as_bytes()))
    }

    /// The labels that the key gives.
    #[inline(always)]
    pub(super) fn key_labels(
        &self,
        row: &SheetRow<'a>,
    ) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let is_total = row.key.is_none();
        tuple::split(row.key.unwrap_or_default(), self.keys.len())
            .map(move |member| if is_total { TOTAL } else { member })
    }

    /// Whether each row says which column it counts.
    pub(super) fn labels_columns(&self) -> bool {
        self.columns.len() > 1
    }
}

impl SheetRow<'_> {
    fn push_bounds(&mut self) {
        self.values.push(Figure::Count(self.estimate.lower));
        self.values.push(Figure::Count(self.estimate.upper));
    }
}

/// Half the width of the 95 % interval, as a fraction of the count.
pub(super) fn relative_margin(estimate: Estimate) -> f64 {
    estimate.margin as f64 / estimate.distinct.max(1) as f64
}
