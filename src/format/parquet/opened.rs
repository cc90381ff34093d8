//! A Parquet file whose footer has been read.

use std::sync::{Arc, Mutex};

use bumpalo::Bump;

use super::file::ParquetFile;
use super::guard::Guard;
use super::page::WantedColumn;
use super::sample::FirstRows;
use super::schema::{self, Content, NamedColumn, StoredType};
use super::source::{ParquetSource, ParquetTable, RowSpan, Selected, UnreadRows};
use super::{footer, statistics};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{FileId, Findings, Kind};
use crate::column::Values;
use crate::format::header::{Field, Header, Naming};
use crate::format::source::{FieldKind, Opened, Sample, Source, Wanted};
use crate::storage::Ranges;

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
        let file = ParquetFile {
            bytes,
            guard: Guard::new(name),
        };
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
            if let Content::Nested(type_name) = column.content {
                let reason = refusal(column, type_name);
                header.unreadable.insert(column.path.clone(), reason);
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
        let Some(named) = field
            .position()
            .and_then(|position| self.columns.get(position))
        else {
            return Err(Error::input("the Parquet file has no columns"));
        };
        let leaf = match named.content {
            Content::Leaf(leaf) => leaf,
            Content::Nested(type_name) => return Err(Error::input(refusal(named, type_name))),
        };
        let descriptor = self
            .table
            .metadata
            .file_metadata()
            .schema_descr()
            .column(leaf);
        let value_type = StoredType::of(&descriptor);

        Ok(Selected {
            leaf,
            column: WantedColumn {
                descriptor,
                value_type,
            },
        })
    }
}

fn refusal(column: &NamedColumn, type_name: &str) -> String {
    format!(
        "column {} is a {type_name}; only one plain value in each row can be read",
        quoted(&column.path)
    )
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
        Field::Position(self.columns.iter().position(is_leaf).unwrap_or(0))
    }

    fn kind_of(&self, field: &Field) -> FieldKind {
        let selected = self.select_one(field);
        selected.map_or(FieldKind::Text, |selected| {
            selected.column.value_type.meaning.kind()
        })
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
        let Ok(Selected { leaf, column }) = self.select_one(field) else {
            return 0;
        };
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
        let selected = fields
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
        Ok(Box::new(ParquetSource {
            table: self.table,
            selected,
            unread: Mutex::new(UnreadRows::new(self.groups)),
        }))
    }
}
