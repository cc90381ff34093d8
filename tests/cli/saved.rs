//! `sketch`, `merge`, `estimate`, `overlap` and `inspect`.

use fastrand::Rng;

use crate::common::{Dir, lines, repository_file};

/// Groups of all sizes, and enough repeats that no estimate reaches the cap of `count`.
fn visits(rng: &mut Rng) -> Vec<String> {
    let mut row = |_| {
        let (month, day, country) =
            (rng.u8(1..4), rng.u8(1..29), ["FR", "FR", "FR", "FR", "DE", "", "a,b"][rng.usize(..7)]);
        format!("2024-{month:02}-{day:02} 10:00:00,\"{country}\",u{},p{}\n", rng.u32(..3000), rng.u32(..9)).repeat(3)
    };
    (0..5000).map(&mut row).collect()
}

fn table(rows: &[String]) -> String {
    format!("ts,country,user,page\n{}", rows.concat())
}

#[track_caller]
fn bytes(dir: &Dir, line: &str) -> Vec<u8> {
    let run = dir.run(&format!("{line} -o - -q"));
    run.ok();
    run.bytes
}

#[test]
fn the_laws_hold_byte_for_byte() {
    let mut rng = Rng::with_seed(1);
    for (hash, precision) in
        [("xxh3", 6), ("xxh3", 9), ("xxh3", 16), ("postgres", 7), ("redis", 8), ("datasketches", 7)]
    {
        let (dir, mut rows) = (Dir::new(), visits(&mut rng));
        dir.write("whole.csv", table(&rows));
        rng.shuffle(&mut rows);
        let cut = rng.usize(1..2000);
        let flags = format!("-c user -c page -b ts:day -b country --hash {hash}");
        for (name, part) in [("a", &rows[..cut]), ("b", &rows[cut..4000]), ("c", &rows[3000..]), ("none", &[])] {
            dir.pipe(&format!("sketch {flags} -p {precision} -j{} -o {name}", rng.usize(1..5)), table(part)).prints("");
            dir.pipe(&format!("sketch {flags} -p {precision} -o appended --append"), table(part)).prints("");
        }
        let whole = bytes(&dir, &format!("sketch whole.csv {flags} -p {precision}"));
        dir.run("merge a b -o ab").prints("");
        dir.run("merge c b none -o bc").prints("");
        for order in ["a b c", "c a b", "ab c", "a bc", "ab bc a a"] {
            assert!(bytes(&dir, &format!("merge {order}")) == whole, "{hash} {order}");
        }
        assert!(dir.read("appended") == whole);

        let monthly = format!("sketch whole.csv -c user -b ts:month --hash {hash}");
        assert!(bytes(&dir, "merge appended -c user -b ts:month") == bytes(&dir, &format!("{monthly} -p {precision}")));
        assert!(bytes(&dir, "merge appended -c user -b ts:month -p 5") == bytes(&dir, &format!("{monthly} -p 5")));

        let questions = [
            ("-c user", "-c user"),
            ("-b ts:month --total --bounds", "-c user -c page -b ts:month --total --bounds"),
            ("-c user -b ts:week -w country=FR", "-c user -b ts:week -w country=FR"),
            ("-c user -b country -b ts --window 7", "-c user -b country -b ts:day --window 7"),
            (
                "-c user -b ts:quarter --cumulative -w ts>=2024-02-10",
                "-c user -b ts:quarter --cumulative -w ts>=2024-02-10",
            ),
            ("-c user -b country --top 2 --format json", "-c user -b country --top 2 --format json"),
        ];
        for (of_sketch, of_data) in questions {
            let counted = dir.run(&format!("count whole.csv {of_data} --hash {hash} -p {precision}"));
            dir.run(&format!("estimate a b c {of_sketch}")).prints(counted.ok());
        }
    }
}

#[test]
fn a_window_is_the_union_of_its_days() {
    let dir = Dir::with("in", table(&visits(&mut Rng::with_seed(2))));
    dir.run("sketch in -c user -b ts:day -p 8 -o days").prints("");
    let windows = dir.run("estimate days -b ts --window 10");
    for (day, count) in windows.ok().lines().skip(1).map(|line| line.split_once(',').unwrap()) {
        let first = day.parse::<jiff::civil::Date>().unwrap() - jiff::SignedDuration::from_hours(9 * 24);
        dir.run(&format!("estimate days -w ts>={first} -w ts<={day}")).prints(&format!("{count}\n"));
    }
}

#[test]
fn files_of_version_1_open_and_are_still_written_alike() {
    let (dir, fixtures) = (Dir::new(), repository_file("tests/fixtures/version-1"));
    dir.write(
        "in",
        format!(
            "at,kind,id,other\n{}",
            lines(3000, |n| format!("{},{},{n},{}", 1_706_659_200 + 50 * n, [" É", "b", "b", ""][n % 4], n % 7))
        ),
    );
    let made_with = [
        ("dense", "-c id -p 10"),
        ("sparse", "-c id -p 14 -w id<1500"),
        ("grouped", "-c id -c other,kind -b at:day -b kind -p 8 --tz Asia/Tokyo --trim --ignore-case --normalize"),
        ("postgres", "-c id -b at:week --hash postgres --value-type int4"),
        ("redis", "-c id -b at:hour -w id<200 --hash redis"),
        ("datasketches", "-c id -c other -b at:quarter --hash datasketches --value-type int8"),
        ("empty", "-c id -w id<0"),
    ];
    for (name, flags) in made_with {
        let saved = std::fs::read(fixtures.join(format!("{name}.hll"))).unwrap();
        dir.write("saved", &saved);
        assert!(bytes(&dir, &format!("sketch in {flags}")) == saved && bytes(&dir, "merge saved") == saved, "{name}");
        let described = [dir.run("inspect saved").ok(), dir.run("estimate saved --bounds").ok()].concat();
        assert_eq!(described, std::fs::read_to_string(fixtures.join(format!("{name}.txt"))).unwrap());
    }
}

#[test]
fn sizes() {
    let dir = Dir::new();
    for (values, most) in [(1000, 8 * 1000), (500_000, 65_536 * 6 / 8)] {
        let size = dir.pipe("sketch -o -", lines(values, |number| number.to_string())).bytes.len();
        assert!((most..most + 64).contains(&size), "{size}");
    }
}

#[test]
fn mismatches_name_both_files_and_the_difference() {
    let dir = Dir::with("in", "ts,k,a,b\n2024-01-31,x,1,2\n");
    dir.run("sketch in -c a -b ts:day -o first").prints("");
    let cases = [
        ("-c a -b ts:day --hash redis", "hash"),
        ("-c a -b ts:day --value-type int4", "value type"),
        ("-c a -b ts:day --trim", "--trim"),
        ("-c a -b ts:month", "'ts:month'"),
        ("-c a -b k", "keys"),
        ("-c a -b ts:day --tz Asia/Tokyo", "Asia/Tokyo"),
        ("-c a -c b -b ts:day", "columns"),
    ];
    let before = dir.read("first");
    for (flags, difference) in cases {
        dir.run(&format!("sketch in {flags} -o second")).prints("");
        for command in ["merge first second -o out", "estimate first second", "overlap first second"] {
            dir.run(command).fails(1, &["first and second", difference]);
        }
        dir.run(&format!("sketch in {flags} -o first --append")).fails(1, &["first", difference]);
    }
    assert!(dir.read("first") == before && !dir.path("out").exists());

    dir.run("sketch in -c b -b ts:day -p 12 -o second").prints("");
    dir.run("estimate first second").warns("2\n", &["first has precision 16", "second has 12"]);
    assert!(bytes(&dir, "merge first second") == bytes(&dir, "merge second first"));
}

#[test]
fn append_keeps_the_precision_and_takes_an_empty_day() {
    let dir = Dir::new();
    dir.pipe("sketch -c 1 -b 2:day -p 18 -o out --append", "").prints("");
    dir.pipe("sketch -c 1 -b 2:day -o out --append", "user,ts\nann,2024-01-31\n").prints("");
    dir.pipe("sketch -c 1 -b 2:day -o out --append", "").prints("");
    dir.run("estimate out -b ts").prints("ts,distinct\n2024-01-31,1\n");
    assert!(dir.run("inspect out --format json").ok().contains("\"precision\":18"));
}

#[test]
fn questions_that_the_keys_cannot_answer() {
    let dir = Dir::with("in", "ts,k,v\n2024-01-31,x,1\n");
    dir.run("sketch in -c v -b ts:week -b k -o weeks").prints("");
    let cases = [
        ("-b ts:month", "weeks do not roll up into months"),
        ("-b ts:day", "cannot be split"),
        ("-b k:day", "saved as text"),
        ("-b v", "no column 'v'"),
        ("-w ts>=2024-01-31", "whole week"),
        ("-w ts=2024-01", "whole week"),
    ];
    for (flags, words) in cases {
        dir.run(&format!("estimate weeks {flags}")).fails(1, &[words]);
    }
    dir.run("estimate weeks -w ts>=2024-W05 -w ts<=2024-02-04").prints("1\n");
    dir.run("count weeks").fails(1, &["hllc estimate"]);
    dir.run("estimate in").fails(1, &["hllc count"]);
}

#[test]
fn a_damaged_or_newer_file_is_a_clear_error() {
    let dir = Dir::new();
    let good = dir.pipe("sketch -o -", "a\nb\n").bytes;
    let changed = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    let cases = [
        (good[..good.len() - 1].to_vec(), "cut short"),
        (changed(good.len() - 12, 0), "checksum"),
        (changed(8, 2), "format version 2"),
        (changed(13, 0x7f), "length"),
        (good.repeat(2), "hllc merge"),
    ];
    for (content, words) in cases {
        dir.write("bad", &content);
        for command in ["estimate bad", "inspect bad", "merge bad -o bad", "sketch -o bad --append"] {
            dir.run(command).fails(1, &["bad", words]);
        }
        assert!(dir.read("bad") == content);
    }
}

#[test]
fn only_a_sketch_is_replaced_without_force() {
    let dir = Dir::with("data.csv", "a\n");
    dir.run("sketch data.csv -o data.csv").fails(1, &["--force"]);
    dir.run("sketch data.csv -o no/such/place").fails(1, &["no/such/place"]);
    assert_eq!(dir.read("data.csv"), b"a\n");
    dir.run("sketch data.csv -o data.csv --force").prints("");
    dir.run("estimate data.csv").prints("1\n");
}

#[test]
fn overlap_is_exact_while_small_and_warns_of_noise() {
    let dir = Dir::new();
    dir.pipe("sketch -c v -b k -o a", "k,v\nx,1\nx,2\nx,3\ny,1\n").prints("");
    dir.pipe("sketch -c w -b k -o b", "k,w\nx,3\nx,4\nz,1\n").prints("");
    dir.run("overlap a b").prints("a,b,union,both,only_a,only_b,jaccard\n3,3,4,2,1,1,0.500000\n");
    let expected = "k,a,b,union,both,only_a,only_b,jaccard,both_lower,both_upper\nx,3,2,4,1,2,1,0.250000,1,1\nz,0,1,1,0,0,1,0.000000,0,0\n";
    dir.run("overlap a b -b k -w k!=y --bounds").prints(expected);

    for (name, start) in [("a", 0), ("b", 50_000)] {
        dir.pipe(&format!("sketch -o {name}"), lines(50_000, |number| (start + number).to_string())).prints("");
    }
    let run = dir.run("overlap a b");
    assert!(run.ok().starts_with("a,b") && run.stderr.contains("within the noise"), "{}", run.stderr);
}
