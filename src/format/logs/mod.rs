//! Logs, as servers and programs write them: one entry on each line.
//!
//! Each format has a file. They share [`recognition`], which keeps tables from being taken for
//! logs, the [`preamble`] that names the fields of W3C and Zeek logs, and the means to take a line
//! apart in [`syntax`] and [`escapes`]. A line may stand in one of the [`envelopes`].

mod access;
mod client;
mod envelopes;
mod escapes;
mod forwarded;
mod logfmt;
mod preamble;
mod recognition;
mod syntax;
mod syslog;
mod w3c;
mod zeek;

pub(crate) use access::ACCESS;
pub(crate) use envelopes::ENVELOPES;
pub(crate) use logfmt::LOGFMT;
pub(crate) use recognition::{JUDGED_LINES, is_log_of, may_be_log, whole_lines};
pub(crate) use syslog::SYSLOG;
pub(crate) use w3c::W3C;
pub(crate) use zeek::ZEEK;
