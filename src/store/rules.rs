//! What makes a sketch file valid, beyond its layout. The reader and the writer both apply these
//! rules, so that hllc cannot write a file that it would refuse.

use crate::distinct::sketch::SketchParams;
use crate::exec::Schema;

/// The words for a rule that is broken, as they appear in a message.
pub(super) type BrokenRule = &'static str;

pub(super) fn check_schema(schema: &Schema) -> Result<(), BrokenRule> {
    let params = schema.params;
    let highest_limit = match SketchParams::new(params.hash, params.precision) {
        Ok(unrestricted) => unrestricted.rank_limit,
        Err(_) => 0,
    };
    if !(1..=highest_limit).contains(&params.rank_limit) {
        return Err("its rank limit is out of range");
    }
    let has_zone = !schema.zone.is_empty();
    let is_zone_right = has_zone == schema.has_time_key() || (has_zone && schema.counts_buckets());
    if schema.columns.is_empty() || !is_zone_right {
        return Err("its header is inconsistent");
    }
    Ok(())
}

/// Checks the members of a group's key. `previous` has those of the group before, if there is one.
pub(super) fn check_key<M: AsRef<[u8]> + Ord>(
    schema: &Schema,
    members: &[M],
    previous: Option<&[M]>,
) -> Result<(), BrokenRule> {
    for (position, (member, key)) in members.iter().zip(&schema.keys).enumerate() {
        let Some(unit) = key.unit else { continue };
        // Many groups in a row share a time, which need be parsed only once.
        if previous.is_some_and(|previous| previous[position] == *member) {
            continue;
        }
        let label = member.as_ref();
        if !label.is_empty() && unit.start_of_label(label).is_none() {
            return Err("a time key is no time");
        }
    }
    if previous.is_some_and(|previous| members <= previous) {
        return Err("the groups are out of order");
    }
    Ok(())
}

/// Checks the hashes of a sketch that is small enough to be a list of them.
pub(super) fn check_hashes(params: SketchParams, hashes: &[u64]) -> Result<(), BrokenRule> {
    if hashes.len() > params.hash_limit() {
        return Err("a length is out of range");
    }
    let ascend_strictly = hashes.is_sorted_by(|a, b| a < b);
    let are_possible = hashes.iter().all(|&hash| params.hash.can_produce(hash));
    if !ascend_strictly || !are_possible {
        return Err("its hashes are out of order");
    }
    Ok(())
}
