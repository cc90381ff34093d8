//! `--compact`.

use crate::common::{Dir, numbers, table};
use crate::saved::sketch_file;

#[test]
fn a_full_sketch_takes_under_26000_bytes() {
    let file = Dir::new()
        .pipe("sketch --compact -o -", numbers(500_000))
        .ok_bytes();
    assert!(file.len() < 26_000, "{}", file.len());
}

#[test]
fn nothing_is_lost_and_no_file_grows_at_any_fill() {
    // Group `k` has about 2^k values.
    let dir = Dir::with(
        "in",
        table("k,v", 1 << 15, |row| format!("{},{row}", (row + 1).ilog2())),
    );
    for flags in [
        "-p 4",
        "-p 8",
        "-p 12",
        "--hash postgres",
        "--hash datasketches",
    ] {
        let plain = sketch_file(&dir, &format!("sketch in -c v -b k {flags}"));
        let compact = sketch_file(&dir, &format!("sketch in -c v -b k {flags} --compact"));
        // The header has one more byte.
        assert!(compact.len() <= plain.len() + 1, "{flags}");
        dir.write("compact", compact);
        assert!(sketch_file(&dir, "merge compact") == plain, "{flags}");
    }
}

#[test]
fn merge_and_import_have_it_too() {
    let dir = Dir::with("in", numbers(20_000));
    let compact = sketch_file(&dir, "sketch in --hash redis --compact");
    dir.run("sketch in --hash redis -o plain").prints("");
    assert!(sketch_file(&dir, "merge plain --compact") == compact);

    dir.write(
        "exported",
        dir.run("export plain --to redis --raw").ok_bytes(),
    );
    let import = "import exported --from redis --raw";
    dir.run(&format!("{import} -o imported")).ok();
    let compact = sketch_file(&dir, "merge imported --compact");
    assert!(sketch_file(&dir, &format!("{import} --compact")) == compact);
}

#[test]
fn a_file_stays_compact_when_it_is_added_to() {
    let dir = Dir::with("in", numbers(20_000));
    dir.pipe("sketch --compact -o out", "1\n").prints("");
    dir.run("sketch in -o out --append").prints("");
    assert!(dir.read("out") == sketch_file(&dir, "sketch in --compact"));
}
