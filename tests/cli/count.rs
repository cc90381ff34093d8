//! What is counted, and how it is printed.

use crate::common::{Dir, counts, lines, refuses};

const PLAYS: &str = "\
ts,user,country,score
2024-01-30 10:00:00,ann,FR,10
2024-01-30 11:00:00,bob,DE,9
2024-01-31 09:00:00,ann,FR,100
2024-01-31 18:00:00,cy,FR,
2024-02-02 00:00:00,,US,7
2024-02-02 01:00:00,bob,,7
";

#[test]
fn one_count_is_a_bare_number() {
    counts(PLAYS, &["--col", "user"], "3\n", &[]);
    counts(PLAYS, &["--col", "2", "--exact"], "3\n", &[]);
    counts("a\nb\r\na\rc", &[], "3\n", &[]);
}

#[test]
fn nothing_counts_as_zero() {
    for content in ["", "\n", "ts,user", "ts,user\n", "\u{feff}"] {
        counts(content, &["--col", "user"], "0\n", &[]);
        counts(content, &["--col", "user", "--exact", "--by", "ts:day"], "ts,distinct\n", &[]);
    }
    counts("", &[], "0\n", &[]);
    counts("ts,user\n", &["-c", "user", "-b", "ts", "--format", "json"], "[]\n", &[]);
    counts("ts,user\n", &["-c", "user", "-b", "ts", "--total", "--exact"], "ts,distinct\n(total),0\n", &[]);
}

#[test]
fn several_columns_tuples_and_all() {
    counts(PLAYS, &["-c", "user", "-c", "user,country"], "column,distinct\nuser,3\n\"user,country\",3\n", &[]);
    counts(PLAYS, &["--all-cols"], "column,distinct\nts,6\nuser,3\ncountry,3\nscore,4\n", &[]);
    counts("a,b\nab,c\na,bc\n", &["-c", "a,b"], "2\n", &[]);
}

#[test]
fn empty_values_are_left_out_unless_kept() {
    let content = "a,b\nx,1\n,1\nNA,1\n\"\",2\n";
    for mode in ["-q", "--exact"] {
        counts(content, &["-c", "a", mode], "2\n", &[]);
        counts(content, &["-c", "a", "--null", "NA", mode], "1\n", &[]);
        counts(content, &["-c", "a", "--null", "NA", "--keep-empty", mode], "2\n", &[]);
        counts(content, &["-c", "a,b", "--keep-empty", mode], "4\n", &[]);
        counts(content, &["-c", "b", "-b", "a", "--null", "NA", mode], "a,distinct\n,2\nx,1\n", &[]);
        counts("a\n\nb\n", &["--keep-empty", mode], "3\n", &[]);
        counts("a\r\nb\r\n", &["--keep-empty", mode], "2\n", &[]);
    }
}

#[test]
fn groups_are_sorted_and_may_be_empty() {
    counts(PLAYS, &["-c", "user", "-b", "country"], "country,distinct\n,1\nDE,1\nFR,2\nUS,0\n", &[]);
    counts(PLAYS, &["-c", "user", "-b", "score"], "score,distinct\n,1\n7,1\n9,1\n10,1\n100,1\n", &[]);
    let by_both = "ts,country,distinct\n2024-01,DE,1\n2024-01,FR,2\n2024-02,,1\n2024-02,US,0\n(total),(total),3\n";
    counts(PLAYS, &["-c", "user", "-b", "ts:month", "-b", "country", "--total"], by_both, &[]);
    counts("k,v\n10,a\n9,a\nx,a\n", &["-c", "v", "-b", "k"], "k,distinct\n10,1\n9,1\nx,1\n", &[]);
    counts(
        "k,v\n7,a\n-1.5,a\n007,a\n1e-1,a\n",
        &["-c", "v", "-b", "k"],
        "k,distinct\n-1.5,1\n1e-1,1\n007,1\n7,1\n",
        &[],
    );
}

#[test]
fn top_keeps_the_largest_and_the_total_stays_whole() {
    counts(
        PLAYS,
        &["-c", "user", "-b", "country", "--top", "2", "--total"],
        "country,distinct\nFR,2\n,1\n(total),3\n",
        &[],
    );
}

#[test]
fn windows_follow_the_calendar() {
    for mode in ["-q", "--exact"] {
        let daily = |flags: &[&str], expected| {
            counts(PLAYS, &[&["-c", "user", "-b", "ts:day", mode], flags].concat(), expected, &[])
        };
        daily(&["--window", "2"], "ts,distinct\n2024-01-30,2\n2024-01-31,3\n2024-02-02,1\n");
        daily(&["--window", "3"], "ts,distinct\n2024-01-30,2\n2024-01-31,3\n2024-02-02,3\n");
        daily(
            &["--cumulative", "-b", "country", "-w", "country=FR"],
            "ts,country,distinct\n2024-01-30,FR,1\n2024-01-31,FR,2\n",
        );
    }
}

#[test]
fn filters() {
    let cases = [
        ("country=FR", 3),
        ("country!=FR", 3),
        ("country=", 1),
        ("country = DE", 1),
        ("score>9", 2),
        ("score<=9", 3),
        ("score>=1e2", 1),
        ("ts>=2024-01-31", 4),
        ("ts<2024-01-30 10:30", 1),
        ("ts>=2024-02", 2),
        ("user>b", 3),
        ("user<b", 2),
        ("user~^[ab]", 4),
        ("user!~n$", 4),
    ];
    for (filter, rows) in cases {
        counts(PLAYS, &["-c", "ts", "-w", filter], &format!("{rows}\n"), &[]);
    }
    counts(PLAYS, &["-c", "ts", "-w", "country=FR", "-w", "score>10"], "1\n", &[]);
    counts("id\n9007199254740993\n9007199254740992\n", &["-c", "id", "-w", "id>9007199254740992"], "1\n", &[]);
}

#[test]
fn a_cell_of_another_kind_fails_a_filter_with_a_warning() {
    let content = "n,t\n5,2024-01-01\nn/a,soon\nx,later\n";
    counts(content, &["-c", "t", "-w", "n>1"], "1\n", &["line 3", "'n/a'", "number", "2 such cells"]);
    counts(content, &["-c", "n", "-w", "t>2023-01-01"], "1\n", &["line 3", "'soon'", "time"]);
    refuses(content, &["-c", "t", "-w", "n>1", "--strict"], &["line 3", "--strict"]);
}

#[test]
fn a_filter_that_likely_means_something_else_is_said() {
    let cases = [
        ("country==FR", 0, "warning", "the operators are"),
        ("score=>9", 0, "warning", "the operators are"),
        ("country='FR'", 0, "warning", "quotes"),
        ("country!=FR and score>9", 6, "warning", "a --where of its own"),
        ("country=FR or country=DE", 0, "warning", "no OR"),
        ("user>b,country=FR", 3, "warning", "a --where of its own"),
        ("country=FR,DE", 0, "note", "~^(a|b)$"),
        ("ts=2024-01-31", 0, "note", "compares text"),
        ("ts>=2024-3", 0, "note", "no number or time"),
        ("country>user", 0, "note", "not as a column"),
        ("ts<=2024-01-31", 2, "note", "compare with 2024-02-01"),
        ("ts>2024-01", 6, "note", "compare with 2024-02 "),
    ];
    for (filter, rows, level, advice) in cases {
        counts(PLAYS, &["-c", "ts", "-w", filter], &format!("{rows}\n"), &[level, filter, advice]);
    }
    counts(PLAYS, &["-c", "ts", "-w", "country=FR", "--null", "FR"], "0\n", &["COL= finds"]);
    for filter in ["v==1", "v=a,b", "v~'x'", "t<=2024-01-31"] {
        let content = "v,t\n=1,2024-01-31\n\"a,b\",2024-02-01\n'x',2024-02-01\n";
        counts(content, &["-c", "v", "-w", filter], "1\n", &[]);
    }
}

#[test]
fn keys_may_be_joined_by_commas() {
    let content = "\"a,b\",k,v\n2024-01-31,x,1\n";
    counts(content, &["-c", "v", "-b", "a,b:month,k"], "\"a,b\",k,distinct\n2024-01,x,1\n", &[]);
    let dir = Dir::with("in", content);
    dir.run("sketch in -c v -b k,a,b:day -o saved").ok();
    dir.run("estimate saved -b a,b:year,k").prints("\"a,b\",k,distinct\n2024,x,1\n");
    dir.run("estimate saved -w k==x").warns("0\n", &["the operators are"]);
}

#[test]
fn habits_from_other_tools_get_advice() {
    let dir = Dir::with("in", PLAYS);
    dir.run("count in -c user --limit 5").fails(2, &["--top N"]);
    dir.run("estimate in --exact").fails(2, &["hllc count"]);
    dir.run("count in -c user -b ts:day --window 7d").fails(2, &["number of buckets"]);
    dir.run("count in user").fails(1, &["--col"]);
    dir.run("count in -c ts:day").fails(1, &["only with --by"]);
}

#[test]
fn all_columns_are_those_of_the_first_file() {
    let dir = Dir::with("a", "x,y\n1,1\n");
    dir.write("b", "x,y,z\n2,1,1\n");
    dir.run("count a b --all-cols").warns("column,distinct\nx,2\ny,1\n", &["b: it has more columns"]);
}

#[test]
fn numbers_written_for_people() {
    counts("id;n\na;1.234\nb;900\n", &["-c", "id", "-w", "n>1000"], "0\n", &["'1.234'", "--decimal-mark"]);
    counts("id;n\na;1.234\nb;900\n", &["-c", "id", "-w", "n>1"], "2\n", &[]);
    counts("id,n\na,\"1,5\"\nb,1.250\n", &["-c", "id", "-w", "n>1000"], "1\n", &["'1.250'", "--decimal-mark"]);
    counts("id,n\na,1.250\n", &["-c", "id", "-w", "n>1000"], "0\n", &[]);
    counts("id;n\na;12,5\nb;1.234\nc;3\n", &["-c", "id", "-w", "n>10"], "2\n", &[]);
    counts("id,n\na,\"1,234.5\"\nb,\"2,000\"\nc,3.5\n", &["-c", "id", "-w", "n>1000"], "2\n", &[]);
    counts("id,n\na,\"1,234\"\n", &["-c", "id", "-w", "n>10"], "0\n", &["'1,234'", "--decimal-mark"]);
    counts("id,n\na,\"1,234\"\n", &["-c", "id", "-w", "n>10", "--decimal-mark", "dot"], "1\n", &[]);
}

#[test]
fn names_are_exact_then_loose_then_numbers() {
    let content = "\"a,b\",t:day,x=y,User ID,2\n1,1,1,1,1\n2,1,2,2,1\n3,1,3,2,1\n";
    counts(content, &["-c", "a,b", "-b", "t:day", "-w", "x=y!=1"], "t:day,distinct\n1,2\n", &[]);
    counts(content, &["-c", " user-id", "-c", "2", "-c", "3"], "column,distinct\nUser ID,2\n2,1\nx=y,3\n", &[]);
    refuses(PLAYS, &["-c", "usr"], &["no column 'usr'", "did you mean 'user'", "'ts', 'user', 'country', 'score'"]);
    refuses(PLAYS, &["-c", "5"], &["no column '5'"]);
    refuses(PLAYS, &["-c", "ann"], &["no column 'ann'"]);
    refuses("a,b,a\n1,2,3\n", &["-c", "a"], &["column 1 and column 3"]);
}

#[test]
fn normalising_applies_to_values_keys_and_filters() {
    let content = "k,v\n Straße,\u{a0}A\nSTRASSE ,a\nstrasse,e\u{301}\nstrasse,É\n";
    let flags = ["-c", "v", "-b", "k", "--trim", "--ignore-case", "--normalize"];
    for filter in ["k= STRAßE", "k~^STRAßE$"] {
        counts(content, &[&flags[..], &["-w", filter]].concat(), "k,distinct\nstrasse,2\n", &[]);
    }
    counts("007\n7\n7.0\n", &["--exact"], "3\n", &[]);
    counts("007\n7\n+7\n", &["--value-type", "int4"], "1\n", &[]);
}

#[test]
fn every_output_format() {
    let content = "k,v\n=1+1,a\n\"x\ty\",a\n-5,b\n-5,c\n";
    let format = |name, expected| counts(content, &["-c", "v", "-b", "k", "--format", name], expected, &[]);
    format("csv", "k,distinct\n-5,2\n=1+1,1\nx\ty,1\n");
    format("tsv", "k\tdistinct\n-5\t2\n=1+1\t1\n\"x\ty\"\t1\n");
    format("excel", "\u{feff}k,distinct\n-5,2\n'=1+1,1\nx\ty,1\n");
    format("table", "k     distinct\n-5           2\n=1+1         1\nx\\ty         1\n");
    counts(content, &["-c", "v", "--bounds", "--compare"], "distinct,lower,upper,exact,error\n3,3,3,3,0.000000\n", &[]);

    let run = Dir::with("in", content).run("count in -c v -b k -w k~y --total --compare --format json");
    let row = |key| serde_json::json!({"key": key, "column": "v", "distinct": 1, "lower": 1, "upper": 1, "exact": 1, "error": 0.0});
    let expected = serde_json::json!([row(serde_json::json!({"k": "x\ty"})), row(serde_json::Value::Null)]);
    assert_eq!(serde_json::from_str::<serde_json::Value>(run.ok()).unwrap(), expected);
}

#[test]
fn an_estimate_has_bounds_an_error_and_a_cap() {
    let dir = Dir::with("in", lines(60_000, |number| (number % 50_000).to_string()));
    let run = dir.run("count in --compare --bounds --error 5%");
    let fields: Vec<f64> = run.ok().lines().nth(1).unwrap().split(',').map(|field| field.parse().unwrap()).collect();
    let [distinct, lower, upper, exact, error] = fields[..] else { panic!("{fields:?}") };
    assert!(lower < exact && exact < upper && exact == 50_000.0 && distinct != exact);
    assert!((error - (distinct / exact - 1.0)).abs() < 1e-6);
    dir.run("count in -p 9").prints(&format!("{distinct}\n"));

    let unique = Dir::with("in", lines(1000, |number| number.to_string()));
    for precision in 4..=12 {
        let run = unique.run(&format!("count in --bounds -p {precision}"));
        assert!(run.ok().lines().nth(1).unwrap().split(',').all(|figure| figure.parse::<u32>().unwrap() <= 1000));
    }
}

#[test]
fn files_count_as_a_union_each_in_its_own_dialect() {
    let dir = Dir::with("a.csv", "id,user\n1,ann\n2,bob\n");
    dir.write("b.csv", "User;id\r\nbob;3\r\ncy;4\r\n");
    dir.write("c.jsonl", "{\"user\":\"di\",\"id\":1}\n");
    dir.write("empty", "");
    dir.pipe("count empty a.csv b.csv c.jsonl - --all-cols", "user\tid\ned\t5\n")
        .prints("column,distinct\nid,5\nuser,5\n");
    dir.write("d.csv", "other\n1\n");
    dir.run("count a.csv d.csv -c user").fails(1, &["d.csv", "no column 'user'"]);
}

#[test]
fn bad_usage_is_exit_status_2() {
    let dir = Dir::with("in", PLAYS);
    let cases = [
        ("count in --by ts", "--col"),
        ("count in --where a=b", "--col"),
        ("count in -c user -w country", "one of ="),
        ("count in -c user -w user~(", "bad regex"),
        ("count in -c user -w ts>2024-02-30", "no such date"),
        ("count in -c user -b ts:fortnight", "not a time unit"),
        ("count in -c user -b country --window 7", "time key"),
        ("count in -p 22", "4 to 21"),
        ("count in --error 0.0001", "--exact"),
        ("count in --exact --compare", "cannot be used"),
        ("count in -c user --tz Mars/Olympus", "IANA"),
        ("count in --memory lots", "64M"),
        ("count - -", "only once"),
        ("in -c user", "hllc count in -c user"),
    ];
    for (line, words) in cases {
        dir.run(line).fails(2, &[words]);
    }
}
