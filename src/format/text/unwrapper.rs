//! Takes the envelopes off each line, and gives the rest to the parser of the format inside.

use super::envelope::{Contents, Envelope};
use super::layout::{FieldAddress, Layout, Probe, Records};
use super::line_splitter::{Line, LineParser, ParseLine, Parsed, layout_of};
use crate::base::findings::{FileFinding, Kind};
use crate::column::{Cell, Recorder};
use crate::format::header::{Header, Naming};

const HIDDEN_COLUMN: Kind = Kind::note("hidden column", "files");

/// Like [`layout_of`], for a format whose lines may be in the probe's envelopes. Their columns are
/// added to the `header`.
pub(crate) fn wrappable_layout<A: FieldAddress, P: LineParser>(
    probe: &Probe,
    description: &str,
    mut header: Header,
    make_parser: impl Fn(Vec<A>) -> P + 'static,
) -> Layout {
    if probe.envelopes.is_empty() {
        return layout_of(probe, description, header, make_parser);
    }
    let envelopes = probe.envelopes.to_vec();
    let mut description = description.to_owned();
    for envelope in envelopes.iter().rev() {
        description = format!("{description} in {}", envelope.name);
    }
    let outer = outer_columns(&envelopes, &header.names);
    let finding = describe_hidden_column(probe, &header);
    let inner_names = header.names.len();
    header
        .names
        .extend(outer.iter().map(|column| column.name.to_owned()));

    let make_unwrapper = move |addresses: Vec<A>| {
        let mut inner_addresses = Vec::new();
        let mut sources = Vec::new();
        for address in addresses {
            let mut columns = (inner_names..).zip(&outer);
            match columns.find(|(position, column)| address.means(*position, column.name)) {
                Some((_, &column)) => sources.push(CellSource::Outer(column)),
                None => {
                    sources.push(CellSource::Inner(inner_addresses.len()));
                    inner_addresses.push(address);
                }
            }
        }
        Unwrapper {
            envelopes: envelopes.clone(),
            sources,
            inner: make_parser(inner_addresses),
        }
    };
    let mut layout = layout_of(probe, &description, header, make_unwrapper);
    layout.findings.extend(finding);
    layout
}

/// A note if the query names a key that hides a column of an envelope. Few lines may have that key.
fn describe_hidden_column(probe: &Probe, inner: &Header) -> Option<FileFinding> {
    if inner.naming != Naming::AnyPath {
        return None;
    }
    let is_key = |name: &str| inner.names.iter().any(|key| key == name);
    let mut outer_names = probe.envelopes.iter().flat_map(|envelope| envelope.columns);
    let name = outer_names.find(|name| is_key(name) && probe.wanted.has_name(name))?;
    let cause =
        format!("'{name}' is the key in the messages, and not the column of the lines around them");
    Some(FileFinding::new(HIDDEN_COLUMN, cause))
}

/// A column of one of the envelopes around a line.
#[derive(Clone, Copy)]
struct OuterColumn {
    name: &'static str,
    /// 0 is the outermost envelope.
    depth: usize,
    index: usize,
}

/// The columns of `envelopes` whose names are not `taken`. Of two with one name, the inner wins.
fn outer_columns(envelopes: &[&Envelope], taken: &[String]) -> Vec<OuterColumn> {
    let mut columns: Vec<OuterColumn> = Vec::new();
    for (depth, envelope) in envelopes.iter().enumerate().rev() {
        for (index, &name) in envelope.columns.iter().enumerate() {
            let is_taken = taken.iter().any(|known| known == name)
                || columns.iter().any(|known| known.name == name);
            if !is_taken {
                columns.push(OuterColumn { name, depth, index });
            }
        }
    }
    columns
}

/// Where a wanted cell comes from.
#[derive(Clone, Copy)]
enum CellSource {
    /// An index into the inner parser's cells.
    Inner(usize),
    Outer(OuterColumn),
}

/// Has `inner` parse what is left of each line. A line without an envelope is left whole.
struct Unwrapper<P> {
    /// From the outermost in.
    envelopes: Vec<&'static Envelope>,
    /// One for each wanted field.
    sources: Vec<CellSource>,
    inner: P,
}

impl<P> Unwrapper<P> {
    /// Sets the cells that come from envelopes, and returns the line inside. `None` if that is only
    /// a part of one.
    fn unwrap<'a>(&self, line: &Line<'a>, cells: &mut [Cell<'a>]) -> Option<&'a [u8]> {
        let mut text = line.text;
        for (depth, envelope) in self.envelopes.iter().enumerate() {
            let contents = (envelope.open)(text, line.arena).unwrap_or(Contents::new([], text));
            if contents.is_partial {
                return None;
            }
            for (cell, source) in cells.iter_mut().zip(&self.sources) {
                if let CellSource::Outer(column) = source
                    && column.depth == depth
                {
                    *cell = contents.cells[column.index];
                }
            }
            text = contents.line;
        }
        Some(text)
    }
}

impl<P: LineParser> LineParser for Unwrapper<P> {
    fn start(&self, records: Records) -> impl ParseLine {
        let mut parse_inner = self.inner.start(records);
        let is_inner = |source: &&CellSource| matches!(source, CellSource::Inner(_));
        let inner_width = self.sources.iter().filter(is_inner).count();
        move |line, cells, recorder| {
            let Some(text) = self.unwrap(line, cells) else {
                return reject_partial(line, recorder);
            };
            if text.trim_ascii().is_empty() {
                return Parsed::Skipped;
            }
            let inner_line = Line {
                text,
                onward: text,
                ..*line
            };
            let inner_cells = line.arena.alloc_slice_fill_default(inner_width);
            let parsed = parse_inner(&inner_line, inner_cells, recorder);
            for (cell, source) in cells.iter_mut().zip(&self.sources) {
                if let CellSource::Inner(index) = *source {
                    *cell = inner_cells[index];
                }
            }
            parsed
        }
    }

    fn has_seen(&self, field: usize) -> bool {
        match self.sources[field] {
            CellSource::Inner(index) => self.inner.has_seen(index),
            CellSource::Outer(_) => true,
        }
    }
}

#[cold]
fn reject_partial(line: &Line, recorder: &mut Recorder) -> Parsed {
    recorder.add(Kind::BAD_ROW, line.id, || {
        "the container runtime has cut a long line into pieces; `docker logs` and `kubectl logs` join them"
            .to_owned()
    });
    Parsed::Skipped
}
