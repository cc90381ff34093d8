//! Where a line's bytes stand on the screen, which is what a client pads its cells by.

use unicode_width::UnicodeWidthChar;

use crate::base::utf8::text_chunks;

/// What a client takes for the length of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// Places on a terminal, as in psql and MySQL.
    Width,
    /// As in sqlcmd and older versions of SQLite.
    Characters,
    /// As in Db2.
    Bytes,
}

impl Measure {
    pub(super) const ALL: [Self; 3] = [Self::Width, Self::Characters, Self::Bytes];

    fn of(self, c: char) -> usize {
        match self {
            Self::Width => c.width().unwrap_or(1),
            Self::Characters => 1,
            Self::Bytes => c.len_utf8(),
        }
    }
}

/// The offsets in one line of its places on the screen.
pub(super) struct Places {
    /// For each place, the offset of the character that covers it. `None` if each place is a byte.
    offsets: Option<Vec<usize>>,
    line_bytes: usize,
}

impl Places {
    pub(super) fn new(line: &[u8], measure: Measure) -> Self {
        let is_bytes = measure == Measure::Bytes || line.is_ascii();
        Self {
            offsets: (!is_bytes).then(|| offsets_of(line, measure)),
            line_bytes: line.len(),
        }
    }

    /// A place beyond the line has the offset of its end.
    pub(super) fn offset(&self, place: usize) -> usize {
        match &self.offsets {
            Some(offsets) => offsets.get(place).copied().unwrap_or(self.line_bytes),
            None => place.min(self.line_bytes),
        }
    }
}

fn offsets_of(line: &[u8], measure: Measure) -> Vec<usize> {
    let mut offsets = Vec::with_capacity(line.len());
    let mut offset = 0;
    for chunk in text_chunks(&mut line.to_vec()) {
        for c in chunk.valid().chars() {
            offsets.extend(std::iter::repeat_n(offset, measure.of(c)));
            offset += c.len_utf8();
        }
        offsets.extend(offset..offset + chunk.invalid().len());
        offset += chunk.invalid().len();
    }
    offsets
}
