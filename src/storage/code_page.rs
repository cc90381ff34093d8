//! Guesses the code page of text that is not UTF-8.
//!
//! The detector judges by the letters of words. It would take a `£` before a price for the Polish
//! `Ł`, so signs that stand outside words are kept from it, and Windows-1252 stands unless the
//! words speak for another code page.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

use super::utf8::count_non_ascii;
use crate::base::bytes::is_utf8;
use crate::base::utf8::decode;

/// How much non-ASCII text the detector gets. It is slow, and sure of itself well before this.
const EVIDENCE_BYTES: usize = 32 << 10;

/// A letter or two outside ASCII fit any code page. With fewer bytes than this, the commonest is
/// the best bet.
const MIN_EVIDENCE_BYTES: usize = 3;

/// `€ ¢ £ ¥` in Windows-1252.
const CURRENCIES: &[u8] = b"\x80\xa2\xa3\xa5";
/// Its `… ‘ ’ “ ” • – — ™`, no-break space, and `§ © ª « ® ° ± ² ³ µ ¶ · º » ¼ ½ ¾`.
const SIGNS: &[u8] = b"\x85\x91\x92\x93\x94\x95\x96\x97\x99\xa0\
                       \xa7\xa9\xaa\xab\xae\xb0\xb1\xb2\xb3\xb5\xb6\xb7\xba\xbb\xbc\xbd\xbe";
/// Letters that a sign may touch without being part of a word, as in `£m`, `km³` and `°C`.
const UNITS: [&str; 16] = [
    "", "k", "m", "mn", "bn", "mm", "cm", "km", "ft", "g", "l", "c", "f", "n", "gb", "gbp",
];

/// The code page that `sample` is most likely in.
pub(super) fn guess(sample: &[u8]) -> &'static Encoding {
    let mut evidence = collect_evidence(sample);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let is_end_of_input = false;
    detector.feed(&evidence, is_end_of_input);
    let guess = detector.guess(None, Utf8Detection::Deny);

    let high_bytes = evidence.iter().filter(|byte| !byte.is_ascii());
    let is_scant = high_bytes.take(MIN_EVIDENCE_BYTES).count() < MIN_EVIDENCE_BYTES;
    let reads_alike = decode(guess, &mut evidence.clone()) == decode(WINDOWS_1252, &mut evidence);
    if reads_alike || (is_scant && guess.is_single_byte()) {
        WINDOWS_1252
    } else {
        guess
    }
}

/// The first lines that have letters of a code page, without their signs.
fn collect_evidence(sample: &[u8]) -> Vec<u8> {
    let mut evidence = Vec::new();
    for line in non_ascii_lines(sample) {
        if is_plainly_utf8(line) {
            continue;
        }
        let start = evidence.len();
        append_without_signs(line, &mut evidence);
        if evidence[start..].is_ascii() {
            evidence.truncate(start);
        } else if evidence.len() > EVIDENCE_BYTES {
            break;
        }
    }
    evidence
}

/// Whether some lines are UTF-8, as when files in two encodings were joined.
pub(super) fn has_utf8_lines(sample: &[u8]) -> bool {
    /// Among many lines of a code page, a rare one looks like UTF-8 all the same.
    const LINES_PER_ACCIDENT: usize = 1000;
    let mut lines = 0;
    let mut utf8_lines = 0;
    for line in non_ascii_lines(sample) {
        lines += 1;
        utf8_lines += usize::from(is_plainly_utf8(line));
    }
    utf8_lines * LINES_PER_ACCIDENT > lines
}

fn non_ascii_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| matches!(byte, b'\n' | b'\r'))
        .filter(|line| !line.is_ascii())
}

/// A character or two of a code page may be valid UTF-8 by chance, but hardly as an accented letter
/// in a Latin word, and hardly many in one line.
fn is_plainly_utf8(line: &[u8]) -> bool {
    /// The first byte of the letters from `À` to `ÿ` in UTF-8.
    const ACCENTED_LEAD: u8 = 0xc3;
    const MANY_CHARACTERS: usize = 6;
    if !is_utf8(line) {
        return false;
    }
    let has_accent = line
        .array_windows()
        .any(|&[letter, lead]| letter.is_ascii_alphabetic() && lead == ACCENTED_LEAD);
    has_accent || count_non_ascii(line) >= MANY_CHARACTERS
}

/// Appends `line`, with a blank for each word that is only a sign.
fn append_without_signs(line: &[u8], evidence: &mut Vec<u8>) {
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    let mut start = 0;
    // What lies between two words comes as a word too. It is all ASCII, and so is kept.
    for word in line.chunk_by(|left, right| is_letter(left) == is_letter(right)) {
        let end = start + word.len();
        let follows_digit = line[..start].last().is_some_and(u8::is_ascii_digit);
        let touches_number = follows_digit || line.get(end).is_some_and(u8::is_ascii_digit);
        if word.is_ascii() || !is_sign(word, touches_number) {
            evidence.extend_from_slice(word);
        } else {
            evidence.push(b' ');
        }
        start = end;
    }
}

/// Whether all that is not ASCII in `word` reads as signs in Windows-1252.
fn is_sign(word: &[u8], touches_number: bool) -> bool {
    let (letters, signs): (Vec<u8>, Vec<u8>) = word.iter().partition(|byte| byte.is_ascii());
    let has_unit = UNITS
        .iter()
        .any(|unit| unit.as_bytes().eq_ignore_ascii_case(&letters));
    match signs[..] {
        // Two letters may name a country, as in `CN¥`.
        [sign] if CURRENCIES.contains(&sign) => has_unit || letters.len() <= 2 || touches_number,
        [sign] => SIGNS.contains(&sign) && has_unit,
        // Two such bytes may be a Chinese character, so it takes a number or a price class.
        _ => {
            let are_signs = signs
                .iter()
                .all(|sign| CURRENCIES.contains(sign) || SIGNS.contains(sign));
            is_price_class(word) || (are_signs && has_unit && touches_number)
        }
    }
}

/// Whether `word` is one currency sign repeated, such as `£££`.
fn is_price_class(word: &[u8]) -> bool {
    CURRENCIES
        .iter()
        .any(|currency| word.iter().all(|sign| sign == currency))
}
