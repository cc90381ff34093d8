//! Writes groups to a sketch file, and says what that loses.

use crate::base::error::Result;
use crate::base::findings::Remark;
use crate::exec::Groups;
use crate::report::Messages;
use crate::store::{self, Claim, buckets};

/// Applies `--keep`, if it is given. A note on what that drops is added to `notes`.
pub(super) fn keep(groups: Groups, count: Option<u64>, notes: &mut Vec<Remark>) -> Result<Groups> {
    let Some(count) = count else {
        return Ok(groups);
    };
    let now = jiff::Timestamp::now().as_second();
    let (groups, note) = buckets::keep_newest(groups, count, now)?;
    notes.extend(note.map(Remark::Note));
    Ok(groups)
}

pub(super) fn save(claim: Claim, groups: &Groups, messages: &Messages) -> Result<()> {
    let mut note = None;
    if let Some(old) = claim.replaced() {
        note = buckets::emptied(&old, groups);
        // A script that replaces a file each day means to, and should not pay for reading it.
        if note.is_none() && messages.is_watched() {
            note = buckets::lost_buckets(old, groups);
        }
    }
    claim.commit(|out| store::write(groups, out))?;
    if let Some(note) = note {
        messages.note(note);
    }
    Ok(())
}
