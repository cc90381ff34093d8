//! `--trim`, `--ignore-case` and `--normalize`.

use bumpalo::Bump;
use caseless::Caseless;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Folding {
    pub(crate) trim: bool,
    pub(crate) ignore_case: bool,
    pub(crate) normalize: bool,
}

impl Folding {
    pub(crate) const ALL: Self = Self { trim: true, ignore_case: true, normalize: true };

    /// The flags that are set, as they are typed.
    pub(crate) fn flags(self) -> Vec<&'static str> {
        let flags = [(self.trim, "--trim"), (self.ignore_case, "--ignore-case"), (self.normalize, "--normalize")];
        flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, flag)| flag).collect()
    }

    /// Copies to `arena` only a cell that changes. Bytes that are not UTF-8 stay as they are.
    #[inline]
    pub(crate) fn apply<'a>(self, cell: &'a [u8], arena: &'a Bump) -> &'a [u8] {
        let cell = if self.trim { trim(cell) } else { cell };
        if !self.ignore_case && !self.normalize {
            return cell;
        }
        if !cell.is_ascii() {
            return self.apply_to_unicode(cell, arena);
        }
        if self.ignore_case && cell.iter().any(u8::is_ascii_uppercase) {
            return arena.alloc_slice_fill_iter(cell.iter().map(u8::to_ascii_lowercase));
        }
        cell
    }

    fn apply_to_unicode<'a>(self, cell: &[u8], arena: &'a Bump) -> &'a [u8] {
        let mut folded = Vec::with_capacity(cell.len());
        for chunk in cell.utf8_chunks() {
            let text = chunk.valid();
            let push = |c: char| folded.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
            match (self.ignore_case, self.normalize) {
                // Unicode's canonical caseless match decomposes first.
                (true, true) => text.nfd().default_case_fold().nfc().for_each(push),
                (true, false) => text.chars().default_case_fold().for_each(push),
                _ if is_nfc_quick(text.chars()) == IsNormalized::Yes => folded.extend_from_slice(text.as_bytes()),
                _ => text.nfc().for_each(push),
            }
            folded.extend_from_slice(chunk.invalid());
        }
        arena.alloc_slice_copy(&folded)
    }
}

/// Whether the cell is not empty and both its ends are visible ASCII, so that it has nothing to trim.
#[inline(always)]
pub(super) fn has_plain_ends(cell: &[u8]) -> bool {
    match (cell.first(), cell.last()) {
        (Some(&first), Some(&last)) => (first as i8).min(last as i8) > b' ' as i8,
        _ => false,
    }
}

/// Strips Unicode white space, which includes the no-break space of spreadsheets and web pages.
#[inline]
pub(super) fn trim(cell: &[u8]) -> &[u8] {
    if has_plain_ends(cell) {
        return cell;
    }
    simdutf8::basic::from_utf8(cell).map_or(cell.trim_ascii(), |text| text.trim().as_bytes())
}
