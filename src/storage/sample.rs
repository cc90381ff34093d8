//! The start of a text, which detection looks at.

/// The first bytes of a text, from which it is judged.
#[derive(Clone, Copy)]
pub(crate) struct TextSample<'a> {
    pub(crate) text: &'a [u8],
    /// The input ends where the sample does.
    pub(crate) is_complete: bool,
}

impl TextSample<'_> {
    /// The sample without its first `length` bytes.
    pub(crate) fn after(self, length: usize) -> Self {
        Self {
            text: &self.text[length.min(self.text.len())..],
            ..self
        }
    }
}
