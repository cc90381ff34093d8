//! The punctuation of a delimited file.

use std::fmt;

use crate::base::error::quoted;

/// The bytes that divide a text into fields and records, besides the line ends.
///
/// The default has no punctuation at all, so that each line is one field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// Holds no line end. Empty if there is none.
    pub(crate) delimiter: Vec<u8>,
    pub(crate) quote: Option<u8>,
    /// Makes the next byte data, in quotes or out.
    pub(crate) escape: Option<u8>,
    /// A line that starts with this is skipped, and its quotes mean nothing.
    pub(crate) comment: Option<u8>,
    /// Blanks after a delimiter belong to it.
    pub(crate) skips_blanks: bool,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "delimiter {}", quoted(&self.delimiter))?;
        if self.skips_blanks {
            f.write_str(" and a blank")?;
        }
        match self.quote {
            Some(quote) => write!(f, ", quote {}", char::from(quote))?,
            None => f.write_str(", no quotes")?,
        }
        if let Some(escape) = self.escape {
            write!(f, ", escape {}", char::from(escape))?;
        }
        if let Some(comment) = self.comment {
            write!(f, ", comment {}", char::from(comment))?;
        }
        Ok(())
    }
}
