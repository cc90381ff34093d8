//! Checks UTF-8 without making a `str` of it, for bytes that may lie in a mapped file.
//!
//! A `str` must stay valid while it lives, and another process can write to the file at any time.

use encoding_rs::Encoding;

use crate::base::utf8::as_text;

/// The most bytes that a character has.
const MAX_CHARACTER_BYTES: usize = 4;

/// The length of the longest prefix that is valid UTF-8. It runs the vector code of `simdutf8`.
pub(super) fn valid_length(bytes: &[u8]) -> usize {
    Encoding::utf8_valid_up_to(bytes)
}

/// Whether `bytes` are the start of one character, and lack its end.
pub(super) fn is_cut_character(bytes: &[u8]) -> bool {
    if bytes.len() >= MAX_CHARACTER_BYTES {
        return false;
    }
    match as_text(&mut bytes.to_vec()) {
        Ok(_) => false,
        Err(fault) => fault.valid_up_to() == 0 && fault.error_len().is_none(),
    }
}

/// How many characters of some valid UTF-8 are not ASCII. Each has one byte of `0xc0` or more.
pub(super) fn count_non_ascii(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte >= 0xc0).count()
}

#[cfg(test)]
mod tests {
    use super::{count_non_ascii, is_cut_character};
    use crate::base::bytes::is_utf8;

    #[test]
    fn every_prefix_is_judged_as_the_standard_library_judges_it() {
        // It is long enough for the vector code, and ends in half a surrogate pair.
        let text = ["aé€😀".repeat(20).as_bytes(), b"\xed\xa0\x80a"].concat();
        for length in 0..=text.len() {
            let prefix = &text[..length];
            assert_eq!(is_utf8(prefix), str::from_utf8(prefix).is_ok(), "{length}");
        }
    }

    #[test]
    fn a_character_is_cut_until_its_last_byte() {
        let character = "😀".as_bytes();
        for length in 1..character.len() {
            assert!(is_cut_character(&character[..length]), "{length}");
        }
        assert!(!is_cut_character(character));
    }

    #[test]
    fn a_letter_of_a_code_page_before_ascii_is_no_cut_character() {
        assert!(!is_cut_character(b"\xe9\n"));
    }

    #[test]
    fn a_character_counts_once_whatever_its_length() {
        assert_eq!(count_non_ascii("aé€😀".as_bytes()), 3);
    }
}
