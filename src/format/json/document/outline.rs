//! Reads what lies around the rows, a byte at a time, to find where rows start.
//!
//! It follows strings, keys and brackets. It does not check the numbers and words that it passes,
//! since none of them is counted.

use bumpalo::Bump;

use crate::base::utf8::to_text;
use crate::format::json::string::unescape;
use crate::format::json::token::MAX_DEPTH;
use crate::storage::UTF8_BOM;

/// A longer string is kept only in part, which is no key that anyone asks for.
const LONGEST_KEY: usize = 1024;
/// RFC 7464 puts this before each document.
pub(crate) const RECORD_SEPARATOR: u8 = 0x1e;

/// How rows follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sequence {
    /// With commas between them, up to a `]`.
    Array,
    /// As documents of their own, up to the end of the input.
    Documents,
}

/// Why the text is no JSON, and at which offset that shows.
#[derive(Clone, Copy, Debug)]
pub(super) struct OutlineFault {
    pub(super) at: usize,
    pub(super) cause: &'static str,
}

/// An object or array that is open around the reader.
struct Container {
    closer: u8,
    /// The length of the path that leads to it.
    path_length: usize,
}

/// The state of the reader between two bytes.
#[derive(Default)]
pub(super) struct JsonOutline {
    containers: Vec<Container>,
    /// The keys down to the current value, joined by dots. An array adds nothing to it.
    path: Vec<u8>,
    /// The last string, as it is written. It is a key if a colon follows.
    string: Vec<u8>,
    is_in_string: bool,
    is_escaped: bool,
    /// How many documents have been opened, and how many of those have had an array of rows.
    documents: u64,
    documents_with_rows: u64,
    has_rows_in_document: bool,
}

impl JsonOutline {
    /// Whether no document is open.
    pub(super) fn is_between_documents(&self) -> bool {
        self.containers.is_empty()
    }

    /// How many documents have had no array at the path of the rows.
    pub(super) fn documents_without_rows(&self) -> u64 {
        self.documents - self.documents_with_rows
    }

    /// Reads on from `from` up to the next rows, and returns where they start and how they go on.
    ///
    /// `records` is the path of their array. Without one, the documents or their elements are rows.
    pub(super) fn find_rows(
        &mut self,
        text: &[u8],
        from: usize,
        records: Option<&str>,
    ) -> Result<Option<(usize, Sequence)>, OutlineFault> {
        for (at, &byte) in text.iter().enumerate().skip(from) {
            if !self.is_in_string {
                match (byte, records) {
                    (b'{', None) => return Ok(Some((at, Sequence::Documents))),
                    (b'[', None) => return Ok(Some((at + 1, Sequence::Array))),
                    (b'[', Some(path)) if self.path == path.as_bytes() => {
                        if !self.is_between_documents() && !self.has_rows_in_document {
                            self.has_rows_in_document = true;
                            self.documents_with_rows += 1;
                        }
                        return Ok(Some((at + 1, Sequence::Array)));
                    }
                    _ => {}
                }
            }
            self.step(byte)
                .map_err(|cause| OutlineFault { at, cause })?;
        }
        Ok(None)
    }

    fn step(&mut self, byte: u8) -> Result<(), &'static str> {
        if self.is_in_string {
            self.step_in_string(byte);
            return Ok(());
        }
        match byte {
            b'{' | b'[' if self.containers.len() == MAX_DEPTH => {
                return Err("the JSON is nested too deep");
            }
            // In ASCII each closing bracket comes two after its opening one.
            b'{' | b'[' => self.open(byte + 2),
            b' ' | b'\t' | b'\r' | b'\n' => {}
            _ if self.is_between_documents() && may_part_documents(byte) => {}
            _ => return self.step_in_container(byte),
        }
        Ok(())
    }

    fn open(&mut self, closer: u8) {
        if self.is_between_documents() {
            self.documents += 1;
            self.has_rows_in_document = false;
        }
        self.containers.push(Container {
            closer,
            path_length: self.path.len(),
        });
    }

    fn step_in_container(&mut self, byte: u8) -> Result<(), &'static str> {
        let Some(&Container {
            closer,
            path_length,
        }) = self.containers.last()
        else {
            return Err("invalid JSON: an object or an array should start here");
        };
        match byte {
            b'"' => {
                self.is_in_string = true;
                self.string.clear();
            }
            b':' => {
                self.path.truncate(path_length);
                if path_length > 0 {
                    self.path.push(b'.');
                }
                self.path
                    .extend_from_slice(unescape(&self.string, &Bump::new()));
            }
            b'}' | b']' if byte == closer => {
                self.path.truncate(path_length);
                self.containers.pop();
            }
            b'}' | b']' => return Err("invalid JSON: this bracket closes one of the other kind"),
            _ if byte.is_ascii_alphanumeric() || b",+-.".contains(&byte) => {}
            _ => return Err("invalid JSON"),
        }
        Ok(())
    }

    fn step_in_string(&mut self, byte: u8) {
        if byte == b'"' && !self.is_escaped {
            self.is_in_string = false;
            return;
        }
        self.is_escaped = byte == b'\\' && !self.is_escaped;
        if self.string.len() < LONGEST_KEY {
            self.string.push(byte);
        }
    }
}

/// Whether a byte other than a blank may stand between two documents. Files joined by `cat` bring
/// their byte-order marks along, and Markdown ends a block of code with backticks.
pub(super) fn may_part_documents(byte: u8) -> bool {
    matches!(byte, RECORD_SEPARATOR | b'`') || UTF8_BOM.contains(&byte)
}

/// The paths of the first few arrays of objects in `text`, which `--records` could name.
pub(crate) fn arrays_of_objects(text: &[u8]) -> Vec<String> {
    const MOST: usize = 3;
    let mut outline = JsonOutline::default();
    let mut paths = Vec::new();
    for (at, &byte) in text.iter().enumerate() {
        let is_in_array = || {
            outline
                .containers
                .iter()
                .any(|container| container.closer == b']')
        };
        if byte == b'['
            && !outline.is_in_string
            && !is_in_array()
            && text[at + 1..].trim_ascii_start().starts_with(b"{")
        {
            let path = to_text(&outline.path);
            if !path.is_empty() && !paths.contains(&path) {
                paths.push(path);
            }
        }
        if paths.len() == MOST || outline.step(byte).is_err() {
            break;
        }
    }
    paths
}
