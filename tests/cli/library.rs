//! The library's sketch files, held to what the command says of them.

use hllc::{Sketch, SketchFile};

use crate::common::{Dir, numbers, table};

fn visits(first: usize, count: usize) -> String {
    table("day,user", count, |row| {
        format!("2024-01-0{},{}", 1 + row % 3, first + row)
    })
}

fn saved(dir: &Dir, input: &str, flags: &str) -> SketchFile {
    let bytes = dir.pipe(&format!("sketch {flags} -o -"), input).ok_bytes();
    SketchFile::read("saved", &bytes[..]).unwrap()
}

#[test]
fn merged_files_give_the_estimates_of_the_command() {
    let dir = Dir::new();
    dir.pipe("sketch -c user -b day:day -o a -p 12", visits(0, 9000))
        .ok();
    dir.pipe(
        "sketch -c user -b day:day -o b -p 10 --compact",
        visits(5000, 9000),
    )
    .ok();
    let mut file = SketchFile::open(dir.path("a")).unwrap();
    file.merge(&SketchFile::open(dir.path("b")).unwrap())
        .unwrap();
    assert_eq!(file.columns(), ["user"]);
    assert_eq!(file.keys(), ["day:day"]);
    assert_eq!(file.zone(), Some("UTC"));

    let mut printed = "day,distinct\n".to_owned();
    for group in file.groups() {
        let day = str::from_utf8(group.key()[0]).unwrap();
        printed += &format!("{day},{}\n", group.sketches()[0].estimate().distinct);
    }
    dir.run("estimate a b -b day -q").prints(&printed);
    let total = file.totals()[0].estimate().distinct;
    dir.run("estimate a b -q").prints(&format!("{total}\n"));
}

#[test]
fn the_last_line_of_a_tracked_file_is_in_its_group() {
    let dir = Dir::with("in", "k,v\na,1\na,2");
    dir.run("sketch in -c v -b k -o out --track").ok();
    let file = SketchFile::open(dir.path("out")).unwrap();
    let counts: Vec<_> = file
        .groups()
        .map(|group| group.sketches()[0].estimate().distinct)
        .collect();
    assert_eq!(counts, [2]);
}

#[test]
fn a_program_can_add_to_a_saved_sketch() {
    let total = saved(&Dir::new(), "a\nb\n", "").totals().remove(0);
    let mut sketch = Sketch::new(16).unwrap();
    sketch.insert(b"b");
    sketch.insert(b"c");
    sketch.merge(total.as_sketch().unwrap());
    assert_eq!(sketch.estimate().distinct, 3);
}

#[test]
fn what_was_hashed_in_another_way_does_not_merge() {
    let dir = Dir::new();
    let plain = saved(&dir, &numbers(3), "");
    for flags in ["--hash redis", "--value-type int4", "--trim"] {
        let other = saved(&dir, &numbers(3), flags);
        assert!(plain.clone().merge(&other).is_err(), "{flags}");
        assert!(
            plain.totals()[0].merge(&other.totals()[0]).is_err(),
            "{flags}"
        );
        assert!(other.totals()[0].as_sketch().is_none(), "{flags}");
    }
}

#[test]
fn a_damaged_file_is_an_error_that_names_it() {
    let bytes = Dir::new().pipe("sketch -o -", "a\n").ok_bytes();
    let error = SketchFile::read("cut.hll", &bytes[..bytes.len() - 1]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "cut.hll: the sketch file is damaged (it is cut short)"
    );
}
