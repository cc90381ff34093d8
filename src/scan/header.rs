//! The columns that a file offers.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) naming: Naming,
    pub(crate) names: Vec<String>,
    /// Added to the error for a column that is not here.
    pub(crate) hint: Option<String>,
}

impl Header {
    pub(crate) fn new(naming: Naming, names: Vec<String>) -> Self {
        Self { naming, names, hint: None }
    }

    pub(super) fn numbered(naming: Naming, width: usize) -> Self {
        Self::new(naming, (1..=width).map(|number| number.to_string()).collect())
    }

    /// What to call `field` in results and messages.
    pub(crate) fn name_of(&self, field: &Field) -> String {
        match field {
            Field::Path(path) => path.clone(),
            Field::Position(position) => match self.names.get(*position).map(|name| name.trim()) {
                Some(name) if !name.is_empty() => name.to_owned(),
                _ => (position + 1).to_string(),
            },
        }
    }
}

/// Where in a row a cell is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Position(usize),
    Path(String),
}

impl Field {
    /// Only a JSON header gives paths, and only the JSON splitter takes them.
    pub(crate) fn position(&self) -> usize {
        if let Self::Position(position) = self { *position } else { 0 }
    }
}
