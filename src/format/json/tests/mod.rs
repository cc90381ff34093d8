//! Tests of the JSON reader. The fuzz target uses the oracle too.

pub(crate) mod oracle;
#[cfg(test)]
mod random;
