//! `export` and `import` by themselves. `tests/systems` tries them on the real systems.

use crate::common::{Dir, table};

fn visit(user: usize) -> String {
    let month = 1 + user % 2;
    let site = ["a:b", "c,d", "c,d"][user % 3];
    let page = user % 5;
    format!("2024-0{month}-01,\"{site}\",{user},{page}")
}

/// A folder with a table `in`, whose sites hold the separators of a Redis key and of CSV.
fn visits() -> Dir {
    Dir::with("in", table("day,site,user,page", 30_000, visit))
}

#[test]
fn a_grouped_table_comes_back_with_its_keys_and_still_rolls_up() {
    let dir = visits();
    let sketch = "sketch in -c user -c page -b day:day -b site -o ours";
    for system in ["postgres", "starrocks", "doris", "datasketches"] {
        dir.run(&format!("{sketch} --hash {system}")).prints("");
        let exported = dir.run(&format!("export ours --to {system}"));
        let start = "day,site,column,sketch\n2024-01-01,a:b,user,";
        assert!(exported.ok().starts_with(start), "{system}");

        let import = format!("import - --from {system} -o back");
        dir.pipe(&import, exported.ok()).prints("");
        assert!(dir.read("back") == dir.read("ours"), "{system}");
    }
    dir.run("estimate back -c page -b day:quarter")
        .prints("day,distinct\n2024-Q1,5\n");
}

#[test]
fn redis_commands_come_back_and_merge_with_a_sketch_for_doris() {
    let dir = visits();
    dir.run("sketch in -c user -b site -b day:day --hash doris -o ours")
        .prints("");
    let stream = dir.run("export ours --to redis --key-prefix v:");
    stream.mentions("\r\nv:a%3Ab:2024-01-01\r\n");
    dir.pipe(
        "import - --from redis --key-prefix v: -b site -b day -o back",
        stream.bytes,
    )
    .prints("");
    dir.run("estimate back ours -b site")
        .warns(dir.run("estimate ours -b site").ok(), &["one column"]);
}

/// The words of each command in a stream of Redis' protocol, RESP.
fn redis_commands(mut stream: &[u8]) -> Vec<Vec<Vec<u8>>> {
    let mut commands = Vec::new();
    while !stream.is_empty() {
        let mut words = Vec::new();
        for _ in 0..take_length(&mut stream, '*') {
            let length = take_length(&mut stream, '$');
            words.push(stream[..length].to_vec());
            stream = stream[length..].strip_prefix(b"\r\n").unwrap();
        }
        commands.push(words);
    }
    commands
}

/// Takes a line such as `*3` or `$12` off a stream of RESP, and returns its number.
fn take_length(stream: &mut &[u8], mark: char) -> usize {
    let mut line = String::new();
    std::io::BufRead::read_line(stream, &mut line).unwrap();
    let digits = line
        .strip_prefix(mark)
        .unwrap()
        .strip_suffix("\r\n")
        .unwrap();
    digits.parse().unwrap()
}

/// A folder with `ours`, a sketch file for Redis with the two keys `x` and `y`.
fn two_redis_keys() -> Dir {
    let dir = Dir::with("in", "k,v\nx,1\nx,2\ny,3\n");
    dir.run("sketch in -c v -b k --hash redis -o ours")
        .prints("");
    dir
}

#[test]
fn export_merge_sends_the_same_keys_and_sketches_through_pfmerge() {
    let dir = two_redis_keys();
    let sets = redis_commands(&dir.run("export ours --to redis").ok_bytes());
    let merges = redis_commands(&dir.run("export ours --to redis --merge").ok_bytes());
    assert_eq!(sets.len(), 2);
    assert_eq!(merges.len(), 2);

    for (set, merge) in sets.iter().zip(&merges) {
        let [command, script, key_count, key, scratch_key, sketch] = &merge[..] else {
            panic!("{merge:?}");
        };
        assert_eq!(command, b"EVAL");
        assert!(String::from_utf8_lossy(script).contains("PFMERGE"));
        assert_eq!(key_count, b"2");
        assert_eq!(set[..], [&b"SET"[..], key, sketch]);
        // Access rules that allow the key by its prefix must allow the scratch key too.
        assert!(scratch_key.starts_with(key));
        assert_ne!(scratch_key, key);
    }
}

#[test]
fn export_merge_goes_only_with_redis() {
    let run = two_redis_keys().run("export ours --to doris --merge");
    run.fails(2, &["--merge", "--to redis"]);
}

#[test]
fn the_commands_of_export_merge_cannot_be_imported() {
    let dir = two_redis_keys();
    let stream = dir.run("export ours --to redis --merge").ok_bytes();
    dir.pipe("import - --from redis -b k -o back", stream)
        .fails(1, &["command 1", "without --merge"]);
}
/// PostgreSQL's sketch of the text `abc`.
const ABC_HEX: &str = "128b7fb4963f3f3fad7867";

/// A folder with `ours`, a sketch file for PostgreSQL in which the key `x` has `abc`.
fn two_postgres_keys() -> Dir {
    let dir = Dir::with("in", "k,v\nx,abc\ny,d\n");
    dir.run("sketch in -c v -b k --hash postgres -o ours")
        .prints("");
    dir
}

#[test]
fn raw_refuses_several_sketches() {
    let dir = two_postgres_keys();
    dir.run("export ours --to postgres --raw")
        .fails(1, &["one sketch", "--total"]);
}

#[test]
fn raw_is_one_sketch_and_nothing_else() {
    let run = two_postgres_keys().run("export ours --to postgres --raw -w k=x");
    assert_eq!(hex::encode(run.ok_bytes()), ABC_HEX);
}

#[test]
fn a_raw_total_comes_back() {
    let dir = two_postgres_keys();
    let raw = dir
        .run("export ours --to postgres --raw --total")
        .ok_bytes();
    dir.pipe("import - --from postgres --raw -o back", raw)
        .prints("");
    dir.run("estimate back").prints("2\n");
}

#[test]
fn an_expthresh_of_zero_exports_registers() {
    let dir = two_postgres_keys();
    dir.run("export ours --to postgres -w k=x --no-header --expthresh 0")
        .prints("x,\\x138b400ce1\n");
}
/// A folder with `ours`, a sketch file of the users of [`visits`] made with these flags.
fn users_sketched_with(flags: &str) -> Dir {
    let dir = visits();
    dir.run(&format!("sketch in -c user {flags} -o ours"))
        .prints("");
    dir
}

#[test]
fn the_default_hash_is_refused_with_the_command_that_would_do() {
    let dir = users_sketched_with("-b day:day");
    dir.run("export ours --to redis").fails(
        1,
        &["hllc sketch FILE --hash redis --col user --by day:day"],
    );
}

#[test]
fn a_precision_that_the_system_lacks_is_refused() {
    let dir = users_sketched_with("--hash redis -p 12");
    dir.run("export ours --to starrocks").fails(1, &["-p 14"]);
}

#[test]
fn the_hash_of_another_system_is_refused() {
    let dir = users_sketched_with("--hash redis -p 12");
    dir.run("export ours --to postgres")
        .fails(1, &["--hash postgres"]);
}

#[test]
fn a_precision_too_high_for_postgres_must_be_lowered() {
    let dir = users_sketched_with("--hash postgres -p 18");
    dir.run("export ours --to postgres")
        .fails(1, &["--precision"]);
    let lowered = dir.run("export ours --to postgres -p 11");
    assert!(lowered.ok().starts_with("sketch\n\\x148b7f"));
}

#[test]
fn registers_too_wide_for_postgres_are_refused() {
    let dir = users_sketched_with("--hash postgres -p 18");
    dir.run("export ours --to postgres --regwidth 6")
        .fails(2, &["--regwidth"]);
}

#[test]
fn import_takes_tables_as_clients_print_them() {
    let tables = [
        format!("\\x{ABC_HEX}\n"),
        format!("2024-01-31\t\\\\x{ABC_HEX}\n2024-02-01\t\\N\n"),
        format!("d|users\n2024-01-31|\\x{ABC_HEX}\n"),
    ];
    for table in tables {
        let dir = Dir::new();
        dir.pipe("import - --from postgres -o out", &table)
            .prints("");
        dir.run("estimate out").labeled(&table).prints("1\n");
    }
}

#[test]
fn an_imported_timestamp_rolls_up() {
    let dir = Dir::new();
    let table = format!("at,s\n2024-01-31 13:00:00+00,\\x{ABC_HEX}\n");
    dir.pipe("import - --from postgres -b at:hour -o out", table)
        .prints("");
    dir.run("estimate out -b at:day")
        .prints("at,distinct\n2024-01-31,1\n");
}
/// Asserts that importing `table` fails with `words` and writes no file.
#[track_caller]
fn import_refuses(system: &str, table: &str, words: &str) {
    let dir = Dir::new();
    let import = format!("import - --from {system} -o out");
    dir.pipe(&import, table).fails(1, &[words]);
    assert!(!dir.path("out").exists());
}

#[test]
fn import_names_the_line_of_a_bad_sketch() {
    import_refuses("postgres", "k,sketch\na,\\x118b7f\nb,\\x108b7f\n", "line 3");
}

#[test]
fn import_refuses_a_damaged_sketch_of_any_system() {
    import_refuses("postgres", "\\x128b7f00\n", "wrong length");
    import_refuses("redis", "HYLL\x01\0\0\0\0\0\0\0\0\0\0\0\x7f\x7e", "too few");
    import_refuses("starrocks", "0102\n", "count");
    import_refuses("datasketches", "0201030c030c0008\n", "family");
}

#[test]
fn import_refuses_bad_hex() {
    import_refuses("postgres", "\\x11zz\n", "bad hex");
}

#[test]
fn import_refuses_a_row_with_extra_fields() {
    import_refuses("postgres", "k,sketch\na,b,\\x118b7f\n", "3 fields");
}

#[test]
fn import_refuses_input_without_a_sketch() {
    import_refuses("postgres", "", "no sketch");
    import_refuses("redis", "\n", "no sketch");
    import_refuses("doris", "not a sketch\n", "no sketch");
}

#[test]
fn a_key_that_would_end_psqls_copy_is_refused() {
    let dir = Dir::with("in", "u,k\n1,\"a\n\\.\nb\"\n2,\"\\.\n\\.\"\n");
    dir.run("sketch in -c u -b k --hash postgres -o s.hll").ok();
    dir.run("export s.hll --to postgres")
        .fails(1, &["key", "COPY", "--where"]);
    dir.run("export s.hll --to postgres -w k!~^a")
        .mentions("\"\\.\n\\.\",");
}
