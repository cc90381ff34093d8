//! `export` and `import` by themselves. `tests/systems` tries them on the real systems.

use crate::common::{Dir, lines};

fn visits() -> String {
    format!(
        "day,site,user,page\n{}",
        lines(30_000, |n| format!("2024-0{}-01,\"{}\",{n},{}", 1 + n % 2, ["a:b", "c,d", "c,d"][n % 3], n % 5))
    )
}

#[test]
fn a_grouped_table_comes_back_with_its_keys_and_still_rolls_up() {
    let dir = Dir::with("in", visits());
    for system in ["postgres", "starrocks", "doris", "datasketches"] {
        dir.run(&format!("sketch in -c user -c page -b day:day -b site --hash {system} -o ours")).prints("");
        let table = dir.run(&format!("export ours --to {system}"));
        assert!(table.ok().starts_with("day,site,column,sketch\n2024-01-01,a:b,user,"));
        dir.pipe(&format!("import - --from {system} -o back"), table.ok()).prints("");
        assert!(dir.read("back") == dir.read("ours"), "{system}");
    }
    dir.run("estimate back -c page -b day:quarter").prints("day,distinct\n2024-Q1,5\n");
}

#[test]
fn redis_commands_come_back_and_merge_with_the_rest_of_their_family() {
    let dir = Dir::with("in", visits());
    dir.run("sketch in -c user -b site -b day:day --hash doris -o ours").prints("");
    let stream = dir.run("export ours --to redis --key-prefix v:");
    assert!(stream.ok().contains("\r\nv:a%3Ab:2024-01-01\r\n"));
    dir.pipe("import - --from redis --key-prefix v: -b site -b day -o back", stream.bytes).prints("");
    dir.run("estimate back ours -b site").prints(dir.run("estimate ours -b site").ok());
}

#[test]
fn raw_is_one_sketch_and_nothing_else() {
    let dir = Dir::with("in", "k,v\nx,abc\ny,d\n");
    dir.run("sketch in -c v -b k --hash postgres -o ours").prints("");
    dir.run("export ours --to postgres --raw").fails(1, &["one sketch", "--total"]);
    assert_eq!(hex::encode(dir.run("export ours --to postgres --raw -w k=x").bytes), "128b7fb4963f3f3fad7867");
    dir.run("export ours --to postgres -w k=x --no-header --expthresh 0").prints("x,\\x138b400ce1\n");
    dir.pipe("import - --from postgres --raw -o back", dir.run("export ours --to postgres --raw --total").bytes)
        .prints("");
    dir.run("estimate back").prints("2\n");
}

#[test]
fn the_wrong_hash_or_precision_exports_nothing() {
    let dir = Dir::with("in", visits());
    dir.run("sketch in -c user -b day:day -o ours").prints("");
    dir.run("export ours --to redis").fails(1, &["hllc sketch FILE --hash redis --col user --by day:day"]);
    dir.run("sketch in -c user --hash redis -p 12 -o ours").prints("");
    dir.run("export ours --to starrocks").fails(1, &["-p 14"]);
    dir.run("export ours --to postgres").fails(1, &["--hash postgres"]);
    dir.run("sketch in -c user --hash postgres -p 18 -o ours").prints("");
    dir.run("export ours --to postgres").fails(1, &["--precision"]);
    assert!(dir.run("export ours --to postgres -p 11").ok().starts_with("sketch\n\\x148b7f"));
    dir.run("export ours --to postgres --regwidth 6").fails(2, &["--regwidth"]);
}

#[test]
fn import_takes_tables_as_clients_print_them() {
    let dir = Dir::new();
    let abc = "128b7fb4963f3f3fad7867";
    for table in [
        format!("\\x{abc}\n"),
        format!("2024-01-31\t\\\\x{abc}\n2024-02-01\t\\N\n"),
        format!("d|users\n2024-01-31|\\x{abc}\n"),
    ] {
        dir.pipe("import - --from postgres -o out", table).prints("");
        dir.run("estimate out").prints("1\n");
    }
    dir.pipe("import - --from postgres -b at:hour -o out", format!("at,s\n2024-01-31 13:00:00+00,\\x{abc}\n"))
        .prints("");
    dir.run("estimate out -b at:day").prints("at,distinct\n2024-01-31,1\n");
}

#[test]
fn import_checks_every_field() {
    let dir = Dir::new();
    let cases = [
        ("postgres", "k,sketch\na,\\x118b7f\nb,\\x108b7f\n", "line 3"),
        ("postgres", "\\x128b7f00\n", "wrong length"),
        ("postgres", "\\x11zz\n", "bad hex"),
        ("postgres", "k,sketch\na,b,\\x118b7f\n", "3 fields"),
        ("postgres", "", "no sketch"),
        ("redis", "\n", "no sketch"),
        ("redis", "HYLL\x01\0\0\0\0\0\0\0\0\0\0\0\x7f\x7e", "too few"),
        ("starrocks", "0102\n", "count"),
        ("datasketches", "0201030c030c0008\n", "family"),
        ("doris", "not a sketch\n", "no sketch"),
    ];
    for (system, table, words) in cases {
        dir.pipe(&format!("import - --from {system} -o out"), table).fails(1, &[words]);
    }
    assert!(!dir.path("out").exists());
    dir.pipe("sketch --hash postgres --value-type int2 -o out", "1\n40000\n").fails(1, &["line 2", "int2"]);
}
