//! What a file's name says of its format. That is a hint: its bytes decide.

use crate::base::utf8::to_text;

/// The extensions that tell how a file is compressed, and nothing of its format.
const COMPRESSION_EXTENSIONS: &[&str] = &[
    "gz", "bgz", "zst", "zstd", "bz2", "xz", "lz4", "sz", "snappy", "zz", "zlib",
];
const TEXT_EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "log", "json", "jsonl", "ndjson"];

/// The extension that tells the format, in lower case: that of `a.csv.gz` is `csv`.
pub(super) fn extension_of(file_name: &[u8]) -> Option<String> {
    let name = to_text(file_name).to_lowercase();
    let (_, extensions) = name.split_once('.')?;
    extensions
        .rsplit('.')
        .find(|extension| !COMPRESSION_EXTENSIONS.contains(extension))
        .map(str::to_owned)
}

/// The name that a file had before it was compressed. `None` if it is not that of a compressed file.
pub(crate) fn name_before_compression(file_name: &str) -> Option<&str> {
    let (name, extension) = file_name.rsplit_once('.')?;
    COMPRESSION_EXTENSIONS.contains(&extension).then_some(name)
}

/// Whether it is that of text, which may be compressed.
pub(super) fn is_of_text(file_name: &[u8]) -> bool {
    extension_of(file_name).is_some_and(|extension| TEXT_EXTENSIONS.contains(&extension.as_str()))
}

/// Whether it is that of a file that is read as it is, and need not be unpacked.
pub(super) fn is_of_plain_file(file_name: &[u8]) -> bool {
    let extension = last_extension(file_name);
    TEXT_EXTENSIONS.contains(&extension.as_str())
        || ["parquet", "hll"].contains(&extension.as_str())
}

/// Whether it is that of a file that is decompressed as it is read.
pub(super) fn is_of_compressed_file(file_name: &[u8]) -> bool {
    const CONTAINERS: [&str; 6] = ["tgz", "zip", "deflate", "xlsx", "xlsm", "ods"];
    let extension = last_extension(file_name);
    COMPRESSION_EXTENSIONS.contains(&extension.as_str()) || CONTAINERS.contains(&extension.as_str())
}

/// In lower case. Without a dot, it is the whole name.
fn last_extension(file_name: &[u8]) -> String {
    let name = to_text(file_name).to_lowercase();
    name.rsplit('.').next().unwrap_or_default().to_owned()
}
