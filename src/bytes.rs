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

#[cfg(test)]
mod tests {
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
