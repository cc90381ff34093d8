//! Where the files that a log names are.

use percent_encoding::percent_decode_str;
use serde_json::Value;
use uuid::Uuid;

use crate::base::error::quoted;
use crate::format::delta::{DeletionVector, VectorPlace};
use crate::storage::{Address, Url};

/// How many characters a UUID has in Z85.
const UUID_CHARACTERS: usize = 20;

/// The file at `uri`, which may be relative to `folder`.
///
/// A log is data. It can lead neither to a web server, nor from a bucket to the local disk.
pub(super) fn resolve(folder: &Address, uri: &str) -> Result<Address, String> {
    let uri = percent_decode_str(uri).decode_utf8_lossy();
    let out_of_reach = |name: &str| {
        format!(
            "its log names {}, which is not read from there",
            quoted(name)
        )
    };
    let schemes = ["file://localhost", "file://", "file:"];
    let path = schemes
        .iter()
        .find_map(|scheme| uri.strip_prefix(scheme))
        .unwrap_or(&uri);
    if path.starts_with('/') {
        if folder.is_remote() {
            return Err(out_of_reach(path));
        }
        return Ok(Address::File(path.into()));
    }
    match Url::parse(&uri) {
        None => Ok(folder.join(&uri)),
        Some(url) if url.service.is_store() => Ok(url.into()),
        Some(url) => Err(out_of_reach(url.name())),
    }
}

/// What tells the deletion vector of an action from the file's others. `None` if it has none.
pub(super) fn vector_id(descriptor: &Value) -> Option<String> {
    let storage = descriptor["storageType"].as_str()?;
    Some(format!(
        "{storage}{}@{}",
        descriptor["pathOrInlineDv"], descriptor["offset"]
    ))
}

/// The deletion vector that an action of the table at `root` describes.
pub(super) fn deletion_vector(
    root: &Address,
    descriptor: &Value,
) -> Result<DeletionVector, String> {
    const MALFORMED: &str = "its log has a malformed deletion vector";
    let text = descriptor["pathOrInlineDv"].as_str().ok_or(MALFORMED)?;
    let in_file = |address| VectorPlace::File {
        address,
        // A file starts with a byte for its version.
        offset: descriptor["offset"].as_u64().unwrap_or(1),
    };
    let place = match descriptor["storageType"].as_str() {
        Some("i") => VectorPlace::Inline(z85::decode(text).map_err(|_| MALFORMED)?),
        Some("p") => in_file(resolve(root, text)?),
        Some("u") => in_file(root.join(&relative_path(text).ok_or(MALFORMED)?)),
        _ => return Err(MALFORMED.to_owned()),
    };
    Ok(DeletionVector {
        place,
        size: descriptor["sizeInBytes"].as_u64().ok_or(MALFORMED)? as usize,
        cardinality: descriptor["cardinality"].as_u64().ok_or(MALFORMED)?,
    })
}

/// `text` is a folder's name, which may be empty, and a UUID.
fn relative_path(text: &str) -> Option<String> {
    let (folder, encoded) = text.split_at_checked(text.len().checked_sub(UUID_CHARACTERS)?)?;
    let uuid = Uuid::from_slice(&z85::decode(encoded).ok()?).ok()?;
    let path = format!("{folder}/deletion_vector_{uuid}.bin");
    Some(path.trim_start_matches('/').to_owned())
}
