//! `--having` and `--expect`, which compare a field of a result's row with a number or another field.

use super::figure::Figure;
use crate::base::error::{Error, Result, quoted};
use crate::plan::{Number, Operator};

/// The flags, as they were typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Checks {
    pub(crate) having: Vec<String>,
    pub(crate) expect: Vec<String>,
}

/// One comparison, bound to the fields of a result.
#[derive(Clone, Debug)]
pub(crate) struct Check {
    /// The flag and its value.
    pub(crate) name: String,
    field: usize,
    operator: Operator,
    operand: Operand,
}

#[derive(Clone, Copy, Debug)]
enum Operand {
    Number(f64),
    Field(usize),
}

impl Checks {
    /// Whether one may read a field with this name. It errs towards yes.
    pub(super) fn mention(&self, name: &str) -> bool {
        let mut all = self.having.iter().chain(&self.expect);
        all.any(|text| text.contains(name))
    }

    pub(crate) fn having(&self, fields: &[String]) -> Result<Vec<Check>> {
        let bind = |text: &String| Check::bind("--having", text, fields);
        self.having.iter().map(bind).collect()
    }

    pub(crate) fn expect(&self, fields: &[String]) -> Result<Vec<Check>> {
        let bind = |text: &String| Check::bind("--expect", text, fields);
        self.expect.iter().map(bind).collect()
    }

    /// Fails unless all fit a result with these fields.
    pub(crate) fn validate(&self, fields: &[String]) -> Result<()> {
        self.having(fields)?;
        self.expect(fields).map(drop)
    }
}

impl Check {
    /// A field's name may hold an operator, so each is tried.
    fn bind(flag: &str, text: &str, fields: &[String]) -> Result<Self> {
        let name = format!("{flag} {text}");
        let field_in = |text: &str| fields.iter().position(|field| field == text.trim());
        let number_in = |text: &str| Number::parse(text.as_bytes()).and_then(|_| text.parse().ok());
        let split_at = |(start, _): (usize, char)| {
            let (operator, length) =
                Operator::at_start_of(&text[start..]).filter(|(each, _)| !each.is_regex())?;
            let right = text[start + length..].trim();
            Some(Self {
                name: name.clone(),
                field: field_in(&text[..start])?,
                operator,
                operand: number_in(right)
                    .map(Operand::Number)
                    .or(field_in(right).map(Operand::Field))?,
            })
        };
        text.char_indices().find_map(split_at).ok_or_else(|| {
            let Some(first) = fields.first() else {
                return Error::usage(format!("{name}: this result has no numbers"));
            };
            let names: Vec<_> = fields.iter().map(quoted).collect();
            Error::usage(format!(
                "{name}: write a field, one of = != < <= > >=, and a number or a field, as in \
                 '{first}>=1000'; the fields are {}",
                names.join(", ")
            ))
        })
    }

    /// The fields that it reads.
    pub(crate) fn fields(&self) -> Vec<usize> {
        match self.operand {
            Operand::Number(_) => vec![self.field],
            Operand::Field(other) => vec![self.field, other],
        }
    }

    /// Each side's figure and its value. `None` if either is missing.
    #[inline]
    fn sides(&self, figure_at: impl Fn(usize) -> Figure) -> Option<[(Figure, f64); 2]> {
        let side_at = |field: usize| {
            let figure = figure_at(field);
            Some((figure, figure.value()?))
        };
        let right = match self.operand {
            Operand::Number(number) => (Figure::Missing, number),
            Operand::Field(field) => side_at(field)?,
        };
        Some([side_at(self.field)?, right])
    }

    /// Whether the figures pass, with each estimate taken at its word. A missing one fails.
    #[inline]
    pub(crate) fn passes(&self, figure_at: impl Fn(usize) -> Figure) -> bool {
        let passes = |[(_, left), (_, right)]: [(Figure, f64); 2]| self.holds(left, right);
        self.sides(figure_at).is_some_and(passes)
    }

    /// Whether the true figures pass. `None` if estimates are too close to tell.
    #[inline]
    pub(crate) fn verdict(&self, figure_at: impl Fn(usize) -> Figure) -> Option<bool> {
        let Some(sides) = self.sides(figure_at) else {
            return Some(false);
        };
        let [[least_left, most_left], [least_right, most_right]] =
            sides.map(|(figure, value)| figure.sure_range(value));
        let at_least = self.holds(least_left, most_right);
        let at_most = self.holds(most_left, least_right);
        let may_be_equal = least_left <= most_right && least_right <= most_left;
        (at_least == at_most && (!may_be_equal || self.holds(0.0, 0.0) == at_least))
            .then_some(at_least)
    }

    #[inline]
    fn holds(&self, left: f64, right: f64) -> bool {
        left.partial_cmp(&right)
            .is_some_and(|order| self.operator.passes(order))
    }
}
