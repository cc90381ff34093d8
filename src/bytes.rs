//! Byte strings on the hot path.

/// `a == b` without the call to `memcmp`, which costs more than comparing a short key does.
#[inline(always)]
pub(crate) fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    /// Two loads that overlap cover any length from `N` to twice that.
    #[inline(always)]
    fn same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    a.len() == b.len()
        && match a.len() {
            0 => true,
            length @ 1..4 => (a[0] == b[0]) & (a[length / 2] == b[length / 2]) & (a[length - 1] == b[length - 1]),
            4..8 => same_ends::<4>(a, b),
            8..=16 => same_ends::<8>(a, b),
            _ => a == b,
        }
}

/// `extend_from_slice` without the call to `memcpy`, for the same reason.
#[inline(always)]
pub(crate) fn append(out: &mut Vec<u8>, bytes: &[u8]) {
    #[inline(always)]
    fn append_ends<const N: usize>(out: &mut Vec<u8>, bytes: &[u8]) {
        let last_start = out.len() + bytes.len() - N;
        out.extend_from_slice(&bytes[..N]);
        out.truncate(last_start);
        out.extend_from_slice(&bytes[bytes.len() - N..][..N]);
    }
    match bytes.len() {
        0 => {}
        1 => out.push(bytes[0]),
        4..8 => append_ends::<4>(out, bytes),
        8..16 => append_ends::<8>(out, bytes),
        16..=32 => append_ends::<16>(out, bytes),
        _ => out.extend_from_slice(bytes),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_length_is_appended_whole() {
        let (text, mut out) = ((0..40).collect::<Vec<u8>>(), Vec::new());
        (0..40).for_each(|length| super::append(&mut out, &text[..length]));
        assert_eq!(out, (0..40).flat_map(|length| 0..length).collect::<Vec<u8>>());
    }

    #[test]
    fn a_difference_shows_at_every_place_of_every_length() {
        for length in 0..40 {
            let text = vec![b'a'; length];
            assert!(super::same_bytes(&text, &text.clone()));
            assert!(!super::same_bytes(&text, &vec![b'a'; length + 1]));
            for at in 0..length {
                let mut other = text.clone();
                other[at] = b'b';
                assert!(!super::same_bytes(&text, &other), "{length} {at}");
            }
        }
    }
}
