//! Makes a splitter of a format's parser of lines.

use bumpalo::Bump;

use crate::base::error::{Result, quoted};
use crate::base::findings::{Findings, Kind};
use crate::column::{Cell, Recorder};
use crate::format::header::{Field, Header, Naming};
use crate::format::source::Sink;
use crate::format::text::layout::{Layout, Probe, Records, Splitter};
use crate::format::text::line_splitter::{Line, LineSplitter, Parsed};

/// Cuts the wanted cells out of a log's lines. All workers share it.
pub(super) trait Parser: Send + Sync + 'static {
    /// A worker's buffers, which it reuses from line to line.
    type Scratch: Default;

    fn parse<'a>(
        &self,
        line: &Line<'a>,
        cells: &mut [Cell<'a>],
        scratch: &mut Self::Scratch,
        recorder: &mut Recorder,
    ) -> Parsed;

    /// Whether any row has had the wanted field at this index.
    fn has_seen(&self, _field: usize) -> bool {
        true
    }
}

/// The layout of a log whose parser `make_parser` makes for the wanted fields.
pub(super) fn layout_of<P: Parser>(
    probe: &Probe,
    description: &str,
    header: Header,
    make_parser: impl Fn(&[Field]) -> P + 'static,
) -> Layout {
    let lines = LineSplitter::new(probe);
    Layout::of_lines(probe, description, header, move |fields| LogSplitter {
        lines,
        width: fields.len(),
        parser: make_parser(fields),
    })
}

/// The header of a format that always has these columns.
pub(super) fn fixed_header<'n>(names: impl IntoIterator<Item = &'n str>) -> Header {
    let names = names.into_iter().map(str::to_owned).collect();
    Header::new(Naming::Named, names)
}

/// Records that `line` is a bad row.
#[cold]
pub(super) fn reject(
    line: &Line,
    cause: impl std::fmt::Display,
    recorder: &mut Recorder,
) -> Parsed {
    recorder.add(Kind::BAD_ROW, line.id, || {
        format!("{cause}: {}", quoted(line.text))
    });
    Parsed::Skipped
}

/// Has a parser take each line.
struct LogSplitter<P> {
    lines: LineSplitter,
    /// How many fields are wanted.
    width: usize,
    parser: P,
}

impl<P: Parser> Splitter for LogSplitter<P> {
    fn split(
        &self,
        records: Records,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let mut scratch = P::Scratch::default();
        self.lines.split(
            records,
            self.width,
            arena,
            findings,
            sink,
            |line, cells, recorder| self.parser.parse(&line, cells, &mut scratch, recorder),
        )
    }

    fn has_seen(&self, field: usize) -> bool {
        self.parser.has_seen(field)
    }
}
