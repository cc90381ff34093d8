//! A folder stands for the sketch files below it.

use crate::common::Dir;

/// `saved` has three values in two sketch files, one of them deeper and without an extension.
fn saved() -> Dir {
    let dir = Dir::new();
    dir.write("saved/old/.hidden", "x");
    dir.pipe("sketch -o saved/a.hll", "ann\nbob\n").ok();
    dir.pipe("sketch -o saved/old/b", "bob\neve\n").ok();
    dir
}

#[test]
fn a_folder_counts_as_its_sketch_files() {
    let dir = saved();
    dir.run("estimate saved").prints("3\n");
    dir.run("merge saved -o whole.hll").ok();
    dir.run("merge saved/a.hll saved/old/b -o named.hll").ok();
    assert_eq!(dir.read("whole.hll"), dir.read("named.hll"));
}

#[test]
fn a_folder_may_stand_beside_a_file_and_hold_the_output() {
    let dir = saved();
    dir.pipe("sketch -o more.hll", "zoe\n").ok();
    dir.run("merge saved more.hll -o saved/all.hll").ok();
    dir.run("merge saved -o saved/all.hll")
        .warns("", &["note: saved/all.hll is among the inputs"]);
    dir.run("estimate saved/all.hll").prints("4\n");
}

#[test]
fn other_files_are_left_out_with_a_note() {
    let dir = saved();
    dir.write("saved/README", "Made at night.\n");
    dir.write("saved/a.hll.sha256", "0123\n");
    dir.run("estimate saved")
        .warns("3\n", &["note:", "README: left out", "2 files in all"]);
}

#[test]
fn a_sketch_file_that_cannot_be_read_is_not_left_out() {
    for (name, content) in [("c.hll", "damaged"), ("c.hll.gz", "packed"), ("part-3", "")] {
        let dir = saved();
        dir.write(&format!("saved/{name}"), content);
        dir.run("estimate saved").fails(1, &[name]);
    }
}

#[test]
fn a_folder_of_data_is_pointed_to_count() {
    let dir = saved();
    dir.write("data/a.csv", "user\nann\n");
    dir.run("estimate saved data")
        .fails(1, &["data: the folder has no sketch file", "hllc count"]);
}
