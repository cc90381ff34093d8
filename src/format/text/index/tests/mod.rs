//! Tests of the index and the seams. The fuzz target uses the oracle too.

#[cfg(test)]
mod dialects;
pub(crate) mod oracle;
#[cfg(test)]
mod records;
