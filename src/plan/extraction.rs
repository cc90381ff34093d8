//! The syntax of `--extract`.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use bumpalo::Bump;
use regex::bytes::{Regex, RegexBuilder};

use super::columns::{find_column, is_named, loosely};
use super::fold::Folding;
use super::predicate::describe_bad_regex;
use super::request::{Counted, Query};
use crate::base::error::{Error, Result, quoted};
use crate::column::CellMap;
use crate::format::{Field, Header};

/// The text of an `--extract`. Where its column ends is known only with a header, since a name may
/// hold `~`.
#[derive(Clone, Debug)]
pub(crate) struct Extraction {
    /// That of the new column.
    pub(crate) name: String,
    /// `COL~REGEX`.
    source: String,
}

impl FromStr for Extraction {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=') {
            Some((name, source)) if !name.trim().is_empty() && source.contains('~') => Ok(Self {
                name: name.trim().to_owned(),
                source: source.to_owned(),
            }),
            _ => Err("expected NAME=COL~REGEX, such as 'domain=email~@(.*)'"),
        }
    }
}

impl fmt::Display for Extraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--extract {}={}", self.name, self.source)
    }
}

impl Extraction {
    /// The column and the pattern. It splits after the longest name that `header` has, or else at
    /// the first `~`.
    pub(super) fn parts(&self, header: &Header) -> (&str, &str) {
        let source = &self.source;
        let mut marks = source.match_indices('~').map(|(mark, _)| mark);
        let after_name = marks
            .clone()
            .rfind(|&mark| is_named(header, &source[..mark]));
        let mark = after_name.or_else(|| marks.next()).unwrap_or(0);
        (source[..mark].trim(), &source[mark + 1..])
    }

    /// The field of `header` that it takes a part of, and the pattern of that part.
    pub(crate) fn bind(&self, header: &Header, folding: Folding) -> Result<(Field, Regex)> {
        if is_named(header, &self.name) {
            return Err(Error::input(format!(
                "{self}: there is a column {} already; give the new one another name",
                quoted(&self.name)
            )));
        }
        let (column, pattern) = self.parts(header);
        let regex = RegexBuilder::new(pattern)
            .case_insensitive(folding.ignore_case)
            .build()
            .map_err(|fault| Error::usage(format!("{self}: {}", describe_bad_regex(&fault))))?;
        Ok((find_column(header, column)?, regex))
    }
}

impl Query {
    /// What `--trim`, `--normalize` and `--null` make of a cell before a part is cut out of it.
    /// `None` if they are not given.
    pub(crate) fn before_extraction(&self) -> Option<CellMap> {
        let folding = self.folding;
        // The pattern ignores case by itself, and the part may be a time, which is never folded.
        let keeping_case = Folding {
            ignore_case: false,
            ..folding
        };
        if keeping_case == Folding::default() && self.nulls.is_empty() {
            return None;
        }
        let arena = Bump::new();
        let fold = |null: &String| folding.apply(null.as_bytes(), &arena).to_vec();
        let nulls: Vec<_> = self.nulls.iter().map(fold).collect();
        Some(Arc::new(move |cell, arena| {
            let folded = folding.apply(cell, arena);
            if nulls.iter().any(|null| null == folded) {
                return &[];
            }
            keeping_case.apply(cell, arena)
        }))
    }

    /// Drops the extractions whose names stand in no other flag. One side of an overlap may lack
    /// the column that the other takes a part of.
    pub(crate) fn drop_unused_extractions(&mut self) {
        let mut flags = self.keys.clone();
        if let Counted::Columns(columns) = &self.counted {
            flags.extend_from_slice(columns);
        }
        flags.extend(self.conditions.iter().map(ToString::to_string));
        // An extraction can name only those before it.
        for index in (0..self.extractions.len()).rev() {
            let extraction = &self.extractions[index];
            let name: String = loosely(&extraction.name).collect();
            let has_name = |flag: &String| {
                let flag: String = loosely(flag).collect();
                flag.match_indices(&name).any(|(start, _)| {
                    let is_in_word = flag[..start].ends_with(char::is_alphanumeric)
                        || flag[start + name.len()..].starts_with(char::is_alphanumeric);
                    !is_in_word
                })
            };
            if flags.iter().any(has_name) {
                flags.push(extraction.source.clone());
            } else {
                self.extractions.remove(index);
            }
        }
    }
}
