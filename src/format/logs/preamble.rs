//! The directives at the top of a W3C or Zeek log: lines that start with `#`, of which one names
//! the fields.
//!
//! They come again after a restart, or where logs were joined. Workers read the rows below at the
//! same time as those above, so a directive that would change how rows are read ends the run.

use super::recognition::whole_lines;
use super::syntax::reject;
use crate::base::findings::{FileFinding, Kind};
use crate::column::Recorder;
use crate::format::header::Header;
use crate::format::text::Options;
use crate::format::text::layout::{Layout, Probe};
use crate::format::text::line_splitter::{Line, LineParser, Parsed, layout_of};
use crate::format::text::lines::{SampleLine, each_line, is_blank, without_byte_order_mark};

/// The directives above the first row.
pub(super) struct Preamble<'a> {
    /// Without their line ends.
    pub(super) directives: Vec<&'a [u8]>,
    /// The offset of the first row in the sample.
    end: usize,
    /// It ends within the sample.
    pub(super) is_whole: bool,
}

impl<'a> Preamble<'a> {
    pub(super) fn read(probe: &Probe<'a>) -> Self {
        let mut preamble = Self {
            directives: Vec::new(),
            end: 0,
            is_whole: probe.sample.is_complete,
        };
        for SampleLine { text, end } in each_line(probe.sample.text) {
            let line = without_byte_order_mark(text);
            if is_directive(line) {
                preamble.directives.push(line);
            } else if !is_blank(line) && line.first().copied() != probe.options.comment {
                preamble.is_whole = true;
                break;
            }
            preamble.end = end;
        }
        preamble
    }

    /// The sample's rows, up to the next directive.
    pub(super) fn rows(&self, probe: &Probe<'a>) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let below = Probe {
            sample: probe.sample.after(self.end),
            ..*probe
        };
        whole_lines(&below).take_while(|line| !is_directive(line))
    }

    /// The layout of the rows below.
    pub(super) fn layout<P: LineParser>(
        &self,
        probe: &Probe,
        description: &str,
        header: Header,
        make_parser: impl Fn(Vec<usize>) -> P + 'static,
    ) -> Layout {
        // `--comment '#'` must not hide later directives from the parser.
        let options = Options {
            comment: probe.options.comment.filter(|&mark| mark != b'#'),
            ..probe.options.clone()
        };
        let probe = Probe {
            options: &options,
            ..*probe
        };
        Layout {
            start: self.end,
            ..layout_of(&probe, description, header, make_parser)
        }
    }

    /// The layout of a log that lacks the `directive` that names its fields.
    pub(super) fn layout_without(&self, directive: &str, probe: &Probe) -> Layout {
        let mut layout = Layout::empty(probe);
        if self.end < probe.sample.text.len() {
            let cause = format!(
                "no {directive} line stands above the first row; --skip-lines skips to a later \
                 one, and --input-format words picks fields by number"
            );
            layout.findings.push(FileFinding::new(Kind::FATAL, cause));
        }
        layout
    }
}

pub(super) fn is_directive(line: &[u8]) -> bool {
    line.starts_with(b"#")
}

/// Ends the run at a `line` that gives `directive` another value.
#[cold]
pub(super) fn refuse_change(directive: &str, line: &Line, recorder: &mut Recorder) {
    recorder.add(Kind::FATAL, line.id, || {
        format!(
            "{directive} differs from the one at the top; split the file above this preamble, and \
             name both parts"
        )
    });
}

/// Records that `line` has `found` fields where `directive` names `named`.
#[cold]
pub(super) fn reject_width(
    line: &Line,
    found: usize,
    directive: &str,
    named: usize,
    recorder: &mut Recorder,
) -> Parsed {
    let cause = format_args!("{directive} names {named} fields, but the row has {found}");
    reject(line, cause, recorder)
}
