//! Checks of the decoders against the crate's, and of the texts of values.

#[cfg(test)]
mod decoders;
pub(crate) mod oracle;
#[cfg(test)]
mod texts;
