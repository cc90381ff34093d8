//! Tells whether the lines of a sample are those of one format, wrapped in envelopes.

use bumpalo::Bump;

use crate::format::header::Naming;
use crate::format::text::envelope::Envelope;
use crate::format::text::layout::{Format, Layout, Probe};
use crate::format::{json, logs};
use crate::storage::TextSample;

/// The formats whose layouts take envelopes off.
const WRAPPABLE: &[&Format] = &[
    &json::JSON_LINES,
    &logs::ACCESS,
    &logs::SYSLOG,
    &logs::LOGFMT,
];
/// As in a line from Compose with its time, and syslog's header after that.
const MAX_DEPTH: usize = 3;

/// How a format was arrived at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Chosen {
    /// It is then the only one that is looked for inside envelopes.
    ByFlag,
    ByDetection,
}

/// The layout of `format`, or that of the lines inside if it serves the query better.
pub(super) fn plain_or_wrapped(format: &Format, chosen: Chosen, probe: &Probe) -> Option<Layout> {
    let is_named = chosen == Chosen::ByFlag;
    let plain = (format.layout)(probe)?;
    let is_table =
        matches!(probe.extension, Some("csv" | "tsv")) || probe.options.delimiter.is_some();
    if is_table || !logs::may_be_log(probe) {
        return Some(plain);
    }
    let names_found = probe.wanted.names_in(&plain.header);
    let fits = match plain.header.naming {
        Naming::AnyPath => !plain.header.names.is_empty(),
        _ if format.is_delimited => names_found > 0,
        _ => !is_named || (format.recognizes)(probe),
    };
    // logfmt takes the words of an envelope for bare keys, so it fits even where there is one.
    let may_hide_envelope = format.name == logs::LOGFMT.name && probe.wanted.names() > 0;
    let has_all_names = fits && names_found == probe.wanted.names();
    if has_all_names && !may_hide_envelope {
        return Some(plain);
    }
    let is_settled = is_named || has_all_names;
    let is_candidate = |inner: &&Format| !is_settled || inner.name == format.name;
    let formats: Vec<_> = WRAPPABLE.iter().copied().filter(is_candidate).collect();
    let mut wrapped = best_inside(probe, &formats, is_format_inside);
    // A format that is named is taken even if it is not recognised, as it is without envelopes.
    if is_named && wrapped.is_none() {
        wrapped = best_inside(probe, &formats, |_, _| true);
    }
    let least_names = names_found + usize::from(fits && !has_all_names);
    let is_better = |layout: &Layout| probe.wanted.names_in(&layout.header) >= least_names;
    Some(wrapped.filter(is_better).unwrap_or(plain))
}

/// JSON Lines are known by their first line, which in an envelope may be another program's.
fn is_format_inside(format: &Format, inside: &Probe) -> bool {
    let is_json = format.name == json::JSON_LINES.name;
    (format.recognizes)(inside)
        || is_json && logs::is_log_of(inside, |line| line.starts_with(b"{\""))
}

/// Of the layouts that `formats` give inside envelopes, the first with the most of the query's names.
fn best_inside(
    probe: &Probe,
    formats: &[&Format],
    accepts: fn(&Format, &Probe) -> bool,
) -> Option<Layout> {
    if probe.envelopes.len() == MAX_DEPTH {
        return None;
    }
    let first_lines: Vec<_> = logs::whole_lines(probe).take(logs::JUDGED_LINES).collect();
    let mut layouts = Vec::new();
    for &envelope in logs::ENVELOPES
        .iter()
        .filter(|envelope| wraps_most(envelope, &first_lines))
    {
        let text = lines_inside(envelope, probe);
        let inside = Probe {
            sample: TextSample {
                text: &text,
                ..probe.sample
            },
            extension: None,
            envelopes: &[probe.envelopes, &[envelope]].concat(),
            ..*probe
        };
        let accepted = formats.iter().filter(|format| accepts(format, &inside));
        layouts.extend(accepted.filter_map(|format| (format.layout)(&inside)));
        layouts.extend(best_inside(&inside, formats, accepts));
    }
    layouts
        .into_iter()
        .rev()
        .max_by_key(|layout| probe.wanted.names_in(&layout.header))
}

/// Whether half of the `lines` are in `envelope`.
fn wraps_most(envelope: &Envelope, lines: &[&[u8]]) -> bool {
    let arena = Bump::new();
    let wrapped = lines
        .iter()
        .filter_map(|line| (envelope.open)(line, &arena));
    2 * wrapped.count() >= lines.len().max(1)
}

/// The lines of the sample that are in `envelope`, without it.
fn lines_inside(envelope: &Envelope, probe: &Probe) -> Vec<u8> {
    let arena = Bump::new();
    let mut text = Vec::new();
    for contents in logs::whole_lines(probe).filter_map(|line| (envelope.open)(line, &arena)) {
        text.extend_from_slice(contents.line);
        text.push(b'\n');
    }
    text
}
