//! What all stages of one worker share for one file.

use super::observer::RowObserver;
use super::times::Times;

pub(super) struct Tools<'p> {
    pub(super) times: Times,
    pub(super) observer: Option<Box<dyn RowObserver + 'p>>,
}
