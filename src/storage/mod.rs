//! Objects, and the ways to their bytes: as a stream, as [`Ranges`], or as chunks of UTF-8.
//!
//! An [`Object`] is a file, a pipe, or one on a server ([`remote`]). If it is an [`Archive`], each member is a file in its place. A
//! file is [`Unpacked`] after two of these steps, and a [`Text`] after all:
//!
//! 1. A large file is mapped ([`mapping`]), and anything else is read.
//! 2. Compressed data is put behind a decoder ([`compression`]).
//! 3. What is no text is refused, by its signature ([`magic`]) or by its bytes ([`binary`]).
//! 4. The encoding is found ([`encoding`]), and turned into UTF-8 if need be ([`transcoder`]).
//! 5. The lines of `--skip-footer` ([`footer`]), runs of NULs ([`nuls`]) and
//!    the byte-order mark are dropped.
//!
//! A text first shows a [`TextSample`], which is the same bytes however the input arrives. It is
//! then cut into [`Chunks`] at fixed offsets, with no regard for records.
//!
//! The bytes of both may lie in a mapped file, so no `str` may be made from them: see [`mapping`].

mod address;
mod archive;
mod archive_kind;
mod binary;
mod chunks;
mod code_page;
mod compression;
mod contents;
mod decoder_threads;
mod encoding;
mod extension;
mod footer;
mod gzip;
mod hadoop;
mod live;
mod lz4;
mod magic;
mod mapping;
mod nuls;
mod object;
mod options;
mod origin;
mod pieces;
mod ranges;
mod read_ahead;
mod remote;
mod series;
mod stream;
mod text;
mod transcoder;
mod unpacked;
mod url;
mod utf8;
mod wildcards;

pub(crate) use address::{Address, Child, ChildKind};
#[cfg(feature = "workbooks")]
pub(crate) use archive::WorkbookKind;
pub(crate) use archive::{Archive, Body, MemberRules, Workbook, ZipCopy};
pub(crate) use archive_kind::ArchiveKind;
pub(crate) use chunks::{Chunk, Chunks};
pub(crate) use encoding::{Charset, TextSample, UTF8_BOM};
pub(crate) use extension::name_before_compression;
pub(crate) use footer::end_before_footer;
#[cfg(feature = "parquet")]
pub(crate) use magic::is_parquet;
pub(crate) use nuls::{NulRuns, has_nul_run};
pub(crate) use object::Object;
pub(crate) use options::InputOptions;
pub(crate) use origin::{MemberPath, Origin};
pub(crate) use ranges::Ranges;
#[cfg(feature = "parquet")]
pub(crate) use remote::Pieces;
pub(crate) use remote::{
    MAX_REQUESTS, ReadAheadRoom, is_anonymous, list_on_stdio, send_no_credentials, side_by_side,
    stream_through,
};
pub(crate) use stream::Stream;
pub(crate) use text::Text;
pub(crate) use unpacked::Unpacked;
pub(crate) use url::{Service, Url};
pub(crate) use wildcards::{GlobRules, expand, glob_in};
