//! A Parquet file whose footer has been read.

use roaring::RoaringTreemap;

use super::columns::Columns;
use super::field::Selected;
use super::row_groups::RowGroups;
use crate::base::error::Result;
use crate::base::findings::{FileId, Findings};
use crate::column::Values;
use crate::format::header::{Field, Header};
use crate::format::portion::{Cuts, Divider, Portion};
use crate::format::source::{FieldKind, Opened, Sample, Source, Wanted};
use crate::storage::{InputOptions, Object, Ranges};

/// A file that is ready for its fields to be picked.
pub(in crate::format) struct OpenedParquet {
    columns: Columns,
    groups: RowGroups,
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
        let groups = RowGroups::open(bytes, id, name, max_page_bytes, RoaringTreemap::new())?;
        let columns = Columns::new(groups.schema(), wanted)?;
        Ok(Self { columns, groups })
    }

    fn select_one(&self, field: &Field) -> Result<Selected> {
        Ok(self.groups.select(self.columns.locate(field)?))
    }
}

impl Opened for OpenedParquet {
    fn header(&self) -> &Header {
        &self.columns.header
    }

    fn describe(&self) -> String {
        let metadata = &self.groups.table.metadata;
        let rows = metadata.file_metadata().num_rows();
        format!(
            "Parquet, {} columns, {rows} rows in {} row groups",
            self.header().names.len(),
            metadata.num_row_groups()
        )
    }

    fn any_field(&self) -> Field {
        self.columns.any_field()
    }

    fn field_within(&self, column: &Field, path: &str) -> Option<Result<Field>> {
        self.columns.field_within(column, path)
    }

    fn kind_of(&self, field: &Field) -> FieldKind {
        self.columns.kind_of(field, self.groups.schema())
    }

    fn sample(&self, fields: &[Field], studied: &[usize]) -> Option<Box<dyn Sample + '_>> {
        self.groups
            .sample(fields, studied, |field| self.select_one(field))
    }

    fn skip_parts(&mut self, field: &Field, may_pass: &mut dyn FnMut(Values) -> bool) -> u64 {
        match self.select_one(field) {
            Ok(selected) => self.groups.skip(&selected, may_pass),
            Err(_) => 0,
        }
    }

    fn divider(&self, _: &Object, _: &InputOptions, _: Cuts) -> Result<Option<Box<dyn Divider>>> {
        Ok(Some(self.groups.divider()))
    }

    fn keep_only(&mut self, portion: &Portion, _: &Object, _: &InputOptions) -> Result<()> {
        self.groups.keep_only(portion)
    }

    fn select(
        self: Box<Self>,
        fields: &[Field],
        findings: &mut Findings,
    ) -> Result<Box<dyn Source>> {
        let selected = fields.iter().map(|field| self.select_one(field));
        let selected = selected.collect::<Result<_>>()?;
        self.columns.report_left_out(self.groups.table.id, findings);
        Ok(self.groups.into_source(selected))
    }
}
