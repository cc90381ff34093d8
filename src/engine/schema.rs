//! What a set of groups describes.

/// One part of the group key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct KeySpec {
    pub(crate) name: String,
}
