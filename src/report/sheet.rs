//! A result as rows of named fields, which is all that the formats know of it.

use std::io::Write;

use crate::engine::{Counts, Overlaps};
use crate::query::tuple;
use crate::sketch::{Estimate, Overlap};

/// The key of a `--total` row, except in JSON.
pub(super) const TOTAL: &[u8] = b"(total)";

#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    Count(u64),
    Fraction(f64),
}

impl Value {
    /// As programs read it.
    pub(super) fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Count(count) => out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes()),
            // Adding zero turns -0 into 0.
            Self::Fraction(fraction) => _ = write!(out, "{:.6}", (fraction * 1e6).round() / 1e6 + 0.0),
        }
    }
}

#[derive(Default)]
pub(super) struct Row<'a> {
    /// `None` in a `--total` row.
    pub(super) key: Option<&'a [u8]>,
    pub(super) column: usize,
    pub(super) values: Vec<Value>,
    /// What a table draws a bar and a margin for.
    pub(super) estimate: Estimate,
}

type Fill<'a> = Box<dyn Fn(usize, &mut Row<'a>) + Sync + 'a>;

pub(crate) struct Sheet<'a> {
    pub(super) keys: Vec<String>,
    pub(super) columns: &'a [String],
    pub(super) fields: Vec<&'static str>,
    pub(super) rows: usize,
    /// The position in `fields` of the one that rows' estimates are of.
    pub(super) estimated: usize,
    fill: Fill<'a>,
}

/// The half-width of the 95 % interval, as a fraction of the count.
pub(super) fn margin(estimate: Estimate) -> f64 {
    estimate.margin as f64 / estimate.distinct.max(1) as f64
}

/// The widest margin among the counts, in words.
pub(crate) fn accuracy(counts: &Counts) -> String {
    match (0..counts.len()).map(|row| margin(counts.row(row).estimate)).fold(0.0, f64::max) {
        0.0 => "exact".to_owned(),
        widest => {
            format!("{}±{:.1}% with 95% confidence", if counts.len() > 1 { "within " } else { "" }, 100.0 * widest)
        }
    }
}

impl<'a> Sheet<'a> {
    pub(crate) fn of_counts(counts: &'a Counts<'a>, bounds: bool) -> Self {
        let mut fields = vec!["distinct"];
        fields.extend(["lower", "upper"].into_iter().filter(|_| bounds));
        fields.extend(["exact", "error"].into_iter().filter(|_| counts.is_comparison()));
        let fill = move |number: usize, row: &mut Row<'a>| {
            let counted = counts.row(number);
            let Estimate { distinct, lower, upper, .. } = counted.estimate;
            (row.key, row.column, row.estimate) = (counted.key, counted.column, counted.estimate);
            row.values.extend([distinct, lower, upper].map(Value::Count).iter().take(if bounds { 3 } else { 1 }));
            if let Some(exact) = counted.exact {
                row.values.extend([
                    Value::Count(exact),
                    Value::Fraction((distinct as f64 - exact as f64) / exact.max(1) as f64),
                ]);
            }
        };
        let schema = &counts.groups.schema;
        Self {
            keys: schema.key_names(),
            columns: &schema.columns,
            fields,
            rows: counts.len(),
            estimated: 0,
            fill: Box::new(fill),
        }
    }

    pub(crate) fn of_overlaps(Overlaps { groups, figures: overlaps }: &'a Overlaps<'a>, bounds: bool) -> Self {
        let schema = &groups.schema;
        let mut fields = vec!["a", "b", "union", "both", "only_a", "only_b", "jaccard"];
        fields.extend(["both_lower", "both_upper"].into_iter().filter(|_| bounds));
        let width = schema.columns.len();
        let fill = move |number: usize, row: &mut Row<'a>| {
            let overlap @ Overlap { a, b, both } = overlaps[number];
            (row.key, row.column, row.estimate) = (Some(groups.key(number / width)), number % width, both);
            row.values
                .extend([a, b, overlap.union(), both.distinct, a - both.distinct, b - both.distinct].map(Value::Count));
            row.values.push(Value::Fraction(overlap.jaccard()));
            row.values.extend([both.lower, both.upper].map(Value::Count).into_iter().filter(|_| bounds));
        };
        Self {
            keys: schema.key_names(),
            columns: &schema.columns,
            fields,
            rows: overlaps.len(),
            estimated: 3,
            fill: Box::new(fill),
        }
    }

    pub(super) fn read(&self, number: usize, row: &mut Row<'a>) {
        row.values.clear();
        (self.fill)(number, row);
    }

    pub(super) fn only_count(&self) -> Option<u64> {
        let mut row = Row::default();
        (self.keys.is_empty() && self.columns.len() == 1 && self.fields.len() == 1 && self.rows == 1).then(|| {
            self.read(0, &mut row);
            row.estimate.distinct
        })
    }

    /// The names of the fields that are text: the keys, then the column if there are several.
    pub(super) fn label_names(&self) -> impl Iterator<Item = &str> {
        self.keys.iter().map(String::as_str).chain((self.columns.len() > 1).then_some("column"))
    }

    pub(super) fn labels(&self, row: &Row<'a>) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let (parts, is_total) = (self.keys.len(), row.key.is_none());
        let members =
            tuple::split(row.key.unwrap_or_default(), parts).map(move |member| if is_total { TOTAL } else { member });
        members.chain((self.columns.len() > 1).then_some(self.columns[row.column].as_bytes()))
    }
}
