//! `--extract`, which makes a column of a part of another.

use std::fmt;
use std::str::FromStr;

use bumpalo::Bump;
use regex::bytes::{Regex, RegexBuilder};

use super::columns::{ColumnSource, find_column, is_named};
use super::fold::{Cleaning, Folding};
use super::predicate::describe_bad_regex;
use crate::base::error::{Error, Result, quoted};
use crate::column::Cell;
use crate::format::{ExtractedName, Header};

/// The text of an `--extract`. Where its column ends is known only with a header, since a name may
/// hold `~`.
#[derive(Clone, Debug)]
pub(crate) struct Extraction {
    /// That of the new column.
    pub(crate) name: String,
    /// `COL~REGEX`.
    pub(super) source: String,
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

    /// Finds the column that it takes a part of, and adds its own to `header`.
    pub(super) fn bind(
        &self,
        header: &mut Header,
        folding: Folding,
        nulls: &[String],
    ) -> Result<ExtractedColumn> {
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
        let source = find_column(header, column)?;
        header.added_names.push(self.name.clone());
        header.extracted.push(ExtractedName {
            name: self.name.clone(),
            source: source.name_in(header),
        });
        let cleaning = Cleaning::new(folding, nulls).for_extraction();
        Ok(ExtractedColumn {
            name: self.name.clone(),
            source,
            cutter: Cutter { regex, cleaning },
        })
    }
}

/// An extraction that is bound to one file.
pub(crate) struct ExtractedColumn {
    pub(super) name: String,
    pub(super) source: ColumnSource,
    pub(super) cutter: Cutter,
}

/// Cuts a part out of each cell. A copy for each thread is fastest.
#[derive(Clone, Debug)]
pub(crate) struct Cutter {
    regex: Regex,
    /// What is done to the cell first.
    cleaning: Cleaning,
}

impl Cutter {
    /// The first group of each cell, or the whole match if the pattern has none.
    pub(crate) fn cut<'a>(&self, cells: &[Cell<'a>], arena: &'a Bump) -> &'a [Cell<'a>] {
        let mut groups = self.regex.capture_locations();
        let mut part_of = |cell: Cell<'a>| {
            if groups.len() == 1 {
                return Some(self.regex.find(cell)?.as_bytes());
            }
            self.regex.captures_read(&mut groups, cell)?;
            let (start, end) = groups.get(1)?;
            Some(&cell[start..end])
        };
        let cleaned = cells.iter().map(|cell| self.cleaning.apply(cell, arena));
        arena.alloc_slice_fill_iter(cleaned.map(|cell| part_of(cell).unwrap_or_default()))
    }
}
