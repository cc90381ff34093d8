//! Makes trial readings of one sample.

use super::preamble;
use super::trial::Trial;
use crate::format::source::Wanted;
use crate::format::text::Options;
use crate::format::text::index::Dialect;
use crate::storage::TextSample;

/// A sample, and what the command line says about it.
pub(super) struct Detector<'a> {
    pub(super) sample: TextSample<'a>,
    pub(super) options: &'a Options,
    pub(super) wanted: Wanted<'a>,
}

impl Detector<'_> {
    /// Reads the first rows in `dialect`, and finds the header among them.
    pub(super) fn try_dialect(&self, dialect: Dialect) -> Trial {
        let mut trial = Trial::new(self.sample, dialect, self.options.backend);
        preamble::locate_header(&mut trial, self.options, self.wanted);
        trial
    }
}
