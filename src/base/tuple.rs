//! Several cells as one byte string, for group keys and for counted tuples.
//!
//! Every member but the last follows its length as four little-endian bytes, so `("ab", "c")`
//! differs from `("a", "bc")` and a tuple of one is the cell itself. Saved sketches hold hashes of
//! this form: it cannot change.

/// Appends the tuple of `members` to `out`.
pub(crate) fn join<M: AsRef<[u8]>>(members: impl IntoIterator<Item = M>, out: &mut Vec<u8>) {
    let mut members = members.into_iter().peekable();
    while let Some(member) = members.next() {
        let member = member.as_ref();
        if members.peek().is_some() {
            out.extend_from_slice(&(member.len() as u32).to_le_bytes());
        }
        out.extend_from_slice(member);
    }
}

/// The `count` members of a tuple made by [`join`].
#[inline(always)]
pub(crate) fn split(mut tuple: &[u8], count: usize) -> impl Iterator<Item = &[u8]> + Clone {
    (0..count).map(move |position| {
        if position + 1 < count
            && let Some((length, rest)) = tuple.split_first_chunk()
            && let Some((member, rest)) =
                rest.split_at_checked(u32::from_le_bytes(*length) as usize)
        {
            tuple = rest;
            return member;
        }
        tuple
    })
}

/// The member at `index` among the `count` of a tuple made by [`join`].
#[inline(always)]
pub(crate) fn member(tuple: &[u8], count: usize, index: usize) -> &[u8] {
    let mut members = split(tuple, count);
    for _ in 0..index {
        members.next();
    }
    members.next().unwrap_or_default()
}
