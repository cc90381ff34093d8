//! The lengths within records, as LEB128: seven bits a byte, the lowest first, with the top bit
//! set on all bytes but the last. Sketch files have them too, so the form is frozen.

/// Enough for 63 bits, and so for any length.
const MAX_VARINT_BYTES: usize = 9;

#[inline(always)]
pub(crate) fn push_varint(mut value: u64, out: &mut Vec<u8>) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

/// How many bytes [`push_varint`] appends.
#[inline(always)]
pub(crate) fn varint_bytes(value: u64) -> usize {
    if value < 0x80 {
        1
    } else {
        value.ilog2() as usize / 7 + 1
    }
}

/// The number at the start of `bytes`, and what follows it.
#[inline(always)]
pub(crate) fn split_varint(bytes: &[u8]) -> Option<(u64, &[u8])> {
    if let [only @ 0..0x80, rest @ ..] = bytes {
        return Some((u64::from(*only), rest));
    }
    let last = bytes
        .iter()
        .take(MAX_VARINT_BYTES)
        .position(|&byte| byte < 0x80)?;
    let (digits, rest) = bytes.split_at(last + 1);
    let mut value = 0;
    for &digit in digits.iter().rev() {
        value = value << 7 | u64::from(digit & 0x7f);
    }
    Some((value, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_read_back_with_what_follows_it() {
        for value in [0, 127, 128, 16_383, 16_384, u64::MAX >> 1] {
            let mut bytes = Vec::new();
            push_varint(value, &mut bytes);
            assert_eq!(bytes.len(), varint_bytes(value));
            bytes.push(0xff);
            assert_eq!(split_varint(&bytes), Some((value, &[0xff][..])));
        }
    }
}
