//! A file of a table, whose header is the table's.

use std::cell::OnceCell;
use std::io::{self, ErrorKind};
use std::sync::Arc;

use bumpalo::Bump;
use serde_json::Value;

use super::deletions::DeletionVector;
use super::leaf_map::LeafMap;
use super::statistics;
use super::table_file::TableFile;
use crate::base::error::{Error, Result, unreadable};
use crate::base::findings::{FileId, Findings};
use crate::base::partition::Budget;
use crate::column::Values;
use crate::format::header::{Field, Header};
use crate::format::options::ReadOptions;
use crate::format::parquet::columns::Columns;
use crate::format::parquet::field::Selected;
use crate::format::parquet::row_groups::RowGroups;
use crate::format::portion::{Cuts, Divider, Portion};
use crate::format::source::{FieldKind, Opened, Progress, Reader, Sample, Sink, Source, Wanted};
use crate::storage::{InputOptions, Object, Unpacked};

pub(in crate::format) struct OpenedTableFile<'o> {
    object: Object,
    id: FileId,
    file: Arc<TableFile>,
    columns: Columns,
    options: &'o ReadOptions,
    is_skipped: bool,
    /// It is read when it is first needed.
    footer: OnceCell<Result<Footer>>,
}

struct Footer {
    groups: RowGroups,
    leaves: LeafMap,
}

impl<'o> OpenedTableFile<'o> {
    pub(in crate::format) fn new(
        object: &Object,
        id: FileId,
        file: Arc<TableFile>,
        options: &'o ReadOptions,
        wanted: Wanted,
    ) -> Result<Self> {
        let schema = &file.schema;
        let mut columns = Columns::new(&schema.logical, wanted)?;
        columns.header.partitions = schema
            .partitions
            .iter()
            .map(|&leaf| schema.name(leaf).to_owned())
            .collect();
        Ok(Self {
            object: object.clone(),
            id,
            is_skipped: !file.exists,
            file,
            columns,
            options,
            footer: OnceCell::new(),
        })
    }

    fn footer(&self) -> Result<&Footer> {
        self.footer
            .get_or_init(|| self.read_footer())
            .as_ref()
            .map_err(Error::clone)
    }

    fn read_footer(&self) -> Result<Footer> {
        let explain = |cause: io::Error| match cause.kind() {
            ErrorKind::NotFound => {
                Error::input(format!("{cause}, though the table's log lists it"))
            }
            _ => unreadable(cause),
        };
        let options = self.options;
        let unpacked = Unpacked::open(&self.object, &options.input).map_err(explain)?;
        let bytes = unpacked.into_ranges(&options.temp_dir).map_err(explain)?;
        let deleted = self.file.deletions.as_ref().map(DeletionVector::read);
        let deleted = deleted
            .transpose()
            .map_err(Error::input)?
            .unwrap_or_default();
        let groups = RowGroups::open(
            bytes,
            self.id,
            &self.object.name(),
            options.text.max_record_bytes,
            deleted,
        )?;
        let leaves = LeafMap::new(&self.file, groups.schema())?;
        Ok(Footer { groups, leaves })
    }

    fn select_one(&self, field: &Field) -> Result<Selected> {
        let wanted = self.columns.locate(field)?;
        let footer = self.footer()?;
        footer.leaves.select(wanted, &self.file, &footer.groups)
    }
}

impl Opened for OpenedTableFile<'_> {
    fn header(&self) -> &Header {
        &self.columns.header
    }

    fn describe(&self) -> String {
        let columns = self.header().names.len();
        match &self.file.deletions {
            Some(vector) => format!(
                "in a Delta table, {columns} columns, {} deleted rows",
                vector.cardinality
            ),
            None => format!("in a Delta table, {columns} columns"),
        }
    }

    fn any_field(&self) -> Field {
        self.columns.any_field()
    }

    fn field_within(&self, column: &Field, path: &str) -> Option<Result<Field>> {
        self.columns.field_within(column, path)
    }

    fn kind_of(&self, field: &Field) -> FieldKind {
        self.columns.kind_of(field, &self.file.schema.logical)
    }

    fn sample(&self, fields: &[Field], studied: &[usize]) -> Option<Box<dyn Sample + '_>> {
        // Advice asks with no columns, which is not worth the footer.
        if self.is_skipped || studied.is_empty() {
            return None;
        }
        self.footer()
            .ok()?
            .groups
            .sample(fields, studied, |field| self.select_one(field))
    }

    fn skip_unread(&mut self, field: &Field, may_pass: &mut dyn FnMut(Values) -> bool) -> u64 {
        if self.is_skipped {
            return 0;
        }
        let Some(text) = &self.file.statistics else {
            return 0;
        };
        let Some(leaf) = self.columns.flat_leaf(field) else {
            return 0;
        };
        let statistics: Value = serde_json::from_str(text).unwrap_or_default();
        let arena = Bump::new();
        if statistics::bounds(&statistics, &self.file.schema, leaf, &arena).is_none_or(may_pass) {
            return 0;
        }
        self.is_skipped = true;
        let deleted = self
            .file
            .deletions
            .as_ref()
            .map_or(0, |vector| vector.cardinality);
        statistics["numRecords"]
            .as_u64()
            .unwrap_or(0)
            .saturating_sub(deleted)
    }

    fn skip_parts(&mut self, field: &Field, may_pass: &mut dyn FnMut(Values) -> bool) -> u64 {
        if self.is_skipped {
            return 0;
        }
        match (self.select_one(field), self.footer.get_mut()) {
            (Ok(selected), Some(Ok(footer))) => footer.groups.skip(&selected, may_pass),
            _ => 0,
        }
    }

    fn divider(&self, _: &Object, _: &InputOptions, _: Cuts) -> Result<Option<Box<dyn Divider>>> {
        Ok(Some(self.footer()?.groups.divider()))
    }

    fn keep_only(&mut self, portion: &Portion, _: &Object, _: &InputOptions) -> Result<()> {
        let mut footer = self.footer.take().unwrap_or_else(|| self.read_footer())?;
        footer.groups.keep_only(portion)?;
        self.footer = Ok(footer).into();
        Ok(())
    }

    fn select(
        mut self: Box<Self>,
        fields: &[Field],
        findings: &mut Findings,
    ) -> Result<Box<dyn Source>> {
        self.columns.report_left_out(self.id, findings);
        if self.is_skipped {
            for field in fields {
                self.columns.locate(field)?;
            }
            return Ok(Box::new(NoRows));
        }
        let selected = fields.iter().map(|field| self.select_one(field));
        let selected = selected.collect::<Result<_>>()?;
        let footer = self.footer.take().unwrap_or_else(|| self.read_footer())?;
        Ok(footer.groups.into_source(selected))
    }
}

/// The source of a file that is skipped.
struct NoRows;

impl Source for NoRows {
    fn reader<'s>(&'s self, _: &'s Budget) -> Box<dyn Reader + 's> {
        Box::new(Self)
    }

    fn finish(&self, _: &mut Findings) {}

    fn has_seen(&self, _: usize) -> bool {
        true
    }
}

impl Reader for NoRows {
    fn read(&mut self, _: &mut Findings, _: &mut dyn Sink) -> Result<Progress> {
        Ok(Progress::Exhausted)
    }
}
