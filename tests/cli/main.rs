//! Tests of the real binary.

mod common;

mod archives;
mod buckets;
mod cohorts;
mod compact;
mod compressed;
mod conditions;
mod count;
mod dialects;
#[cfg(all(unix, feature = "parquet"))]
mod documents;
#[cfg(unix)]
mod durability;
mod encodings;
mod exact;
mod exchange;
mod extract;
mod faults;
mod fill;
mod filters;
mod folders;
mod footers;
mod headers;
mod inexact_times;
mod input_zone;
mod job_output;
mod json_documents;
mod laws;
mod left_out;
mod library;
mod line_formats;
#[cfg(unix)]
mod listings;
mod lists;
mod live;
mod logs;
mod needless_warnings;
mod output;
mod overlap;
mod padding;
#[cfg(feature = "parquet")]
mod parquet;
mod parts;
mod printed;
#[cfg(unix)]
mod process;
mod properties;
mod public_data;
mod quoting;
#[cfg(unix)]
mod regressions;
mod reports;
mod saved;
mod shaping;
mod shards;
#[cfg(unix)]
mod shells;
mod sketch_folders;
mod spellings;
mod tallies;
#[cfg(unix)]
mod terminal;
mod times;
mod tracking;
mod usage;
mod value_lists;
mod value_types;
mod version_2;
mod warnings;
mod windows;
