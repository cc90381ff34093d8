//! The columns that a file offers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The name of all columns together.
pub(crate) const WHOLE_ROW: &str = "*";
/// In a path, it stands for each element of a list.
pub(crate) const EACH: &str = "[]";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Naming {
    /// A header row, or the groups of a pattern. A column has a name and a number.
    Named,
    /// No header row. The names are the numbers.
    Numbered,
    /// Words: any number is a column.
    AnyNumber,
    /// JSON: any path is a column, and the names are those seen in the sample.
    AnyPath,
    /// An empty file, which lacks no column.
    Unknown,
}

/// A plan's JSON has it in this shape.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Header {
    pub(crate) naming: Naming,
    pub(crate) names: Vec<String>,
    /// The columns that the file's path gives it, and those of `--extract`. They have no numbers, and
    /// yield to `names`.
    #[serde(rename = "path_columns")]
    pub(crate) added_names: Vec<String>,
    /// Those of `names` that its table is partitioned by. Its path has their values too.
    pub(crate) partitions: Vec<String>,
    /// Those of `added_names` that `--extract` makes.
    #[serde(skip)]
    pub(crate) extracted: Vec<ExtractedName>,
    /// For each of `names` that is a list, a map or the like, a message that says how to read it.
    pub(crate) nested: BTreeMap<String, String>,
    #[serde(skip)]
    pub(crate) if_missing: IfMissing,
    /// Added to the error for a column that is not here.
    #[serde(skip)]
    pub(crate) hint: Option<String>,
}

/// What becomes of a column that a header lacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum IfMissing {
    #[default]
    Refuse,
    /// Other files may have it, so the error names `--allow-missing`.
    SuggestFlag,
    Empty,
}

/// How a Delta table's columns are found in its files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ColumnMapping {
    None,
    Name,
    Id,
}

/// A column that `--extract` makes, and the one that it is made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ExtractedName {
    pub(crate) name: String,
    pub(crate) source: String,
}

impl Header {
    pub(crate) fn new(naming: Naming, names: Vec<String>) -> Self {
        Self {
            naming,
            names,
            added_names: Vec::new(),
            partitions: Vec::new(),
            extracted: Vec::new(),
            nested: BTreeMap::new(),
            if_missing: IfMissing::Refuse,
            hint: None,
        }
    }

    pub(crate) fn numbered(naming: Naming, width: usize) -> Self {
        Self::new(
            naming,
            (1..=width).map(|number| number.to_string()).collect(),
        )
    }

    /// The column that the one called `name` is extracted from, if it is.
    pub(crate) fn source_of(&self, name: &str) -> Option<&str> {
        let mut extracted = self.extracted.iter();
        Some(&extracted.find(|column| column.name == name)?.source)
    }

    /// The column that the one called `name` is made from in the end, which may be itself.
    pub(crate) fn origin_of<'n>(&'n self, mut name: &'n str) -> &'n str {
        while let Some(source) = self.source_of(name) {
            name = source;
        }
        name
    }

    /// What to call `field` in results and messages.
    pub(crate) fn name_of(&self, field: &Field) -> String {
        match field {
            Field::Path(name) => name.clone(),
            Field::Within(position, path) => self.name_of(&Field::Position(*position)) + path,
            Field::Row => WHOLE_ROW.to_owned(),
            Field::Position(position) => match self.names.get(*position).map(|name| name.trim()) {
                Some(name) if !name.is_empty() => name.to_owned(),
                _ => (position + 1).to_string(),
            },
        }
    }
}

/// Where in a row a cell is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Field {
    Position(usize),
    Path(String),
    /// What a path such as `[].sku` or `.color` leads to, within the nested column at a position. If
    /// the path is empty, it is some text that tells the column's values apart.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    Within(usize, String),
    /// The text of the whole row, where rows have no fixed columns.
    Row,
}

impl Field {
    pub(crate) fn position(&self) -> Option<usize> {
        match *self {
            Self::Position(position) => Some(position),
            Self::Path(_) | Self::Within(..) | Self::Row => None,
        }
    }
}
