//! Says which shard of which plan a part is. A sketch file has no place for that, and parts must merge into the bytes
//! of one run. So it is a file beside the part, whose hidden name keeps it out of wildcards.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::plan_file::PlanFile;
use crate::base::error::{Error, Result};
use crate::base::utf8::to_text;
use crate::storage::{Address, Object, side_by_side};
use crate::store::{Destination, FileType};

const TYPE: FileType = FileType {
    name: "a receipt",
    magic: b"{\"plan\"",
};
/// A sketch file ends with a checksum of all its other bytes.
const CHECKSUM_BYTES: usize = 8;
/// How many missing shards an error names.
const LISTED_SHARDS: usize = 20;

#[derive(Serialize, Deserialize)]
struct Receipt {
    /// The plan's checksum.
    plan: String,
    shard: usize,
    /// The part's checksum.
    part: String,
}

/// Call it once the part at `path` is written.
pub(crate) fn write_receipt(plan: &PlanFile, shard: usize, path: &Path) -> Result<()> {
    let part = Address::File(path.to_owned());
    let receipt = Receipt {
        plan: plan.checksum.clone(),
        shard,
        part: checksum_at(&part).map_err(|cause| Error::at(part.name(), cause))?,
    };
    let json = serde_json::to_string(&receipt).map_err(Error::internal)?;
    let path = path.with_file_name(receipt_name(&part));
    let replaces_any_file = true;
    let destination = Destination::new(&path, TYPE, replaces_any_file)?;
    destination
        .claim()?
        .commit(|out: &mut dyn Write| writeln!(out, "{json}"))
}

/// Fails unless `parts` are those of all shards of `plan`, and no others. One may come twice.
pub(crate) fn check_parts(plan: &PlanFile, parts: &[Object]) -> Result<()> {
    let addresses: Vec<_> = parts.iter().map(|part| part.address().clone()).collect();
    let shard_of = |part: &Address| {
        shard_of(part, &plan.checksum).map_err(|cause| Error::at(part.name(), cause))
    };
    let mut present: Vec<_> = side_by_side(&addresses, shard_of)
        .into_iter()
        .collect::<Result<_>>()?;
    present.sort_unstable();

    let count = plan.shards.len();
    let missing: Vec<_> = (1..=count)
        .filter(|shard| present.binary_search(shard).is_err())
        .collect();
    let mut listed: Vec<_> = missing
        .iter()
        .take(LISTED_SHARDS)
        .map(usize::to_string)
        .collect();
    if missing.len() > LISTED_SHARDS {
        listed.push(format!("and {} more", missing.len() - LISTED_SHARDS));
    }
    match &listed[..] {
        [] => Ok(()),
        [only] => Err(Error::input(format!(
            "the part of shard {only} of {count} is missing"
        ))),
        _ => Err(Error::input(format!(
            "the parts of shards {} of {count} are missing",
            listed.join(", ")
        ))),
    }
}

fn shard_of(part: &Address, plan_checksum: &str) -> Result<usize, String> {
    let name = receipt_name(part);
    let bytes = part.sibling(&name).read_all();
    let unreadable = |cause: io::Error| {
        format!("its receipt {name}, which a shard writes beside its part, cannot be read: {cause}")
    };
    let receipt: Receipt = serde_json::from_slice(&bytes.map_err(unreadable)?)
        .map_err(|cause| unreadable(cause.into()))?;
    if receipt.plan != plan_checksum {
        return Err("this part is of another plan; run its shard again".to_owned());
    }
    if receipt.part != checksum_at(part).map_err(|cause| cause.to_string())? {
        return Err(format!(
            "it has changed since shard {} wrote it; run that again",
            receipt.shard
        ));
    }
    Ok(receipt.shard)
}

fn receipt_name(part: &Address) -> String {
    format!(".{}.receipt", to_text(part.file_name()))
}

/// The checksum that the sketch file states. Whoever reads the file holds it to that.
fn checksum_at(part: &Address) -> io::Result<String> {
    let bytes = part.find()?.ranges()?;
    let start = bytes.len().saturating_sub(CHECKSUM_BYTES as u64);
    Ok(hex::encode(
        bytes.read_at(start, (bytes.len() - start) as usize)?,
    ))
}
