//! Objects in stores and on web servers.
//!
//! [`client`] makes the requests, on a runtime that starts with the first. [`listing`] remembers what
//! they have shown of a bucket, and [`pieces`] fetches an object's ranges ahead of its readers. Under
//! `--stream-command`, [`command`] and [`driver`] take the client's place.

#[cfg_attr(not(feature = "remote"), path = "no_client.rs")]
mod client;
mod command;
mod driver;
mod file;
mod listing;
mod pieces;
mod settings;
mod side_by_side;

pub(crate) use command::stream_through;
pub(crate) use driver::list_on_stdio;
pub(super) use driver::matches_of as driver_matches_of;
pub(super) use file::RemoteFile;
pub(super) use listing::{children_of, is_known, keys_under, look_up};
pub(crate) use pieces::Pieces;
pub(crate) use settings::{ReadAheadRoom, is_anonymous, send_no_credentials};
pub(crate) use side_by_side::{MAX_REQUESTS, side_by_side};

/// So many last bytes of a Parquet file have the length of its footer, and often all of that.
pub(super) const TAIL_BYTES: u64 = 4 << 10;

/// What a server says of an object.
#[derive(Clone, Default)]
pub(super) struct Details {
    /// `None` if it can be read only in order.
    pub(super) size: Option<u64>,
    pub(super) version: Option<String>,
    /// Its last bytes, if they have come with the answer.
    tail: Option<Vec<u8>>,
}

/// What a URL names.
#[derive(Clone)]
pub(super) enum Entry {
    Object(Details),
    Folder,
    Missing,
}

/// One answer to a listing.
struct Page {
    objects: Vec<(String, Details)>,
    /// Leads to the next page, if there is one.
    token: Option<String>,
}

/// Where a listing goes on.
#[derive(Clone)]
#[cfg_attr(not(feature = "remote"), allow(dead_code))]
enum PageStart {
    First,
    AfterKey(String),
    Token(String),
}
