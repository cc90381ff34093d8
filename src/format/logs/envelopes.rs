//! The envelopes that collectors put around another program's lines.

use bumpalo::Bump;

use super::escapes::Escapes;
use super::syntax::{cut_at, cut_string, cut_word};
use super::syslog::{cut_iso_time, open_entry};
use crate::format::text::envelope::{Contents, Envelope};

/// In the order in which they are tried. Several start with a time, which alone comes last.
pub(crate) const ENVELOPES: &[&Envelope] = &[
    &Envelope {
        name: "a container runtime's log",
        columns: &["time", "stream"],
        open: open_runtime,
    },
    &Envelope {
        name: "Docker's log",
        columns: &["time", "stream"],
        open: open_docker,
    },
    &Envelope {
        name: "lines that start with their container",
        columns: &["container"],
        open: open_container,
    },
    &Envelope {
        name: "syslog",
        columns: &["time", "host", "program", "pid"],
        open: open_entry,
    },
    &Envelope {
        name: "lines that start with a time",
        columns: &["time"],
        open: open_time,
    },
];

/// `2024-03-01T10:00:00.123Z stdout F line`, as containerd and CRI-O write it.
fn open_runtime<'a>(line: &'a [u8], _: &'a Bump) -> Option<Contents<'a>> {
    let time = cut_iso_time(line)?;
    let stream = cut_at(time.rest, b' ')?;
    let tag = cut_word(stream.rest);
    let is_runtime =
        matches!(stream.head, b"stdout" | b"stderr") && matches!(tag.head, b"F" | b"P");
    is_runtime.then(|| Contents {
        is_partial: tag.head == b"P",
        ..Contents::new([time.head, stream.head], tag.rest)
    })
}

/// `{"log":"line\n","stream":"stdout","time":"2024-03-01T10:00:00.123Z"}`, whose order is fixed.
fn open_docker<'a>(line: &'a [u8], arena: &'a Bump) -> Option<Contents<'a>> {
    const BEFORE_TIME: &[u8] = br#""time":""#;
    let log = cut_string(line.strip_prefix(br#"{"log":""#)?)?;
    let stream = cut_string(log.rest.strip_prefix(br#","stream":""#)?)?;
    let time_start = memchr::memmem::rfind(stream.rest, BEFORE_TIME)? + BEFORE_TIME.len();
    let time = cut_string(&stream.rest[time_start..])?;
    let text = Escapes::C.decode(log.head, arena);
    Some(Contents {
        is_partial: !text.ends_with(b"\n"),
        ..Contents::new([time.head, stream.head], text.trim_ascii_end())
    })
}

/// `web-1  | line` from Compose, or `[pod/web-1/nginx] line` from `kubectl logs --prefix`.
fn open_container<'a>(line: &'a [u8], _: &'a Bump) -> Option<Contents<'a>> {
    let name = cut_at(without_color(line), b' ')?;
    if let Some(pod) = name.head.strip_prefix(b"[pod/") {
        return Some(Contents::new([pod.strip_suffix(b"]")?], name.rest));
    }
    let text = name.rest.trim_ascii_start().strip_prefix(b"|")?;
    // The color ends before the blank in Compose 1, and after it in Compose 2.
    let text = without_color(text);
    let text = without_color(text.strip_prefix(b" ").unwrap_or(text));
    let is_name = !name.head.is_empty() && !name.head.contains(&b'=');
    is_name.then(|| Contents::new([name.head], text))
}

/// `text` without a terminal's color code at its start, such as `ESC[36;1m`.
fn without_color(text: &[u8]) -> &[u8] {
    let code = text
        .strip_prefix(b"\x1b[")
        .and_then(|code| cut_at(code, b'm'));
    code.map_or(text, |code| code.rest)
}

/// `2024-03-01T10:00:00.123Z line`, as `--timestamps` makes it in Docker and kubectl.
fn open_time<'a>(line: &'a [u8], _: &'a Bump) -> Option<Contents<'a>> {
    let time = cut_iso_time(line)?;
    Some(Contents::new([time.head], time.rest))
}
