//! What a recipe holds, what it refuses, and what it cannot do.

use serde_json::{Value, json};
use xxhash_rust::xxh3::xxh3_64;

use super::{rename, update};
use crate::common::{Dir, Run};

const ROWS: &str = "u,kind\n1,buy\n2,view\n";

fn tracked() -> Dir {
    let dir = Dir::with("in/a.csv", ROWS);
    dir.run("sketch in -c u -w kind=buy -w u!=9 -o out --track")
        .prints("");
    dir
}

fn recipe_of(dir: &Dir) -> Value {
    let facts: Value = serde_json::from_str(dir.run("inspect out --format json").ok()).unwrap();
    facts["recipe"].clone()
}

/// Writes a file `out` with this recipe and no groups, as `docs/file-format.md` lays it out.
fn forge(dir: &Dir, recipe: &Value) {
    let header = [
        &[1, 0][..],
        &[0; 8],
        &[0, 16, 63, 0],
        b"\0\x01\x01u\0\0\x02",
    ]
    .concat();
    let manifest =
        json!({"recipe": recipe, "header": null, "files": [], "tables": [], "rotations": []});
    let manifest = zstd::encode_all(manifest.to_string().as_bytes(), 0).unwrap();
    let add_checksum = |file: &mut Vec<u8>| file.extend(xxh3_64(file).to_le_bytes());

    let mut file = b"\x89HLLC\r\n\x1a\x02\0".to_vec();
    file.extend((header.len() as u32).to_le_bytes());
    file.extend(header);
    add_checksum(&mut file);
    assert!((128..1 << 14).contains(&manifest.len()));
    file.extend([manifest.len() as u8 | 0x80, (manifest.len() >> 7) as u8]);
    file.extend(manifest);
    file.push(0);
    add_checksum(&mut file);
    add_checksum(&mut file);
    dir.write("out", file);
}

#[test]
fn inspect_shows_it() {
    let dir = tracked();
    let shown = "inputs:      in\nflags:       --col u --where kind=buy --where 'u!=9'\n";
    dir.run("inspect out").mentions(shown);
    assert_eq!(
        recipe_of(&dir)["flags"],
        json!(["--col=u", "--where=kind=buy", "--where=u!=9"])
    );
}

#[test]
fn an_append_with_another_filter_is_refused_and_shows_the_stored_one() {
    let dir = tracked();
    let old = dir.read("out");
    for flags in [
        "-c u",
        "-c u -w kind=view -w u!=9",
        "-c u -w kind=buy --or u!=9",
        "-c kind -w kind=buy -w u!=9",
        "-c u -w kind=buy -w u!=9 --null 1",
        "-c u -w kind=buy -w u!=9 --skip-bad --track",
    ] {
        dir.run(&format!("sketch in {flags} -o out --append"))
            .fails(1, &["out: ", "--where kind=buy"]);
    }
    assert_eq!(dir.read("out"), old);
}

#[test]
fn an_append_with_the_same_filter_keeps_the_recipe() {
    let dir = tracked();
    dir.pipe(
        "sketch -w u!=9 -d ; -c u -w kind=buy -o out --append",
        "u;kind\n3;buy\n",
    )
    .prints("");
    update(&dir, &["nothing is new"]);
    dir.run("estimate out").prints("2\n");
}

#[test]
fn a_changed_list_of_values_is_another_filter() {
    let dir = Dir::with("in", ROWS);
    dir.write("ids", "1\n");
    dir.run_with("sketch in -c u -o out --track -w", "u in @ids")
        .prints("");
    dir.write("ids", "1\n2\n");
    dir.run("update out").fails(1, &["ids", "--rebuild"]);
    dir.run_with("sketch in -c u -o out --append -w", "u in @ids")
        .fails(1, &["ids"]);
    dir.run("update out --rebuild").ok();
    update(&dir, &["nothing is new"]);
    dir.run("estimate out").prints("2\n");
}

#[test]
fn append_and_track_give_a_plain_file_a_recipe_and_then_more_inputs() {
    let dir = Dir::with("a", "2\n");
    dir.pipe("sketch -o out -p 18", "1\n").prints("");
    dir.run("update out")
        .fails(1, &["no recipe", "--append --track"]);
    dir.run("sketch a -o out --append --track").prints("");
    dir.run("sketch typo -o out --append --track")
        .fails(1, &["typo"]);
    dir.write("elsewhere/more/b", "3\n");
    let mut command = dir.command("sketch more -o ../out --append --track");
    Run::of(command.current_dir(dir.path("elsewhere"))).prints("");
    dir.write("elsewhere/more/c", "4\n");
    update(&dir, &["1 new file; skipped 2 unchanged files"]);
    dir.run("estimate out").prints("4\n");
    dir.run("inspect out").mentions("precision:   18");
}

#[test]
fn a_folder_that_has_moved_is_tracked_again_from_its_new_place() {
    let dir = Dir::with("old/in/a", "1\n");
    let run_in = |folder, line| Run::of(dir.command(line).current_dir(dir.path(folder)));
    run_in("old", "sketch in -o out --track").prints("");
    rename(&dir, "old", "new");
    run_in("new", "update out").fails(1, &["old", "--append"]);
    run_in("new", "sketch in -o out --track --append").prints("");
    run_in("new", "update out").mentions("nothing is new");
}

#[test]
fn losing_it_is_said() {
    tracked()
        .run("merge out -o out")
        .warns("", &["out has lost its recipe"]);
}

#[test]
fn a_glob_that_the_shell_has_expanded_gets_a_note() {
    let dir = Dir::with("a", "1\n");
    dir.write("b", "2\n");
    dir.run("sketch a b -o out --track")
        .warns("", &["only at these 2 inputs", "quotes"]);
}

#[test]
fn what_cannot_be_read_again_is_not_tracked() {
    let dir = Dir::with("a", "1\n");
    dir.pipe("sketch -o out --track", "")
        .fails(2, &["--track needs"]);
    dir.pipe("sketch a - -o out --track", "")
        .fails(1, &["standard input", "pipe"]);
    dir.pipe("sketch --files-from - -o out --track", "")
        .fails(1, &["standard input", "pipe"]);
    assert_eq!(dir.file_count(), 1);
}

#[test]
fn it_holds_no_secret() {
    let dir = Dir::with("empty", "");
    for url in [
        "http://me:sesame@127.0.0.1:1/a",
        "http://127.0.0.1:1/a?key=sesame",
    ] {
        let run = dir.run(&format!("sketch {url} -o out --track"));
        run.fails(1, &["no secret"]);
        assert!(!run.stderr.contains("sesame"), "{run}");
        dir.run_with(
            "sketch empty -c u -o out --track -w",
            &format!("u in @{url}"),
        )
        .fails(1, &["no secret"]);
    }
}

#[test]
fn it_holds_no_flag_of_the_machine() {
    let dir = Dir::with("in", ROWS);
    dir.run("sketch in -c u --temp-dir . --memory 1G --no-mmap -j 1 -o out --track")
        .prints("");
    assert_eq!(recipe_of(&dir)["flags"], json!(["--col=u"]));
}

#[test]
fn a_forged_one_can_neither_run_a_command_nor_write_elsewhere() {
    let dir = tracked();
    let mut recipe = recipe_of(&dir);
    for flag in [
        "--stream-command=touch ran",
        "--output=other",
        "--plan=job",
        "--force",
    ] {
        recipe["flags"] = json!(["--col=u", flag]);
        forge(&dir, &recipe);
        dir.run("update out").fails(1, &["out: in its recipe"]);
    }
    // A run would fail for this folder, if it heeded the flag.
    recipe["flags"] = json!(["--col=u", "--temp-dir=missing"]);
    forge(&dir, &recipe);
    update(&dir, &["1 new file"]);
    assert_eq!(dir.file_count(), 2);
}

#[test]
fn a_field_that_a_newer_hllc_has_added_is_not_passed_over() {
    let dir = tracked();
    let mut recipe = recipe_of(&dir);
    recipe["sample"] = json!(0.5);
    forge(&dir, &recipe);
    dir.run("update out").fails(1, &["a newer hllc", "sample"]);
    dir.run("estimate out").prints("0\n");
}
