//! Files, pipes and compressed streams become chunks of UTF-8.
//!
//! An [`Input`] says where the bytes come from. Its [`Members`] are those of an [`archive`], or
//! else just itself. Each is [`Unpacked`] after two of these steps, and a [`Text`] after all:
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

mod archive;
mod binary;
mod chunks;
mod code_page;
mod compression;
mod contents;
mod decoder_threads;
mod encoding;
mod folders;
mod footer;
mod gzip;
mod live;
mod location;
mod lz4;
mod magic;
mod mapping;
mod members;
mod nuls;
mod options;
mod origin;
mod path_columns;
mod pieces;
mod read_ahead;
mod sample;
#[cfg(feature = "parquet")]
mod seekable;
mod series;
mod stream;
mod table_formats;
mod text;
mod transcoder;
mod unpacked;
mod utf8;
mod zlib;

pub(crate) use chunks::{Chunk, Chunks};
pub(crate) use encoding::{Charset, UTF8_BOM};
pub(crate) use folders::{expand_folders, first_file_in, read_list};
pub(crate) use location::Input;
#[cfg(feature = "parquet")]
pub(crate) use magic::is_parquet;
pub(crate) use members::{Member, Members};
pub(crate) use nuls::{NulRuns, has_nul_run};
pub(crate) use options::Options;
pub(crate) use origin::Origin;
pub(crate) use path_columns::{FILE_COLUMN, PathColumn};
pub(crate) use sample::TextSample;
#[cfg(feature = "parquet")]
pub(crate) use seekable::Seekable;
pub(crate) use text::Text;
pub(crate) use unpacked::Unpacked;
