//! The row groups of a file whose footer has been read, until they become a source.

use std::sync::{Arc, Mutex};

use bumpalo::Bump;
use parquet::schema::types::SchemaDescriptor;
use roaring::RoaringTreemap;

use super::columns::Located;
use super::divider::GroupDivider;
use super::field::{Reading, Selected};
use super::file::ParquetFile;
use super::nested::lacking_levels;
use super::page::WantedColumn;
use super::sample::FirstRows;
use super::source::{ParquetSource, ParquetTable, RowSpan, UnreadRows};
use super::{footer, statistics};
use crate::base::error::{Error, Result};
use crate::base::findings::FileId;
use crate::column::Values;
use crate::format::header::Field;
use crate::format::portion::{Divider, Portion, misfit};
use crate::format::source::{Sample, Source};
use crate::storage::{Pieces, Ranges};

pub(super) struct RowGroups {
    pub(super) table: Arc<ParquetTable>,
    /// Those that will be read.
    spans: Vec<RowSpan>,
}

impl RowGroups {
    /// `name` is what messages call the file, and `deleted` has the rows that do not count.
    pub(super) fn open(
        bytes: Ranges,
        id: FileId,
        name: &str,
        max_page_bytes: usize,
        deleted: RoaringTreemap,
    ) -> Result<Self> {
        let file = ParquetFile::new(bytes, name);
        let metadata = footer::read(&file).map_err(Error::input)?;
        let mut spans = Vec::new();
        let mut rows_before = Vec::new();
        let mut total = 0u64;
        for (group, details) in metadata.row_groups().iter().enumerate() {
            let rows = details.num_rows() as u64;
            rows_before.push(total);
            total = total.saturating_add(rows);
            if rows > 0 {
                spans.push(RowSpan {
                    group,
                    rows: 0..rows,
                });
            }
        }
        if deleted.max().is_some_and(|last| last >= total) {
            return Err(Error::input(
                "its deletion vector names a row that it does not have",
            ));
        }
        let table = Arc::new(ParquetTable {
            id,
            file,
            metadata,
            rows_before,
            deleted,
            max_page_bytes,
            open_chunks: Mutex::default(),
        });
        Ok(Self { table, spans })
    }

    pub(super) fn schema(&self) -> &SchemaDescriptor {
        self.table.metadata.file_metadata().schema_descr()
    }

    pub(super) fn select(&self, located: Located) -> Selected {
        let leaves = located.leaves.iter().copied();
        let wanted = |leaf| WantedColumn::new(leaf, &self.schema().column(leaf));
        let mut selected = Selected::new(leaves.clone().map(wanted).collect(), located.reading);
        if selected.reading == Reading::Whole {
            selected.lacking_levels = leaves
                .map(|leaf| lacking_levels(self.schema(), leaf))
                .collect();
        }
        selected
    }

    /// See [`Opened::sample`](crate::format::Opened::sample).
    pub(super) fn sample(
        &self,
        fields: &[Field],
        studied: &[usize],
        select: impl Fn(&Field) -> Result<Selected>,
    ) -> Option<Box<dyn Sample>> {
        if studied.is_empty() {
            return None;
        }
        let selected = studied.iter().map(|&place| select(&fields[place]));
        Some(Box::new(FirstRows {
            table: Arc::clone(&self.table),
            selected: selected.collect::<Result<_>>().ok()?,
            places: studied.to_vec(),
            field_count: fields.len(),
        }))
    }

    /// See [`Opened::skip_parts`](crate::format::Opened::skip_parts).
    pub(super) fn skip(
        &mut self,
        selected: &Selected,
        may_pass: &mut dyn FnMut(Values) -> bool,
    ) -> u64 {
        let Some(column) = selected.plain_leaf() else {
            return 0;
        };
        let metadata = &self.table.metadata;
        let mut arena = Bump::new();
        let is_ruled_out = |span: &mut RowSpan| {
            let chunk = metadata.row_group(span.group).column(column.leaf);
            arena.reset();
            statistics::bounds(
                column.value_type,
                chunk,
                metadata.file_metadata(),
                column.leaf,
                &arena,
            )
            .is_some_and(|bounds| !may_pass(bounds))
        };
        let skipped = self.spans.extract_if(.., is_ruled_out);
        skipped.map(|span| self.table.live_rows(&span)).sum()
    }

    pub(super) fn divider(&self) -> Box<dyn Divider> {
        let mut rows = vec![0; self.table.metadata.num_row_groups()];
        for span in &self.spans {
            rows[span.group] = span.rows.end;
        }
        Box::new(GroupDivider::new(&rows))
    }

    /// See [`Opened::keep_only`](crate::format::Opened::keep_only).
    pub(super) fn keep_only(&mut self, portion: &Portion) -> Result<()> {
        match portion {
            Portion::RowGroups(groups) if groups.end <= self.table.metadata.num_row_groups() => {
                self.spans.retain(|span| groups.contains(&span.group));
                Ok(())
            }
            _ => Err(misfit()),
        }
    }

    pub(super) fn into_source(self, selected: Vec<Selected>) -> Box<dyn Source> {
        for span in &self.spans {
            self.table
                .for_remote_chunks(span.group, &selected, Pieces::expect);
        }
        let rows: u64 = self.spans.iter().map(|span| span.rows.end).sum();
        Box::new(ParquetSource {
            has_skipped_rows: rows == 0
                || rows < self.table.metadata.file_metadata().num_rows() as u64,
            table: self.table,
            unread: Mutex::new(UnreadRows::new(self.spans, &selected)),
            selected,
        })
    }
}
