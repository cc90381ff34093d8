//! Tells whether all cells of a column are padded alike.

use crate::base::bytes::{same_bytes, trim};

/// In what respects the cells of a column differ from the first that was recorded.
#[derive(Clone, Debug, Default)]
pub(super) struct Alignment {
    first: Option<Margins>,
    leads_differ: bool,
    trails_differ: bool,
    byte_widths_differ: bool,
    char_widths_differ: bool,
    /// Some padding is not made of plain spaces, so its width does not tell what it is.
    has_other_blanks: bool,
}

/// A cell without its text.
#[derive(Clone, Debug)]
struct Margins {
    lead: Vec<u8>,
    trail: Vec<u8>,
    bytes: usize,
    chars: usize,
}

impl Alignment {
    pub(super) fn record(&mut self, cell: &[u8]) {
        let text = trim(cell);
        let lead = &cell[..text.as_ptr().addr() - cell.as_ptr().addr()];
        let trail = &cell[lead.len() + text.len()..];
        self.has_other_blanks |= !are_spaces(lead) || !are_spaces(trail);
        self.compare(lead, trail, cell.len(), count_chars(cell));
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.leads_differ |= other.leads_differ;
        self.trails_differ |= other.trails_differ;
        self.byte_widths_differ |= other.byte_widths_differ;
        self.char_widths_differ |= other.char_widths_differ;
        self.has_other_blanks |= other.has_other_blanks;
        if let Some(theirs) = &other.first {
            self.compare(&theirs.lead, &theirs.trail, theirs.bytes, theirs.chars);
        }
    }

    fn compare(&mut self, lead: &[u8], trail: &[u8], bytes: usize, chars: usize) {
        let first = self.first.get_or_insert_with(|| Margins {
            lead: lead.to_vec(),
            trail: trail.to_vec(),
            bytes,
            chars,
        });
        self.leads_differ |= !same_bytes(lead, &first.lead);
        self.trails_differ |= !same_bytes(trail, &first.trail);
        self.byte_widths_differ |= bytes != first.bytes;
        self.char_widths_differ |= chars != first.chars;
    }

    /// Whether a cell's text decides its padding, so that trimming makes no two cells equal. It
    /// does if both sides are always the same, or if one is and the other fills a fixed width.
    pub(super) fn is_uniform(&self) -> bool {
        let has_fixed_width = !self.byte_widths_differ || !self.char_widths_differ;
        match (self.leads_differ, self.trails_differ) {
            (false, false) => true,
            (true, true) => false,
            _ => has_fixed_width && !self.has_other_blanks,
        }
    }
}

fn are_spaces(blanks: &[u8]) -> bool {
    blanks.iter().all(|&byte| byte == b' ')
}

/// Counts the bytes that do not continue a character of UTF-8.
fn count_chars(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}
