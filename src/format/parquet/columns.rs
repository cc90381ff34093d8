//! What a schema offers a query: a header, and for each field the leaves that it is made of.

use parquet::schema::types::SchemaDescriptor;

use super::field::Reading;
use super::route::{Node, Step};
use super::schema::{self, Content, NamedColumn, StoredType};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileId, Findings, Kind};
use crate::format::header::{Field, Header, Naming};
use crate::format::source::{FieldKind, Wanted};

const NESTED_LEFT_OUT: Kind = Kind::note("nested columns left out", "files");

/// The columns of a file, or of a table of files.
pub(super) struct Columns {
    pub(super) header: Header,
    /// What is behind each name of the header.
    named: Vec<NamedColumn>,
    /// The nested columns that `--all-cols` does not count.
    left_out: Vec<NamedColumn>,
}

/// Where a field is in a schema.
pub(super) struct Located {
    /// The first has the values.
    pub(super) leaves: Vec<usize>,
    pub(super) reading: Reading,
}

impl Columns {
    pub(super) fn new(schema: &SchemaDescriptor, wanted: Wanted) -> Result<Self> {
        let is_counted = |column: &NamedColumn| {
            matches!(column.content, Content::Leaf(_)) || !matches!(wanted, Wanted::AllColumns)
        };
        let (named, left_out): (Vec<_>, Vec<_>) = schema::named_columns(schema)
            .into_iter()
            .partition(is_counted);
        let mut header = Header::new(
            Naming::Named,
            named.iter().map(|column| column.path.clone()).collect(),
        );
        for column in &named {
            if let Some(advice) = advice_on_nested(column) {
                header.nested.insert(column.path.clone(), advice);
            }
        }
        if matches!(wanted, Wanted::Lines) {
            let example = header
                .names
                .first()
                .map(|name| format!(", such as {},", quoted(name)))
                .unwrap_or_default();
            return Err(Error::input(format!(
                "a Parquet file has no lines; name a column{example} with --col, or give --all-cols"
            )));
        }
        Ok(Self {
            header,
            named,
            left_out,
        })
    }

    pub(super) fn locate(&self, field: &Field) -> Result<Located> {
        let (position, path) = match field {
            Field::Position(position) => (*position, None),
            Field::Within(position, path) => (*position, Some(path.as_str())),
            Field::Path(_) | Field::Row => (usize::MAX, None),
        };
        let Some(named) = self.named.get(position) else {
            return Err(Error::input("the Parquet file has no columns"));
        };
        let advice = || advice_on_nested(named).unwrap_or_default();
        let (leaves, reading) = match (&named.content, path) {
            (&Content::Leaf(leaf), _) => (vec![leaf], Reading::Flat),
            (Content::Nested { leaves, .. }, Some("")) if !leaves.is_empty() => {
                (leaves.clone().collect(), Reading::Whole)
            }
            (Content::Nested { .. }, None) => return Err(Error::input(advice())),
            (Content::Nested { field, leaves }, Some(path)) => {
                let Some(route) = Node::new(field, leaves.start).route(path) else {
                    let name = quoted(format!("{}{path}", named.path));
                    return Err(Error::input(format!("no column {name}; {}", advice())));
                };
                let keys = route.steps.iter().filter_map(Step::key_leaf);
                (
                    [route.leaf].into_iter().chain(keys).collect(),
                    Reading::Steps(route.steps),
                )
            }
        };
        Ok(Located { leaves, reading })
    }

    /// The leaf of a field that has one value in each row.
    pub(super) fn flat_leaf(&self, field: &Field) -> Option<usize> {
        let located = self.locate(field).ok()?;
        (located.reading == Reading::Flat).then(|| located.leaves[0])
    }

    pub(super) fn any_field(&self) -> Field {
        let is_leaf = |column: &NamedColumn| matches!(column.content, Content::Leaf(_));
        let leaf = self.named.iter().position(is_leaf);
        leaf.map_or(Field::Within(0, String::new()), Field::Position)
    }

    pub(super) fn field_within(&self, column: &Field, path: &str) -> Option<Result<Field>> {
        let position = column.position()?;
        let Content::Nested { .. } = self.named.get(position)?.content else {
            return None;
        };
        let field = Field::Within(position, path.to_owned());
        Some(self.locate(&field).map(|_| field))
    }

    /// `schema` is the one that they were made of.
    pub(super) fn kind_of(&self, field: &Field, schema: &SchemaDescriptor) -> FieldKind {
        match self.locate(field) {
            Ok(located) if located.reading != Reading::Whole => {
                StoredType::of(&schema.column(located.leaves[0]))
                    .meaning
                    .kind()
            }
            _ => FieldKind::Text,
        }
    }

    pub(super) fn report_left_out(&self, file: FileId, findings: &mut Findings) {
        if self.left_out.is_empty() {
            return;
        }
        let names: Vec<_> = self
            .left_out
            .iter()
            .map(|column| quoted(&column.path))
            .collect();
        let cause = format!(
            "--all-cols leaves out lists, maps and variants: {}",
            names.join(", ")
        );
        findings.add_for_file(NESTED_LEFT_OUT, file, cause);
    }
}

/// Says how to name what is in a column, if it is nested.
fn advice_on_nested(column: &NamedColumn) -> Option<String> {
    const LISTED_PATHS: usize = 20;
    let Content::Nested { field, leaves } = &column.content else {
        return None;
    };
    let what = format!(
        "column {} is a {}",
        quoted(&column.path),
        schema::nested_type_name(field)?
    );
    let paths = Node::new(field, leaves.start)
        .paths()
        .into_iter()
        .take(LISTED_PATHS);
    let names: Vec<_> = paths
        .map(|path| quoted(format!("{}{path}", column.path)))
        .collect();
    Some(match names[..] {
        [] => format!("{what}, which cannot be read"),
        _ => format!("{what}, whose values are {}", names.join(", ")),
    })
}
