//! Lines matched against `--pattern`. The columns are its named groups or, if none has a name, all
//! of its groups by number.

use std::sync::OnceLock;

use regex::bytes::{CaptureLocations, Regex, RegexBuilder};

use super::layout::{Layout, Probe, Records, Separation};
use super::line_splitter::{Line, LineParser, ParseLine, Parsed, layout_of};
use crate::base::bytes;
use crate::base::error::quoted;
use crate::base::findings::Kind;
use crate::column::{Cell, Recorder};
use crate::format::header::{Header, Naming};

const UNMATCHED_LINE: Kind = Kind::warning("unmatched line", "lines");

pub(crate) fn layout(regex: &Regex, probe: &Probe) -> Layout {
    let mut names = Vec::new();
    let mut groups = Vec::new();
    let has_names = regex.capture_names().any(|name| name.is_some());
    // Group 0 is the whole match.
    for (group, name) in regex.capture_names().enumerate().skip(1) {
        match name {
            Some(name) => names.push(name.to_owned()),
            None if has_names => continue,
            None => names.push(group.to_string()),
        }
        groups.push(group);
    }

    let regex = regex.clone();
    let make_parser = move |positions: Vec<usize>| PatternParser {
        regex: regex.clone(),
        bytewise: OnceLock::new(),
        groups: positions.iter().map(|&position| groups[position]).collect(),
    };
    let header = Header::new(Naming::Named, names);
    Layout {
        separation: Separation::Pattern,
        ..layout_of(probe, "lines", header, make_parser)
    }
}

/// Picks groups out of each line's match.
struct PatternParser {
    regex: Regex,
    /// For lines that are not UTF-8, where `\S` and `.` of `regex` would stop at a bad byte. It is
    /// `None` if the pattern needs Unicode.
    bytewise: OnceLock<Option<Regex>>,
    /// The group behind each wanted field.
    groups: Vec<usize>,
}

impl PatternParser {
    fn parse<'a>(
        &self,
        regex: &Regex,
        locations: &mut CaptureLocations,
        line: &Line<'a>,
        cells: &mut [Cell<'a>],
        recorder: &mut Recorder,
    ) -> Parsed {
        if regex.captures_read(locations, line.text).is_none() {
            recorder.add(UNMATCHED_LINE, line.id, || {
                format!(
                    "skipped a line that --pattern does not match, {}",
                    quoted(line.text)
                )
            });
            return Parsed::Skipped;
        }
        for (cell, &group) in cells.iter_mut().zip(&self.groups) {
            *cell = locations
                .get(group)
                .map_or(&[], |(start, end)| &line.text[start..end]);
        }
        Parsed::Row
    }

    fn parse_invalid_text<'a>(
        &self,
        line: &Line<'a>,
        cells: &mut [Cell<'a>],
        recorder: &mut Recorder,
    ) -> Parsed {
        let compile = || {
            RegexBuilder::new(self.regex.as_str())
                .unicode(false)
                .build()
                .ok()
        };
        let Some(regex) = self.bytewise.get_or_init(compile) else {
            recorder.add(Kind::BAD_ROW, line.id, || {
                "the line is not valid text, which this --pattern needs; give --encoding".into()
            });
            return Parsed::Skipped;
        };
        self.parse(regex, &mut regex.capture_locations(), line, cells, recorder)
    }
}

impl LineParser for PatternParser {
    fn start(&self, records: Records) -> impl ParseLine {
        let mut locations = self.regex.capture_locations();
        let is_utf8 = records.index.is_utf8(records.piece.bytes);
        move |line, cells, recorder| {
            if is_utf8 || bytes::is_utf8(line.text) {
                self.parse(&self.regex, &mut locations, line, cells, recorder)
            } else {
                self.parse_invalid_text(line, cells, recorder)
            }
        }
    }
}
