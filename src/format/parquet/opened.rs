//! A Parquet file whose footer has been read.

use std::sync::{Arc, Mutex};

use bumpalo::Bump;

use super::field::{Reading, Selected};
use super::file::ParquetFile;
use super::page::WantedColumn;
use super::route::{Node, Step};
use super::sample::FirstRows;
use super::schema::{self, Content, NamedColumn};
use super::source::{ParquetSource, ParquetTable, RowSpan, UnreadRows};
use super::{footer, statistics};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileId, Findings, Kind};
use crate::column::Values;
use crate::format::header::{Field, Header, Naming};
use crate::format::source::{FieldKind, Opened, Sample, Source, Wanted};
use crate::storage::{Pieces, Ranges};

const NESTED_LEFT_OUT: Kind = Kind::note("nested columns left out", "files");

/// A file that is ready for its fields to be picked.
pub(in crate::format) struct OpenedParquet {
    table: Arc<ParquetTable>,
    header: Header,
    /// What is behind each name of the header.
    columns: Vec<NamedColumn>,
    /// The nested columns that `--all-cols` does not count.
    left_out: Vec<NamedColumn>,
    /// The row groups that will be read.
    groups: Vec<RowSpan>,
}

impl OpenedParquet {
    /// `name` is what messages call the file.
    pub(in crate::format) fn open(
        bytes: Ranges,
        id: FileId,
        name: &str,
        max_page_bytes: usize,
        wanted: Wanted,
    ) -> Result<Self> {
        let file = ParquetFile::new(bytes, name);
        let metadata = footer::read(&file).map_err(Error::input)?;

        let is_counted = |column: &NamedColumn| {
            matches!(column.content, Content::Leaf(_)) || !matches!(wanted, Wanted::AllColumns)
        };
        let all_columns = schema::named_columns(metadata.file_metadata().schema_descr());
        let (columns, left_out): (Vec<_>, Vec<_>) = all_columns.into_iter().partition(is_counted);
        let mut header = Header::new(
            Naming::Named,
            columns.iter().map(|column| column.path.clone()).collect(),
        );
        for column in &columns {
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

        let mut groups = Vec::new();
        let mut rows_before = Vec::new();
        let mut total = 0u64;
        for (group, details) in metadata.row_groups().iter().enumerate() {
            let rows = details.num_rows() as u64;
            rows_before.push(total);
            total = total.saturating_add(rows);
            if rows > 0 {
                groups.push(RowSpan {
                    group,
                    rows: 0..rows,
                });
            }
        }
        let table = Arc::new(ParquetTable {
            id,
            file,
            metadata,
            rows_before,
            max_page_bytes,
            open_chunks: Mutex::default(),
        });
        Ok(Self {
            table,
            header,
            columns,
            left_out,
            groups,
        })
    }

    fn select_one(&self, field: &Field) -> Result<Selected> {
        let (position, path) = match field {
            Field::Position(position) => (*position, None),
            Field::Within(position, path) => (*position, Some(path.as_str())),
            Field::Path(_) | Field::Row => (usize::MAX, None),
        };
        let Some(named) = self.columns.get(position) else {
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
                let keys = route.steps.iter().filter_map(|step| match step {
                    Step::Key { leaf, .. } => Some(*leaf),
                    Step::Each | Step::Index(_) => None,
                });
                (
                    [route.leaf].into_iter().chain(keys).collect(),
                    Reading::Steps(route.steps),
                )
            }
        };
        let schema = self.table.metadata.file_metadata().schema_descr();
        let wanted = |leaf| WantedColumn::new(leaf, &schema.column(leaf));
        Ok(Selected::new(
            leaves.into_iter().map(wanted).collect(),
            reading,
        ))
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

impl Opened for OpenedParquet {
    fn header(&self) -> &Header {
        &self.header
    }

    fn complete_header(&mut self) {}

    fn describe(&self) -> String {
        let metadata = &self.table.metadata;
        let rows = metadata.file_metadata().num_rows();
        format!(
            "Parquet, {} columns, {rows} rows in {} row groups",
            self.columns.len(),
            metadata.num_row_groups()
        )
    }

    fn empties_null_marker(&self) -> bool {
        false
    }

    fn any_field(&self) -> Field {
        let is_leaf = |column: &NamedColumn| matches!(column.content, Content::Leaf(_));
        let leaf = self.columns.iter().position(is_leaf);
        leaf.map_or(Field::Within(0, String::new()), Field::Position)
    }

    fn field_within(&self, column: &Field, path: &str) -> Option<Result<Field>> {
        let position = column.position()?;
        let Content::Nested { .. } = self.columns.get(position)?.content else {
            return None;
        };
        let field = Field::Within(position, path.to_owned());
        Some(self.select_one(&field).map(|_| field))
    }

    fn kind_of(&self, field: &Field) -> FieldKind {
        match self.select_one(field) {
            Ok(selected) if selected.reading != Reading::Whole => {
                selected.leaves[0].value_type.meaning.kind()
            }
            _ => FieldKind::Text,
        }
    }

    fn sample(&self, fields: &[Field], studied: &[usize]) -> Option<Box<dyn Sample + '_>> {
        let table = Arc::clone(&self.table);
        let mut sample = FirstRows {
            table,
            selected: Vec::new(),
            places: Vec::new(),
            field_count: fields.len(),
        };
        for &place in studied {
            sample.selected.push(self.select_one(&fields[place]).ok()?);
            sample.places.push(place);
        }
        if sample.selected.is_empty() {
            None
        } else {
            Some(Box::new(sample))
        }
    }

    fn skip_parts(&mut self, field: &Field, may_pass: &mut dyn FnMut(Values) -> bool) -> u64 {
        let Ok(Selected {
            leaves,
            reading: Reading::Flat,
            ..
        }) = self.select_one(field)
        else {
            return 0;
        };
        let column = &leaves[0];
        let leaf = column.leaf;
        let metadata = &self.table.metadata;
        let mut arena = Bump::new();
        let is_ruled_out = |span: &mut RowSpan| {
            let chunk = metadata.row_group(span.group).column(leaf);
            arena.reset();
            statistics::bounds(
                column.value_type,
                chunk,
                metadata.file_metadata(),
                leaf,
                &arena,
            )
            .is_some_and(|bounds| !may_pass(bounds))
        };
        self.groups
            .extract_if(.., is_ruled_out)
            .map(|span| span.rows.end)
            .sum()
    }

    fn select(
        self: Box<Self>,
        fields: &[Field],
        findings: &mut Findings,
    ) -> Result<Box<dyn Source>> {
        let selected: Vec<_> = fields
            .iter()
            .map(|field| self.select_one(field))
            .collect::<Result<_>>()?;
        if !self.left_out.is_empty() {
            let names: Vec<_> = self
                .left_out
                .iter()
                .map(|column| quoted(&column.path))
                .collect();
            let cause = format!(
                "--all-cols leaves out lists, maps and variants: {}",
                names.join(", ")
            );
            findings.add_for_file(NESTED_LEFT_OUT, self.table.id, cause);
        }
        for span in &self.groups {
            self.table
                .for_remote_chunks(span.group, &selected, Pieces::expect);
        }
        let rows: u64 = self.groups.iter().map(|span| span.rows.end).sum();
        Ok(Box::new(ParquetSource {
            has_skipped_rows: rows == 0
                || rows < self.table.metadata.file_metadata().num_rows() as u64,
            table: self.table,
            unread: Mutex::new(UnreadRows::new(self.groups, &selected)),
            selected,
        }))
    }
}
