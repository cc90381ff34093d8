//! syslog, as daemons and `journalctl` write it. Each line may have any of these forms, and a
//! priority such as `<34>` in front.
//!
//! ```text
//! Jan  1 00:01:00 web1 postfix/smtpd[12]: message                 traditional (RFC 3164)
//! 2024-01-01T00:01:00.123456+01:00 web1 cron: message             rsyslog, journalctl
//! <34>1 2024-01-01T00:01:00Z web1 su 12 ID47 [a b="c"] message    RFC 5424
//! ```

use bumpalo::Bump;

use super::recognition::{fixed_header, is_log_of};
use super::syntax::{
    Halves, cut_at, cut_string, cut_word, find_any, has_shape, is_number, reject, without_dash,
};
use crate::base::findings::Kind;
use crate::column::Recorder;
use crate::format::text::envelope::Contents;
use crate::format::text::layout::{Format, Layout, Probe, Records};
use crate::format::text::line_splitter::{Line, LineParser, ParseLine, Parsed};
use crate::format::text::unwrapper::wrappable_layout;
use crate::storage::UTF8_BOM;

pub(crate) const SYSLOG: Format = Format {
    name: "syslog",
    help: "Traditional, ISO and RFC 5424 syslog: time, host, program, pid, message",
    has_fields: true,
    is_delimited: false,
    recognizes: |probe| is_log_of(probe, is_plain_line),
    layout: |probe| Some(layout(probe)),
};

const MESSAGE_CONTINUED: Kind = Kind::note("message continued", "lines");

const COLUMNS: [&str; 5] = ["time", "host", "program", "pid", "message"];
const MONTHS: [&[u8]; 12] = [
    b"Jan ", b"Feb ", b"Mar ", b"Apr ", b"May ", b"Jun ", b"Jul ", b"Aug ", b"Sep ", b"Oct ",
    b"Nov ", b"Dec ",
];
const SEVERITIES: [&[u8]; 9] = [
    b"emerg", b"alert", b"crit", b"err", b"warn", b"warning", b"notice", b"info", b"debug",
];
const ISO_SHAPE: &[u8] = b"0000-00-00T00:00:00";
/// `journalctl` indents the further lines of a message past the time, which is at least this wide.
const INDENT: &[u8] = &[b' '; "Jan  1 00:01:00 ".len()];
/// RFC 5424's limit. It bounds the search for the end of a name with blanks.
const LONGEST_PROGRAM: usize = 48;

fn is_plain_line(line: &[u8]) -> bool {
    SyslogEntry::parse(line).is_some_and(|entry| entry.is_plain(line)) || is_journal_remark(line)
}

/// Whether `line` is one such as `-- Boot 1f0c... --` or `-- No entries --`.
fn is_journal_remark(line: &[u8]) -> bool {
    line.starts_with(b"-- ") && line.ends_with(b" --")
}

/// An entry as the envelope of its message.
pub(super) fn open_entry<'a>(line: &'a [u8], _: &'a Bump) -> Option<Contents<'a>> {
    let entry = SyslogEntry::parse(line).filter(|entry| entry.is_plain(line))?;
    Some(Contents::new(
        [entry.time, entry.host, entry.program, entry.pid],
        entry.message,
    ))
}

fn layout(probe: &Probe) -> Layout {
    let mut header = fixed_header(COLUMNS);
    header.hint =
        Some("if only some messages have fields, give --input-format with their format".to_owned());
    wrappable_layout(probe, "syslog", header, |positions| SyslogParser {
        positions,
    })
}

/// The columns of one line.
#[derive(Clone, Copy, Default)]
struct SyslogEntry<'a> {
    time: &'a [u8],
    host: &'a [u8],
    program: &'a [u8],
    pid: &'a [u8],
    message: &'a [u8],
}

impl<'a> SyslogEntry<'a> {
    fn parse(line: &'a [u8]) -> Option<Self> {
        let Some(text) = after_priority(line) else {
            return Self::parse_traditional(line);
        };
        match text.strip_prefix(b"1 ") {
            Some(text) => Self::parse_rfc_5424(text),
            None => Self::parse_traditional(text),
        }
    }

    /// Many other logs start with an ISO time and a word, so there it takes a program to be sure.
    fn is_plain(&self, line: &[u8]) -> bool {
        !has_shape(line, ISO_SHAPE) || !self.program.is_empty()
    }

    /// `text` follows the version.
    fn parse_rfc_5424(text: &'a [u8]) -> Option<Self> {
        let time = cut_at(text, b' ')?;
        if time.head != b"-" && !has_shape(time.head, ISO_SHAPE) {
            return None;
        }
        let host = cut_at(time.rest, b' ')?;
        let program = cut_at(host.rest, b' ')?;
        let pid = cut_at(program.rest, b' ')?;
        let message_id = cut_at(pid.rest, b' ')?;
        let message = match after_structured_data(message_id.rest)? {
            [] => &[],
            [b' ', message @ ..] => message,
            _ => return None,
        };
        Some(Self {
            time: without_dash(time.head),
            host: without_dash(host.head),
            program: without_dash(program.head),
            pid: without_dash(pid.head),
            message: message.strip_prefix(UTF8_BOM).unwrap_or(message),
        })
    }

    fn parse_traditional(text: &'a [u8]) -> Option<Self> {
        let time = cut_time(text)?;
        let mut entry = Self {
            time: time.head,
            ..Self::default()
        };
        let mut rest = time.rest;
        // A host may well end in `.info`.
        if rest.starts_with(b"<") {
            rest = without_level(rest);
        }
        let host = cut_word(rest);
        if host.head.is_empty() {
            return None;
        }
        // A message that was sent to the local socket has no host. An IPv6 address may end in `::`.
        let is_tag = host.head.ends_with(b":") && !host.head.ends_with(b"::");
        // Nor has `--- last message repeated 2 times ---` on macOS.
        if !is_tag && host.head != b"---" {
            entry.host = host.head;
            rest = host.rest;
        }
        rest = without_level(rest);
        entry.message = match cut_tag(rest) {
            Some(tag) => {
                entry.program = tag.program;
                entry.pid = tag.pid;
                tag.rest.strip_prefix(b" ").unwrap_or(tag.rest)
            }
            None => rest,
        };
        Some(entry)
    }
}

/// What follows the `<34>` that `line` starts with.
fn after_priority(line: &[u8]) -> Option<&[u8]> {
    let priority = cut_at(line.strip_prefix(b"<")?, b'>')?;
    is_number(priority.head).then_some(priority.rest)
}

/// Cuts off a time of either form. Whether there is such a time is left to the query.
fn cut_time(text: &[u8]) -> Option<Halves<'_>> {
    if let Some(time) = cut_iso_time(text) {
        return Some(time);
    }
    let after_month = MONTHS.iter().find_map(|&month| text.strip_prefix(month))?;
    let day = cut_at(after_month.trim_ascii_start(), b' ')?;
    let mut clock = cut_at(day.rest, b' ')?;
    // Some routers put the year in.
    if is_number(clock.head) {
        clock = cut_at(clock.rest, b' ')?;
    }
    let is_time = is_number(day.head) && has_shape(clock.head, b"00:00:00");
    is_time.then_some(Halves {
        head: &text[..text.len() - clock.rest.len() - 1],
        rest: clock.rest,
    })
}

/// Cuts off a first word that is an ISO time.
pub(super) fn cut_iso_time(text: &[u8]) -> Option<Halves<'_>> {
    if !has_shape(text, ISO_SHAPE) {
        return None;
    }
    // With a comma or a tab the line would be the row of a table.
    let time = cut_at(text, b' ')?;
    let is_allowed = |byte: &u8| byte.is_ascii_digit() || b".:+-Z".contains(byte);
    time.head[ISO_SHAPE.len()..]
        .iter()
        .all(is_allowed)
        .then_some(time)
}

/// `text` without a first word such as `daemon.info`, which BusyBox writes after the host, or
/// `<auth.info>` and `<4.6>`, which FreeBSD writes before it.
fn without_level(text: &[u8]) -> &[u8] {
    let word = cut_word(text);
    let is_level = match word.head {
        [b'<', level @ .., b'>'] => level.contains(&b'.'),
        level => cut_at(level, b'.').is_some_and(|dot| SEVERITIES.contains(&dot.rest)),
    };
    if is_level { word.rest } else { text }
}

/// `program[pid]:` or `program:`, and the text after it.
struct Tag<'a> {
    program: &'a [u8],
    pid: &'a [u8],
    rest: &'a [u8],
}

/// `None` for what the daemon says itself, such as `last message repeated 3 times`.
fn cut_tag(text: &[u8]) -> Option<Tag<'_>> {
    let word = cut_word(text);
    if let Some(tag) = cut_tag_with_pid(text, word.head.len()) {
        return Some(tag);
    }
    if let Some(program) = word.head.strip_suffix(b":") {
        return Some(Tag {
            program,
            pid: &[],
            rest: &text[word.head.len()..],
        });
    }
    // The blank after the colon is only a custom.
    if let Some(colon) = cut_at(word.head, b':')
        && is_plain_program(colon.head)
        && !colon.rest.starts_with(b"//")
    {
        return Some(Tag {
            program: colon.head,
            pid: &[],
            rest: &text[colon.head.len() + 1..],
        });
    }
    // A name with blanks shows only by its pid, as in `Google Chrome[12]:`.
    let tag = cut_tag_with_pid(text, LONGEST_PROGRAM.min(text.len()))?;
    let is_name = !tag.program.contains(&b':') && !tag.program.ends_with(b" ");
    (is_name && is_number(tag.pid)).then_some(tag)
}

fn is_plain_program(name: &[u8]) -> bool {
    let is_allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_./".contains(byte);
    name.iter().all(is_allowed) && name.iter().any(u8::is_ascii_alphabetic)
}

/// A tag whose pid starts within the first `limit` bytes.
fn cut_tag_with_pid(text: &[u8], limit: usize) -> Option<Tag<'_>> {
    // A name may itself start with a bracket.
    let open = 1 + find_any(text.get(1..limit)?, [b'['])?;
    let pid = cut_at(&text[open + 1..], b']')?;
    if pid.head.contains(&b' ') {
        return None;
    }
    Some(Tag {
        program: &text[..open],
        pid: pid.head,
        rest: pid.rest.strip_prefix(b":").unwrap_or(pid.rest),
    })
}

/// What follows the `-`, or the elements such as `[id a="b"]`, that `text` starts with.
fn after_structured_data(mut text: &[u8]) -> Option<&[u8]> {
    if !text.starts_with(b"[") {
        return text.strip_prefix(b"-");
    }
    loop {
        let mark = find_any(text, [b'"', b']'])?;
        let rest = &text[mark + 1..];
        if text[mark] == b'"' {
            text = cut_string(rest)?.rest;
        } else if rest.starts_with(b"[") {
            text = rest;
        } else {
            return Some(rest);
        }
    }
}

/// Picks columns out of each entry.
struct SyslogParser {
    positions: Vec<usize>,
}

impl LineParser for SyslogParser {
    fn start(&self, _: Records) -> impl ParseLine {
        |line, cells, recorder| {
            let Some(entry) = SyslogEntry::parse(line.text) else {
                return skip(line, recorder);
            };
            let columns = [
                entry.time,
                entry.host,
                entry.program,
                entry.pid,
                entry.message,
            ];
            for (cell, &position) in cells.iter_mut().zip(&self.positions) {
                *cell = columns[position];
            }
            Parsed::Row
        }
    }
}

/// Deals with a line that is no entry.
#[cold]
fn skip(line: &Line, recorder: &mut Recorder) -> Parsed {
    if line.text.starts_with(INDENT) {
        recorder.add(MESSAGE_CONTINUED, line.id, || {
            "skipped an indented line; a message counts by its first line".to_owned()
        });
    } else if !is_journal_remark(line.text) {
        return reject(line, "the line lacks syslog's time and header", recorder);
    }
    Parsed::Skipped
}
