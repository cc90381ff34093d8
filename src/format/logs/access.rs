//! The common and combined formats of Apache, nginx and the many servers that copy them.
//!
//! ```text
//! 192.0.2.1 - ann [01/Mar/2024:23:30:00 -0800] "GET /a?x=1 HTTP/1.1" 200 5 "referer" "agent" ...
//! └─────────────────── head ──────────────────┘└─────── exchange ────────┘└──── headers ───┘
//! ```
//!
//! A line is read only up to the last of these parts that the query needs.

use std::fmt;

use bumpalo::Bump;

use super::client::{Client, address_in};
use super::escapes::Escapes;
use super::forwarded::{Place, Survey};
use super::recognition::{fixed_header, is_log_of, whole_lines};
use super::syntax::{
    Halves, cut_at, cut_string, cut_word, find_any, is_number, reject, without_dash,
};
use crate::base::error::quoted;
use crate::base::findings::{FileFinding, Kind};
use crate::column::{Cell, Recorder};
use crate::format::source::Wanted;
use crate::format::text::layout::{Format, Layout, Probe, Records};
use crate::format::text::line_splitter::{Line, LineParser, ParseLine, Parsed};
use crate::format::text::unwrapper::wrappable_layout;

pub(crate) const ACCESS: Format = Format {
    name: "access",
    help: "Apache's and nginx's common and combined logs: ip, time, path, status, agent and more",
    has_fields: true,
    is_delimited: false,
    recognizes: |probe| is_log_of(probe, is_entry),
    layout: |probe| Some(layout(probe)),
};

const HEADERS_MISPLACED: Kind = Kind::warning("referer and agent misplaced", "lines");
const BEHIND_PROXY: Kind = Kind::note("behind proxy", "files");
const NOT_FORWARDED: Kind = Kind::note("not forwarded", "files");
const FORWARDED_IN_DOUBT: Kind = Kind::note("forwarded in doubt", "files");

/// So many lines show whether `ip` is a proxy's. The place of `forwarded` is sought in all the sample.
const LINES_FOR_PROXIES: usize = 200;

/// Ends the time and opens the request. Quotes before it are escaped, so no user can forge it.
const AFTER_TIME: &[u8] = b"] \"";
const USUAL_TIME_LENGTH: usize = "01/Mar/2024:23:30:00 -0800".len();

/// A column, in the order of the line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum AccessColumn {
    Ip,
    Ident,
    User,
    Time,
    Method,
    Url,
    Path,
    Query,
    Protocol,
    Status,
    Bytes,
    Referer,
    Agent,
    Forwarded,
}

const COLUMNS: [(&str, AccessColumn); 14] = [
    ("ip", AccessColumn::Ip),
    ("ident", AccessColumn::Ident),
    ("user", AccessColumn::User),
    ("time", AccessColumn::Time),
    ("method", AccessColumn::Method),
    ("url", AccessColumn::Url),
    ("path", AccessColumn::Path),
    ("query", AccessColumn::Query),
    ("protocol", AccessColumn::Protocol),
    ("status", AccessColumn::Status),
    ("bytes", AccessColumn::Bytes),
    ("referer", AccessColumn::Referer),
    ("agent", AccessColumn::Agent),
    ("forwarded", AccessColumn::Forwarded),
];

fn is_entry(line: &[u8]) -> bool {
    EntryHead::parse(line).is_ok_and(|head| Exchange::parse(head.rest).is_ok())
}

fn layout(probe: &Probe) -> Layout {
    let wants_forwarded = probe.wanted.has_name("forwarded");
    let wants_ip = probe.wanted.has_name("ip");
    let lines = match (wants_forwarded, wants_ip) {
        (true, _) => usize::MAX,
        (false, true) => LINES_FOR_PROXIES,
        (false, false) => 0,
    };
    let survey = survey(whole_lines(probe).take(lines));
    let place = survey.place();

    let mut header = fixed_header(COLUMNS.map(|(name, _)| name));
    if matches!(probe.wanted, Wanted::AllColumns) {
        // Scripts rely on the rows that it gives.
        header.names.truncate(AccessColumn::Forwarded as usize);
    }
    let make_parser =
        move |positions| AccessParser::new(positions, place.unwrap_or(Place::Unknown));
    let mut layout = wrappable_layout(probe, "an access log", header, make_parser);
    if wants_forwarded && place.is_none() {
        let cause =
            "no field of the sample looks like X-Forwarded-For, so 'forwarded' may be empty";
        layout.findings.push(FileFinding::new(NOT_FORWARDED, cause));
    } else if wants_forwarded && let Some(address) = survey.example_if_in_doubt() {
        let cause = format!(
            "several fields hold addresses, and 'forwarded' is the one with {}; --pattern can take another",
            quoted(address)
        );
        layout
            .findings
            .push(FileFinding::new(FORWARDED_IN_DOUBT, cause));
    } else if wants_ip && !wants_forwarded && survey.has_proxies() {
        let cause = "'ip' looks like the address of a load balancer; the column 'forwarded' has the clients";
        layout.findings.push(FileFinding::new(BEHIND_PROXY, cause));
    }
    layout
}

fn survey<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Survey<'a> {
    let mut survey = Survey::default();
    for head in lines.flat_map(EntryHead::parse) {
        let headers = Exchange::parse(head.rest).and_then(|exchange| Headers::parse(exchange.rest));
        survey.add(&head.client, headers.unwrap_or_default().rest);
    }
    survey
}

/// Why a line is no entry.
#[derive(Clone, Copy)]
enum AccessFault {
    Time,
    Client,
    Request,
    Headers,
}

impl fmt::Display for AccessFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "the line lacks an access log's [time] \"request\"",
            Self::Client => {
                "the line has no address, ident and user before its time (--pattern reads other \
                 layouts)"
            }
            Self::Request => "the line has no whole request with a status and a size after it",
            Self::Headers => {
                "the line's referer or agent is cut, or has a quote that is not escaped"
            }
        })
    }
}

/// A line up to the request's opening quote.
struct EntryHead<'a> {
    client: Client<'a>,
    /// Without its brackets.
    time: &'a [u8],
    rest: &'a [u8],
}

impl<'a> EntryHead<'a> {
    #[inline(always)]
    fn parse(line: &'a [u8]) -> Result<Self, AccessFault> {
        match Self::parse_anonymous(line) {
            Some(head) => Ok(head),
            None => Self::parse_any(line),
        }
    }

    /// The fast path: one address, no user and the usual time. It takes a single search.
    #[inline(always)]
    fn parse_anonymous(line: &'a [u8]) -> Option<Self> {
        let mut end = find_any(line, [b' ', b',', b':'])?;
        let mut ip = &line[..end];
        if line[end] == b':' {
            end = find_any(line, [b' ', b','])?;
            ip = address_in(&line[..end]);
        }
        let rest = line[end..].strip_prefix(b" - - [")?;
        let (time, rest) = rest.split_first_chunk::<USUAL_TIME_LENGTH>()?;
        let rest = rest.strip_prefix(AFTER_TIME)?;
        let is_usual = time[0].is_ascii_digit() && time[11] == b':' && time[20] == b' ';
        let client = Client {
            ip,
            ..Client::default()
        };
        (is_usual && end > 0).then_some(Self { client, time, rest })
    }

    #[inline(never)]
    fn parse_any(line: &'a [u8]) -> Result<Self, AccessFault> {
        let close = memchr::memchr_iter(b']', line)
            .find(|&at| line[at..].starts_with(AFTER_TIME))
            .ok_or(AccessFault::Time)?;
        let open = memchr::memrchr(b'[', &line[..close]).ok_or(AccessFault::Time)?;
        let time = &line[open + 1..close];
        if !time.iter().any(u8::is_ascii_digit) {
            return Err(AccessFault::Time);
        }
        let client = line[..open].strip_suffix(b" ").and_then(Client::parse);
        Ok(Self {
            client: client.ok_or(AccessFault::Client)?,
            time,
            rest: &line[close + AFTER_TIME.len()..],
        })
    }
}

/// The request and the answer to it.
#[derive(Default)]
struct Exchange<'a> {
    request: &'a [u8],
    status: &'a [u8],
    bytes: &'a [u8],
    rest: &'a [u8],
}

impl<'a> Exchange<'a> {
    #[inline(always)]
    fn parse(text: &'a [u8]) -> Result<Self, AccessFault> {
        let request = cut_quoted(text).ok_or(AccessFault::Request)?;
        let status = cut_word(request.rest);
        let bytes = cut_word(status.rest);
        let is_valid = |field: &[u8]| is_number(field) || field == b"-";
        if !(is_valid(status.head) && is_valid(bytes.head)) {
            return Err(AccessFault::Request);
        }
        Ok(Self {
            request: request.head,
            status: status.head,
            bytes: bytes.head,
            rest: bytes.rest,
        })
    }
}

/// What the combined format adds to the common one.
#[derive(Default)]
struct Headers<'a> {
    referer: &'a [u8],
    agent: &'a [u8],
    /// The fields after them.
    rest: &'a [u8],
    /// They are not in their place, but two quoted fields follow later.
    are_misplaced: bool,
}

impl<'a> Headers<'a> {
    #[inline(always)]
    fn parse(text: &'a [u8]) -> Result<Self, AccessFault> {
        let mut headers = Self::default();
        let Some(text) = text.strip_prefix(b"\"") else {
            headers.are_misplaced = memchr::memmem::find(text, b"\" \"").is_some();
            return Ok(headers);
        };
        let referer = cut_quoted(text).ok_or(AccessFault::Headers)?;
        headers.referer = referer.head;
        if let Some(text) = referer.rest.strip_prefix(b"\"") {
            let agent = cut_quoted(text).ok_or(AccessFault::Headers)?;
            headers.agent = agent.head;
            headers.rest = agent.rest;
        }
        Ok(headers)
    }
}

/// Cuts off a quoted field and the blank after it. `text` follows the opening quote.
#[inline(always)]
fn cut_quoted(text: &[u8]) -> Option<Halves<'_>> {
    let mut field = cut_string(text)?;
    match field.rest {
        [] => {}
        [b' ' | b'\t', rest @ ..] => field.rest = rest,
        _ => return None,
    }
    Some(field)
}

/// Picks columns out of each entry.
struct AccessParser {
    columns: Vec<AccessColumn>,
    /// The wanted column that comes last in a line.
    last: AccessColumn,
    /// Some wanted column is a part of the request.
    splits_request: bool,
    forwarded: Place,
}

impl AccessParser {
    fn new(positions: Vec<usize>, forwarded: Place) -> Self {
        let columns: Vec<_> = positions
            .iter()
            .map(|&position| COLUMNS[position].1)
            .collect();
        let in_request = AccessColumn::Method..=AccessColumn::Protocol;
        Self {
            last: columns.iter().copied().max().unwrap_or(AccessColumn::Ip),
            splits_request: columns.iter().any(|column| in_request.contains(column)),
            columns,
            forwarded,
        }
    }

    #[inline(always)]
    fn set_cells<'a>(
        &self,
        line: &Line<'a>,
        cells: &mut [Cell<'a>],
        recorder: &mut Recorder,
    ) -> Result<(), AccessFault> {
        let head = EntryHead::parse(line.text)?;
        let mut exchange = Exchange::default();
        let mut request = Request::default();
        let mut headers = Headers::default();
        if self.last >= AccessColumn::Method {
            exchange = Exchange::parse(head.rest)?;
        }
        if self.splits_request {
            request = Request::parse(exchange.request).unwrap_or_default();
        }
        if self.last >= AccessColumn::Referer {
            headers = Headers::parse(exchange.rest)?;
            if headers.are_misplaced {
                recorder.add(HEADERS_MISPLACED, line.id, describe_misplaced_headers);
            }
        }
        let arena = line.arena;
        for (cell, column) in cells.iter_mut().zip(&self.columns) {
            *cell = match column {
                AccessColumn::Ip => without_dash(head.client.ip),
                AccessColumn::Ident => value(head.client.ident, arena),
                AccessColumn::User => value(head.client.user, arena),
                AccessColumn::Time => head.time,
                AccessColumn::Method => without_dash(request.method),
                AccessColumn::Url => value(request.url, arena),
                AccessColumn::Path => value(request.path(), arena),
                AccessColumn::Query => value(request.query(), arena),
                AccessColumn::Protocol => value(request.protocol, arena),
                AccessColumn::Status => without_dash(exchange.status),
                AccessColumn::Bytes => without_dash(exchange.bytes),
                AccessColumn::Referer => value(headers.referer, arena),
                AccessColumn::Agent => value(headers.agent, arena),
                AccessColumn::Forwarded => {
                    let front = head.client.first.unwrap_or(head.client.ip);
                    self.forwarded.address(front, headers.rest)
                }
            };
        }
        Ok(())
    }
}

/// The value of a field that the client chose, and the server therefore escaped.
fn value<'a>(field: &'a [u8], arena: &'a Bump) -> Cell<'a> {
    Escapes::C.decode(without_dash(field), arena)
}

fn describe_misplaced_headers() -> String {
    "referer and agent do not follow the size and count as empty; --pattern reads other layouts"
        .to_owned()
}

impl LineParser for AccessParser {
    fn start(&self, _: Records) -> impl ParseLine {
        // It is called both with and without envelopes, and would not be inlined into either.
        #[inline(always)]
        |line, cells, recorder| match self.set_cells(line, cells, recorder) {
            Ok(()) => Parsed::Row,
            Err(fault) => reject(line, fault, recorder),
        }
    }
}

/// The parts of `GET /a?x=1 HTTP/1.1`, with their escapes. The default is no request at all: the
/// line is whatever the client sent, so it need not be HTTP.
#[derive(Clone, Copy, Default)]
struct Request<'a> {
    method: &'a [u8],
    url: &'a [u8],
    /// Empty in HTTP/0.9.
    protocol: &'a [u8],
}

impl<'a> Request<'a> {
    /// `None` for `-`, the start of a TLS handshake, and other garbage.
    fn parse(text: &'a [u8]) -> Option<Self> {
        let first = cut_at(text, b' ')?;
        let method = first.head;
        let target = first.rest.trim_ascii();
        let Some(last_blank) = target.iter().rposition(|&byte| byte == b' ') else {
            let is_request =
                is_capitals(method) && (target.starts_with(b"/") || has_scheme(target));
            return is_request.then_some(Self {
                method,
                url: target,
                protocol: &[],
            });
        };
        let protocol = &target[last_blank + 1..];
        (is_method(method) && is_protocol(protocol)).then_some(Self {
            method,
            url: target[..last_blank].trim_ascii_end(),
            protocol,
        })
    }

    /// The URL without its query, and without the scheme and host that a proxy is sent.
    fn path(&self) -> &'a [u8] {
        let path = cut_at(self.url, b'?').map_or(self.url, |query| query.head);
        if path.starts_with(b"/") || !has_scheme(path) {
            return path;
        }
        let mut slashes = memchr::memchr_iter(b'/', path);
        slashes.nth(2).map_or(b"/", |at| &path[at..])
    }

    /// What follows the `?`.
    fn query(&self) -> &'a [u8] {
        cut_at(self.url, b'?').map_or(&[], |query| query.rest)
    }
}

fn is_capitals(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_uppercase)
}

fn is_method(word: &[u8]) -> bool {
    let is_allowed = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_');
    !word.is_empty() && word.iter().all(is_allowed)
}

/// Whether `word` is a name and a version, as `HTTP/1.1` and `RTSP/1.0` are.
fn is_protocol(word: &[u8]) -> bool {
    cut_at(word, b'/').is_some_and(|slash| {
        is_capitals(slash.head) && slash.rest.first().is_some_and(u8::is_ascii_digit)
    })
}

fn has_scheme(url: &[u8]) -> bool {
    find_any(url, [b':', b'/']).is_some_and(|at| at > 0 && url[at..].starts_with(b"://"))
}
