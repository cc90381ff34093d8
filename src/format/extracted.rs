//! Adds the column of one `--extract`, whose cells are parts of another column's.

use std::ops::Deref;

use regex::bytes::{CaptureLocations, Regex};

use super::header::{ExtractedName, Field, Header};
use super::source::{
    Bounds, CellEnds, Extent, FieldRequest, Opened, Progress, Reader, Sample, Sink, Source,
};
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::column::{Batch, Cell, CellMap, Recorder};

/// A file of any kind, with that column.
pub(crate) struct ExtractedColumn<'o> {
    file: Box<dyn Opened + 'o>,
    header: Header,
    field: Field,
    source: Field,
    pattern: Pattern,
}

/// How a part is found in a cell.
#[derive(Clone)]
pub(crate) struct Pattern {
    pub(crate) regex: Regex,
    /// What is done to the cell first.
    pub(crate) prepare: Option<CellMap>,
}

/// Cuts the parts out of some columns.
#[derive(Clone)]
struct Cutter {
    pattern: Pattern,
    /// The indexes of the columns.
    columns: Vec<usize>,
}

impl<'o> ExtractedColumn<'o> {
    pub(crate) fn new(
        file: Box<dyn Opened + 'o>,
        name: &str,
        source: Field,
        pattern: Pattern,
    ) -> Self {
        let mut header = file.header().clone();
        header.path_names.push(name.to_owned());
        header.extracted.push(ExtractedName {
            name: name.to_owned(),
            source: header.name_of(&source),
        });
        Self {
            file,
            header,
            field: Field::Outside(name.to_owned()),
            source,
            pattern,
        }
    }

    /// What to request of the file, which has the source in the place of the new column.
    fn translate(&self, fields: &[FieldRequest]) -> (Vec<FieldRequest>, Cutter) {
        let mut own_fields = fields.to_vec();
        let mut columns = Vec::new();
        for (column, request) in own_fields.iter_mut().enumerate() {
            if request.field == self.field {
                request.field = self.source.clone();
                request.is_time = false;
                columns.push(column);
            }
        }
        let pattern = self.pattern.clone();
        (own_fields, Cutter { pattern, columns })
    }
}

impl Cutter {
    fn cut(&self, rows: &mut Batch) {
        let mut groups = self.pattern.regex.capture_locations();
        for &column in &self.columns {
            let Some(text) = rows.columns[column].make_text(rows.arena) else {
                continue;
            };
            text.has_plain_ends = false;
            for cell in text.cells.iter_mut() {
                if let Some(prepare) = &self.pattern.prepare {
                    *cell = prepare(cell, rows.arena);
                }
                *cell = self.part_of(cell, &mut groups).unwrap_or_default();
            }
        }
    }

    /// The first group, or the whole match if the pattern has none.
    #[inline]
    fn part_of<'a>(&self, cell: Cell<'a>, groups: &mut CaptureLocations) -> Option<Cell<'a>> {
        if groups.len() == 1 {
            return Some(self.pattern.regex.find(cell)?.as_bytes());
        }
        self.pattern.regex.captures_read(groups, cell)?;
        let (start, end) = groups.get(1)?;
        Some(&cell[start..end])
    }
}

impl Opened for ExtractedColumn<'_> {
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
        *field != self.field && self.file.has_typed_numbers(field)
    }

    fn sample(&self, fields: &[FieldRequest], studied: &[usize]) -> Option<Box<dyn Sample + '_>> {
        let (own_fields, cutter) = self.translate(fields);
        let rows = self.file.sample(&own_fields, studied)?;
        Some(Box::new(CutSample { rows, cutter }))
    }

    fn skip_parts(
        &mut self,
        field: &FieldRequest,
        may_pass: &mut dyn FnMut(&Bounds) -> bool,
    ) -> u64 {
        if field.field == self.field {
            return 0;
        }
        self.file.skip_parts(field, may_pass)
    }

    fn select(
        self: Box<Self>,
        fields: &[FieldRequest],
        findings: &mut Findings,
    ) -> Result<Box<dyn Source>> {
        let (own_fields, cutter) = self.translate(fields);
        let rows = self.file.select(&own_fields, findings)?;
        Ok(Box::new(CutSource { rows, cutter }))
    }
}

/// The file's rows, with the parts cut out.
struct CutSource {
    rows: Box<dyn Source>,
    cutter: Cutter,
}

/// One worker's way into a [`CutSource`].
struct CutReader<'s> {
    rows: Box<dyn Reader + 's>,
    /// A copy, since a regex is fastest with one for each thread.
    cutter: Cutter,
}

impl Source for CutSource {
    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(CutReader {
            rows: self.rows.reader(),
            cutter: self.cutter.clone(),
        })
    }

    fn finish(&self, findings: &mut Findings) {
        self.rows.finish(findings);
    }

    fn has_seen(&self, field: usize) -> bool {
        self.rows.has_seen(field)
    }
}

impl Reader for CutReader<'_> {
    fn read(&mut self, findings: &mut Findings, sink: &mut dyn Sink) -> Result<Progress> {
        let mut cut = |mut rows: Batch, recorder: &mut Recorder| {
            self.cutter.cut(&mut rows);
            sink(rows, recorder)
        };
        self.rows.read(findings, &mut cut)
    }
}

/// The file's first rows, with the parts cut out.
struct CutSample<S> {
    rows: S,
    cutter: Cutter,
}

impl<S: Deref<Target: Sample>> Sample for CutSample<S> {
    fn read(&self, extent: Extent, visit: &mut dyn FnMut(&Batch)) {
        self.rows.read(extent, &mut |rows| {
            let mut copy = rows.duplicate();
            self.cutter.cut(&mut copy);
            visit(&copy);
        });
    }

    fn is_short(&self) -> bool {
        self.rows.is_short()
    }

    fn is_complete(&self) -> bool {
        self.rows.is_complete()
    }

    fn cell_ends(&self) -> CellEnds<'_> {
        self.rows.cell_ends()
    }

    fn may_hold(&self, byte: u8) -> bool {
        self.rows.may_hold(byte)
    }

    fn may_hold_comma_in_number(&self) -> bool {
        self.rows.may_hold_comma_in_number()
    }

    fn to_owned(&self) -> Box<dyn Sample + Send + Sync> {
        Box::new(CutSample {
            rows: Sample::to_owned(&*self.rows),
            cutter: self.cutter.clone(),
        })
    }
}
