//! Adds the columns that are not in a file's rows: those of its path, and those that it lacks under
//! `--allow-missing`. Each has one value for the whole file, so it is a dictionary of one entry.

use std::ops::Deref;

use bumpalo::Bump;

use super::header::{Field, Header};
use super::source::{
    Bounds, CellEnds, Extent, FieldRequest, Opened, Progress, Reader, Sample, Sink, Source,
};
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::column::{Batch, Column, Dictionary, Recorder, TextColumn};

/// A column with one value for a whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PathColumn {
    pub(crate) name: String,
    pub(crate) value: Vec<u8>,
}

/// A file of any kind, with those columns.
pub(crate) struct OutsideColumns<'o> {
    file: Box<dyn Opened + 'o>,
    header: Header,
    path_columns: Vec<PathColumn>,
}

/// Where the cells of a requested field come from.
#[derive(Clone)]
enum Supply {
    /// The field at this index among those that are requested of the file.
    Rows(usize),
    Path(Vec<u8>),
    Missing,
}

/// The requested fields, sorted by where they come from.
struct Division {
    supplies: Vec<Supply>,
    /// What is requested of the file. It is never empty, so that the file has rows to give.
    own_fields: Vec<FieldRequest>,
}

impl<'o> OutsideColumns<'o> {
    pub(crate) fn new(
        file: Box<dyn Opened + 'o>,
        path_columns: Vec<PathColumn>,
        allows_missing: bool,
    ) -> Self {
        let header = Header {
            path_names: path_columns
                .iter()
                .map(|column| column.name.clone())
                .collect(),
            allows_missing,
            ..file.header().clone()
        };
        Self {
            file,
            header,
            path_columns,
        }
    }

    /// `None` if all fields are in the rows.
    fn divide(&self, fields: &[FieldRequest]) -> Option<Division> {
        let mut supplies = Vec::new();
        let mut own_fields = Vec::new();
        for request in fields {
            let Field::Outside(name) = &request.field else {
                supplies.push(Supply::Rows(own_fields.len()));
                own_fields.push(request.clone());
                continue;
            };
            supplies.push(
                match self.path_columns.iter().find(|column| column.name == *name) {
                    Some(column) => Supply::Path(column.value.clone()),
                    None => Supply::Missing,
                },
            );
        }
        if own_fields.len() == fields.len() {
            return None;
        }
        if own_fields.is_empty() {
            own_fields.push(FieldRequest {
                field: self.file.any_field(),
                is_time: false,
            });
        }
        Some(Division {
            supplies,
            own_fields,
        })
    }
}

impl Opened for OutsideColumns<'_> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn complete_header(&mut self) {
        self.file.complete_header();
        self.header.names.clone_from(&self.file.header().names);
    }

    fn describe(&self) -> String {
        self.file.describe()
    }

    fn empties_null_marker(&self) -> bool {
        self.file.empties_null_marker()
    }

    fn has_typed_numbers(&self, field: &Field) -> bool {
        !matches!(field, Field::Outside(_)) && self.file.has_typed_numbers(field)
    }

    fn sample(&self, fields: &[FieldRequest], studied: &[usize]) -> Option<Box<dyn Sample + '_>> {
        let Some(Division {
            supplies,
            own_fields,
        }) = self.divide(fields)
        else {
            return self.file.sample(fields, studied);
        };
        let mut own_studied = Vec::new();
        for &field in studied {
            if let Supply::Rows(index) = supplies[field] {
                own_studied.push(index);
            }
        }
        let rows = if own_studied.is_empty() {
            None
        } else {
            self.file.sample(&own_fields, &own_studied)
        };
        Some(Box::new(WidenedSample { rows, supplies }))
    }

    fn skip_parts(
        &mut self,
        field: &FieldRequest,
        may_pass: &mut dyn FnMut(&Bounds) -> bool,
    ) -> u64 {
        match field.field {
            Field::Outside(_) => 0,
            _ => self.file.skip_parts(field, may_pass),
        }
    }

    fn select(
        self: Box<Self>,
        fields: &[FieldRequest],
        findings: &mut Findings,
    ) -> Result<Box<dyn Source>> {
        let Some(Division {
            supplies,
            own_fields,
        }) = self.divide(fields)
        else {
            return self.file.select(fields, findings);
        };
        let dictionaries = supplies.iter().map(Supply::dictionary).collect();
        let rows = self.file.select(&own_fields, findings)?;
        Ok(Box::new(WidenedSource {
            rows,
            supplies,
            dictionaries,
        }))
    }
}

impl Supply {
    /// The value of every row, unless the rows have their own.
    fn value(&self) -> Option<&[u8]> {
        match self {
            Self::Rows(_) => None,
            Self::Path(value) => Some(value),
            Self::Missing => Some(&[]),
        }
    }

    fn dictionary(&self) -> Option<Dictionary> {
        let value = self.value()?;
        let mut dictionary = Dictionary::with_capacity(1, value.len());
        dictionary.push(value);
        Some(dictionary)
    }
}

/// The file's rows with the further columns among theirs.
struct WidenedSource {
    rows: Box<dyn Source>,
    supplies: Vec<Supply>,
    /// For each field that is not in the rows, its one value.
    dictionaries: Vec<Option<Dictionary>>,
}

/// One worker's way into a [`WidenedSource`].
struct WidenedReader<'s> {
    rows: Box<dyn Reader + 's>,
    dictionaries: &'s [Option<Dictionary>],
}

impl Source for WidenedSource {
    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(WidenedReader {
            rows: self.rows.reader(),
            dictionaries: &self.dictionaries,
        })
    }

    fn finish(&self, findings: &mut Findings) {
        self.rows.finish(findings);
    }

    fn has_seen(&self, field: usize) -> bool {
        match self.supplies[field] {
            Supply::Rows(index) => self.rows.has_seen(index),
            Supply::Path(_) => true,
            Supply::Missing => false,
        }
    }
}

impl Reader for WidenedReader<'_> {
    fn read(&mut self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<Progress> {
        let mut widen = |rows: Batch, recorder: &mut Recorder| {
            let arena = rows.arena;
            let mut own_columns = rows.columns.into_iter();
            let mut columns = Vec::with_capacity(self.dictionaries.len());
            for dictionary in self.dictionaries {
                columns.extend(match dictionary {
                    Some(dictionary) => Some(Column::Dictionary {
                        codes: arena.alloc_slice_fill_copy(rows.ids.len(), 0),
                        dictionary,
                    }),
                    None => own_columns.next().map(|column| column.borrowed(arena)),
                });
            }
            let widened = Batch {
                ids: rows.ids,
                columns,
                text: rows.text,
                may_have_invalid_text: rows.may_have_invalid_text,
                arena,
            };
            sink(widened, recorder)
        };
        self.rows.read(findings, &mut widen)
    }
}

/// One row with the values of the further columns, and then the file's rows with none of them.
struct WidenedSample<S> {
    /// `None` if nothing is to be learnt from them.
    rows: Option<S>,
    supplies: Vec<Supply>,
}

impl<S> WidenedSample<S> {
    fn read_outside_row(&self, visit: &mut dyn FnMut(&Batch)) {
        let arena = &Bump::new();
        let cell_of =
            |supply: &'_ Supply| &*arena.alloc_slice_copy(supply.value().unwrap_or_default());
        let columns = self
            .supplies
            .iter()
            .map(|supply| Column::Text(TextColumn::new(arena.alloc([cell_of(supply)]))));
        visit(&Batch {
            ids: &mut [0],
            columns: columns.collect(),
            text: &[],
            may_have_invalid_text: false,
            arena,
        });
    }

    fn widen<'a>(&self, rows: &Batch<'a>) -> Batch<'a> {
        let arena = rows.arena;
        let mut columns = Vec::new();
        for supply in &self.supplies {
            let cell_in = |row| match *supply {
                Supply::Rows(index) => rows.columns[index].cell(row),
                Supply::Path(_) | Supply::Missing => &[],
            };
            columns.push(Column::Text(TextColumn::new(
                arena.alloc_slice_fill_with(rows.len(), cell_in),
            )));
        }
        Batch {
            ids: arena.alloc_slice_copy(rows.ids),
            columns,
            ..*rows
        }
    }
}

impl<S: Deref<Target: Sample>> Sample for WidenedSample<S> {
    fn read(&self, extent: Extent, visit: &mut dyn FnMut(&Batch)) {
        self.read_outside_row(visit);
        if let Some(sample) = &self.rows {
            sample.read(extent, &mut |rows| visit(&self.widen(rows)));
        }
    }

    fn is_short(&self) -> bool {
        self.rows.as_ref().is_none_or(|rows| rows.is_short())
    }

    fn is_complete(&self) -> bool {
        self.rows.as_ref().is_none_or(|rows| rows.is_complete())
    }

    fn cell_ends(&self) -> CellEnds<'_> {
        self.rows
            .as_ref()
            .map_or(CellEnds::Exact, |rows| rows.cell_ends())
    }

    fn may_hold(&self, byte: u8) -> bool {
        self.rows.as_ref().is_some_and(|rows| rows.may_hold(byte))
    }

    fn may_hold_comma_in_number(&self) -> bool {
        self.rows
            .as_ref()
            .is_some_and(|rows| rows.may_hold_comma_in_number())
    }

    fn to_owned(&self) -> Box<dyn Sample + Send + Sync> {
        Box::new(WidenedSample {
            rows: self.rows.as_ref().map(|rows| Sample::to_owned(&**rows)),
            supplies: self.supplies.clone(),
        })
    }
}
