//! Tells the user where a count is likely not the one that was meant.
//!
//! Advice only observes, and a run works without it. Its cost is bounded: it looks at the *head* of
//! the input, at flags that the reader had anyway, at the first padded values, and at the
//! finished groups. It warns on evidence, and otherwise makes a note. What it keeps does not depend
//! on which worker saw what.

mod canonical;
mod filters;
mod near_miss;
mod observer;
mod padding;
mod similar_keys;
mod spellings;

pub(crate) use filters::{Coverage, FilterAdvice, is_time_or_number, report_cut_windows};
pub(crate) use observer::Advice;
