//! Merges sketch files, and prints the distinct count of their first column for each value of their first key.
//!
//! ```sh
//! cargo run --example roll_up web1.hll web2.hll
//! ```

use std::collections::BTreeMap;
use std::error::Error;

use hllc::{SavedSketch, SketchFile};

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args_os().skip(1);
    let first = paths.next().ok_or("name one or more sketch files")?;
    let mut all = SketchFile::open(first)?;
    for path in paths {
        all.merge(&SketchFile::open(path)?)?;
    }

    let mut by_first_key: BTreeMap<&[u8], SavedSketch> = BTreeMap::new();
    for group in all.groups() {
        let Some(&first_key) = group.key().first() else {
            continue;
        };
        let sketch = &group.sketches()[0];
        let union = by_first_key
            .entry(first_key)
            .or_insert_with(|| sketch.clone());
        union.merge(sketch)?;
    }

    for (key, sketch) in by_first_key {
        println!(
            "{}\t{}",
            String::from_utf8_lossy(key),
            sketch.estimate().distinct
        );
    }
    println!("total\t{}", all.totals()[0].estimate().distinct);
    Ok(())
}
