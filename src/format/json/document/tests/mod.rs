//! Checks of the document reader against `serde_json`.

pub(crate) mod oracle;
#[cfg(test)]
mod random;
