//! The syntax of `--where`.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, Mutex, OnceLock};

use super::clause::{Clause, Scope, Side};
use super::columns::{is_named, parse_number};
use super::fold::Folding;
use super::value_set::{self, ListRoom, ValueSet};
use crate::base::error::{Error, Result};
use crate::base::partition::MemoryLimit;
use crate::base::sys::lock;
use crate::format::Header;

/// What stands between a column and an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Matches,
    DoesNotMatch,
    In,
    NotIn,
}

/// Those of two characters come first, so that `<=` is not read as `<`.
const SYMBOLS: [(&str, Operator); 8] = [
    ("!=", Operator::NotEqual),
    ("<=", Operator::AtMost),
    (">=", Operator::AtLeast),
    ("!~", Operator::DoesNotMatch),
    ("=", Operator::Equal),
    ("<", Operator::Less),
    (">", Operator::Greater),
    ("~", Operator::Matches),
];

/// The operators that are words. They may be in either case.
const WORDS: [(&str, Operator); 2] = [(" not in ", Operator::NotIn), (" in ", Operator::In)];

impl Operator {
    /// The operator that `text` starts with, and its length.
    pub(crate) fn at_start_of(text: &str) -> Option<(Self, usize)> {
        let &(symbol, operator) = SYMBOLS
            .iter()
            .find(|(symbol, _)| text.starts_with(symbol))?;
        Some((operator, symbol.len()))
    }

    /// Like [`Self::at_start_of`], for a word and the blanks around it.
    fn word_at_start_of(text: &str) -> Option<(Self, usize)> {
        let is_at_start = |word: &str| {
            text.get(..word.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        let &(word, operator) = WORDS.iter().find(|(word, _)| is_at_start(word))?;
        Some((operator, word.len()))
    }

    pub(super) fn takes_list(self) -> bool {
        matches!(self, Self::In | Self::NotIn)
    }

    pub(crate) fn is_regex(self) -> bool {
        matches!(self, Self::Matches | Self::DoesNotMatch)
    }

    /// Whether a cell passes that has this order against the operand. A regex's match, and a cell
    /// that is in a list, count as equal.
    #[inline]
    pub(crate) fn passes(self, order: Ordering) -> bool {
        match self {
            Self::Equal | Self::Matches | Self::In => order.is_eq(),
            Self::NotEqual | Self::DoesNotMatch | Self::NotIn => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }

    pub(crate) fn is_ordering(self) -> bool {
        matches!(
            self,
            Self::Less | Self::AtMost | Self::Greater | Self::AtLeast
        )
    }

    /// True of `<=` and `>`, which draw their line just after the operand, where `<` and `>=` draw
    /// it just before.
    pub(crate) fn cuts_after_operand(self) -> bool {
        matches!(self, Self::AtMost | Self::Greater)
    }
}

/// The text of a `--where`. Where its column ends is known only with a header, since a name may
/// hold `=`.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    text: String,
    /// Each place at which it could be split: those at symbols, then those at words. Never empty.
    places: Vec<OperatorPlace>,
    pub(crate) clause: Clause,
    /// It follows the word `or`, as a flag or within a `--col`.
    starts_alternative: bool,
    /// Shared by all copies, since a list may be long, or come from a pipe.
    list: Arc<ListCache>,
}

/// The values of `in @FILE`.
#[derive(Debug, Default)]
struct ListCache {
    /// Set if `--memory` is given.
    room: OnceLock<Arc<ListRoom>>,
    as_written: OnceLock<Result<Arc<ValueSet>>>,
    /// The set that was last folded from that, and how.
    folded: Mutex<Option<(Folding, Arc<ValueSet>)>>,
}

/// An operator within a condition's text.
#[derive(Clone, Copy, Debug)]
struct OperatorPlace {
    start: usize,
    end: usize,
    operator: Operator,
}

/// A condition, split as a header suggests.
pub(crate) struct ConditionParts<'a> {
    pub(super) column: &'a str,
    pub(crate) operator: Operator,
    pub(crate) operand: &'a str,
}

impl FromStr for Condition {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut places = find_places(text, Operator::at_start_of);
        places.extend(find_places(text, Operator::word_at_start_of));
        if places.is_empty() {
            return Err(
                "expected a column, one of = != < <= > >= ~ !~ in, and a value (quote < and > \
                 from the shell); COL= finds empty cells, and 'COL in a,b' one of several",
            );
        }
        Ok(Self {
            text: text.to_owned(),
            places,
            clause: Clause::default(),
            starts_alternative: false,
            list: Arc::default(),
        })
    }
}

/// `operator_at` gives the operator that a text starts with, and its length.
fn find_places(
    text: &str,
    operator_at: fn(&str) -> Option<(Operator, usize)>,
) -> Vec<OperatorPlace> {
    let mut places: Vec<OperatorPlace> = Vec::new();
    // The first character belongs to the column, whatever it is.
    for (start, _) in text.char_indices().skip(1) {
        let is_free = places.last().is_none_or(|last| last.end <= start);
        if is_free && let Some((operator, length)) = operator_at(&text[start..]) {
            places.push(OperatorPlace {
                start,
                end: start + length,
                operator,
            });
        }
    }
    places
}

/// The FILE of the operand `@FILE`.
fn list_file_in(operand: &str) -> Option<&str> {
    operand.trim().strip_prefix('@')
}

fn in_braces(text: &str) -> Option<&str> {
    text.trim().strip_prefix('{')?.strip_suffix('}')
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flag = match (self.clause.scope, self.starts_alternative) {
            (Scope::Query, false) => "--where",
            (Scope::Query, true) => "--or",
            (Scope::Side(Side::A), _) => "--where-a",
            (Scope::Side(Side::B), _) => "--where-b",
            (Scope::Count(_), false) => "where",
            (Scope::Count(_), true) => "or",
        };
        write!(f, "{flag} {}", self.text)
    }
}

impl Condition {
    /// The conditions of one scope, from `sets` of which one must hold in full.
    pub(crate) fn any_of(sets: Vec<Vec<Self>>, scope: Scope) -> Vec<Self> {
        let has_several = sets.len() > 1;
        let mut conditions = Vec::new();
        for (number, set) in sets.into_iter().enumerate() {
            for (place, mut condition) in set.into_iter().enumerate() {
                let alternative = has_several.then_some(number);
                condition.clause = Clause { scope, alternative };
                condition.starts_alternative = number > 0 && place == 0;
                conditions.push(condition);
            }
        }
        conditions
    }

    /// The parts of `{a}<{b}`, whose operand is a column too. `None` unless it starts with a brace
    /// that is no part of a name.
    pub(super) fn pair(&self, header: &Header) -> Option<Result<ConditionParts<'_>>> {
        if !self.text.trim_start().starts_with('{') || is_named(header, self.parts(header).column) {
            return None;
        }
        let parts_at = |place: &OperatorPlace| {
            Some(ConditionParts {
                column: in_braces(&self.text[..place.start])?,
                operator: place.operator,
                operand: in_braces(&self.text[place.end..])?,
            })
        };
        let parts = self.places.iter().find_map(parts_at);
        let compares =
            |parts: &ConditionParts| !parts.operator.is_regex() && !parts.operator.takes_list();
        Some(parts.filter(compares).ok_or_else(|| {
            Error::usage(format!(
                "{self}: compare two columns as in '{{a}}<{{b}}', by one of = != < <= > >=; \
                 against a value, leave out the braces"
            ))
        }))
    }

    /// The values in the operand of `in` or `not in`.
    pub(super) fn values(&self, operand: &str, folding: Folding) -> Result<Arc<ValueSet>> {
        let Some(path) = list_file_in(operand) else {
            let values = value_set::split_list(operand)
                .map_err(|cause| Error::usage(format!("{self}: {cause}")))?;
            return Ok(Arc::new(ValueSet::of(values.into_iter(), folding)));
        };
        let of_system = || ListRoom::new(MemoryLimit::of_system());
        let room = self.list.room.get_or_init(of_system);
        let read = || ValueSet::read(path, room).map(Arc::new);
        let as_written = self.list.as_written.get_or_init(read);
        let as_written = as_written.clone().map_err(|error| error.within(self))?;
        if folding == Folding::default() {
            return Ok(as_written);
        }
        let mut cached = lock(&self.list.folded);
        if cached.is_none() {
            room.take(as_written.bytes(), path)
                .map_err(|error| error.within(self))?;
        }
        cached.take_if(|(known, _)| *known != folding);
        let fold = || (folding, as_written.folded(folding).into());
        Ok(Arc::clone(&cached.get_or_insert_with(fold).1))
    }

    /// The FILE of `in @FILE`.
    pub(crate) fn list_name(&self, header: &Header) -> Option<&str> {
        let parts = self.parts(header);
        if !parts.operator.takes_list() {
            return None;
        }
        list_file_in(parts.operand)
    }

    /// Has the lists of `in @FILE` take their memory from `room`. Call it before they are resolved.
    pub(crate) fn limit_lists(conditions: &[Self], room: &Arc<ListRoom>) {
        for condition in conditions {
            condition.list.room.get_or_init(|| Arc::clone(room));
        }
    }

    /// The memory that the list of `in @FILE` takes, once it is read.
    pub(crate) fn list_bytes(&self) -> usize {
        let as_written = self.list.as_written.get().and_then(|set| set.as_ref().ok());
        let folded = lock(&self.list.folded);
        let sets = as_written
            .into_iter()
            .chain(folded.iter().map(|(_, set)| set));
        sets.map(|set| set.bytes()).sum()
    }

    /// Splits after the longest name that `header` has, or else at the first operator. A symbol is
    /// preferred to a word.
    pub(crate) fn parts(&self, header: &Header) -> ConditionParts<'_> {
        let column_before = |place: &OperatorPlace| &self.text[..place.start];
        let at_symbol = |place: &&OperatorPlace| {
            !place.operator.takes_list() && is_named(header, column_before(place))
        };
        let at_word = |place: &&OperatorPlace| {
            let column = column_before(place);
            place.operator.takes_list()
                && (is_named(header, column) || parse_number(column).is_some())
        };
        let mut places = self.places.iter();
        let after_name = places
            .clone()
            .rfind(at_symbol)
            .or_else(|| places.rfind(at_word));
        let place = after_name.unwrap_or(&self.places[0]);
        let mut column = &self.text[..place.start];
        let mut operand = &self.text[place.end..];
        // In `a = b` the blanks belong to the operator. In `a= b` the value starts with one.
        if column.ends_with(' ') && !header.names.iter().any(|name| name == column) {
            operand = operand.strip_prefix(' ').unwrap_or(operand);
        }
        if after_name.is_none() {
            column = column.trim();
        }
        ConditionParts {
            column,
            operator: place.operator,
            operand,
        }
    }
}
