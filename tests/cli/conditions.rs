//! `--or`, and filters on parts of times, on networks and on two columns.

use crate::common::{Dir, counts, flags, refuses, time_table};

const ROWS: &str = "id,a,b,c\n1,1,2,0\n2,1,0,0\n3,0,2,3\n4,0,0,0\n5,1,2,3\n";

/// Asserts which values of the column `id` pass.
#[track_caller]
fn keeps(content: &str, filters: &[&str], ids: &[u8], words: &[&str]) {
    let rows: String = ids.iter().map(|id| format!("{id},1\n")).collect();
    let line = [&["-c", "id", "-b", "id"], filters].concat();
    counts(content, &line, &format!("id,distinct\n{rows}"), words);
}

#[test]
fn or_starts_another_set_of_conditions() {
    keeps(ROWS, &flags("-w a=1 -w b=2 --or c=3"), &[1, 3, 5], &[]);
    keeps(ROWS, &flags("-w c=3 --or a=1 -w b=0"), &[2, 3, 5], &[]);
    keeps(ROWS, &flags("-w id=1 --or id=2 --or id>4"), &[1, 2, 5], &[]);
    Dir::with("in", ROWS)
        .run("count in -c id --or a=1")
        .fails(2, &["-w a=1 --or b=2"]);
}

#[test]
fn a_time_that_one_set_has_read_is_whole_for_the_next() {
    let rows = "id,k,t\n1,a,2024-01-01\n2,b,2024-03-01\n3,b,2024-01-01\n";
    let line = "-c id -b t:month -w k=a -w t<2024-02 --or k=b -w t>=2024-02";
    counts(
        rows,
        &flags(line),
        "t,distinct\n2024-01,1\n2024-03,1\n",
        &[],
    );
}

#[test]
fn a_folder_is_left_out_only_if_every_set_rules_it_out() {
    let dir = Dir::new();
    for (day, content) in [
        ("01-31", "id\n1\n2\n"),
        ("02-01", "id\n3\n"),
        ("03-01", "id\n4,bad\n"),
    ] {
        std::fs::create_dir_all(dir.path(&format!("t/day=2024-{day}"))).unwrap();
        dir.write(&format!("t/day=2024-{day}/a.csv"), content);
    }
    dir.run("count t -c id -w day:month=2024-02").prints("1\n");
    dir.run("count t -c id -w day:month=2024-02 --or day=2024-01-31 -w id=1")
        .prints("2\n");
    dir.run("count t -c id -w day:month=2024-02 --or id=1")
        .fails(1, &["2024-03-01"]);
}

#[test]
fn saved_groups_take_or_and_parts() {
    let dir = Dir::with(
        "in",
        time_table(&["2024-01-31", "2024-02-03", "2024-02-05", "2024-03-01"]),
    );
    dir.run("sketch in -c v -b t:day -o s.hll").ok();
    dir.run("estimate s.hll -w t:month=2024-02").prints("2\n");
    dir.run("estimate s.hll -w t:weekday=sat --or t=2024-03-01")
        .prints("2\n");
    dir.run("estimate s.hll -w t:hour-of-day=3")
        .fails(1, &["cannot be split"]);
}

#[test]
fn or_is_not_guessed_to_belong_to_a_side() {
    let dir = Dir::with("in", ROWS);
    let sides = "--where-a a=1 --where-b c=3";
    dir.run(&format!("overlap in -c id -w id=1 {sides} --or id=5"))
        .fails(2, &["--col-b"]);
    dir.run(&format!("overlap in -c id {sides} -w id=1 --or id=5"))
        .mentions("\n2,1,2,1,1,0,");
}

#[test]
fn a_part_of_a_time_is_compared_as_its_key() {
    let rows =
        "id,t\n1,2024-01-31 23:59:59\n2,2024-02-03 09:10:00\n3,2024-02-29T23:30:00-02:00\n4,\n";
    let cases: [(&str, &[u8]); 9] = [
        ("t:month=2024-02", &[2]),
        ("t:month!=2024-02", &[1, 3, 4]),
        ("t:month<=2024-02", &[1, 2]),
        ("t:month in 2024-01,2024-03", &[1, 3]),
        ("t:week>2024-W05", &[3]),
        ("t:15min=2024-02-03 09:00", &[2]),
        ("t:weekday in saturday,Sun", &[2]),
        ("t:weekday<=Fri", &[1, 3]),
        ("t:hour-of-day>=09", &[1, 2]),
    ];
    for (filter, ids) in cases {
        keeps(rows, &["-w", filter], ids, &[]);
    }
    let dir = Dir::with("in", rows);
    dir.run("count in -c id -w t:month=2024-2")
        .fails(2, &["'2024-02'"]);
    dir.run("count in -c id -w t:weekday=6")
        .fails(2, &["'Mon'"]);
    dir.run("count in -c id -w t:mnth=2024-02")
        .fails(1, &["t:month"]);
}

#[test]
fn a_list_takes_networks_beside_texts() {
    let rows =
        "id,ip\n1,10.255.0.1\n2,11.0.0.0\n3,::ffff:10.0.0.1\n4,2001:DB8::1\n5,2001:db9::\n6,\n";
    keeps(rows, &["-w", "ip in 10.0.0.0/8"], &[1, 3], &[]);
    keeps(
        rows,
        &["-w", "ip not in 10.0.0.0/8, 10.1.0.0/16, 2001:db8::/32"],
        &[2, 5, 6],
        &[],
    );
    keeps(rows, &["-w", "ip in ::/0,11.0.0.0"], &[2, 4, 5], &[]);
    keeps(rows, &["-w", "ip/16=10.255.0.0/16"], &[1], &[]);
    keeps(
        "id,ip\n1,10.0.0.0/8\n2,host\n",
        &["-w", "ip in 10.0.0.0/8"],
        &[1],
        &["'host'", "no IP address"],
    );

    let dir = Dir::with("in", rows);
    dir.write("networks", "10.0.0.0/9\n2001:db9::/127\n");
    dir.run_with("count in -c id -w", "ip in @networks")
        .prints("2\n");
    dir.run_with("count in -c id -w", "ip in 10.0.0.0/33")
        .fails(2, &["10.0.0.0/8"]);
}

#[test]
fn two_columns_compare_as_what_they_hold() {
    let numbers = "id,a,b\n1,9,10\n2,10,10.0\n3,1e3,999\n4,,1\n5,7,7\n";
    keeps(numbers, &["-w", "{a}<{b}"], &[1], &[]);
    keeps(numbers, &["-w", "{a} >= {b}"], &[2, 3, 5], &[]);
    keeps(numbers, &["-w", "{a}={b}"], &[5], &[]);
    keeps(numbers, &["-w", "{a}!={b}"], &[1, 2, 3, 4], &[]);
    keeps(
        "id;a;b\n1;9,5;10,5\n2;2,5;2,25\n",
        &["-w", "{a}<{b}"],
        &[1],
        &[],
    );
    keeps(
        "id,a,b\n1,ann,bob\n2,bob,ann\n",
        &["-w", "{a}<{b}"],
        &[1],
        &[],
    );
    let dates = "id,a,b\n1,31/01/2024,01/02/2024\n2,01/03/2024,02/02/2024\n";
    keeps(dates, &["-w", "{a}<{b}"], &[1], &[]);
    keeps(dates, &["-w", "{a:year}={b:year}"], &[1, 2], &[]);
    let zoned =
        "id,a,b\n1,2024-01-01T12:00:00+02:00,1704106801\n2,2024-01-01T12:00:00Z,1704106801\n";
    keeps(zoned, &["-w", "{a}<{b}"], &[1], &[]);
}

#[test]
fn a_cell_of_another_kind_fails_with_a_warning() {
    keeps(
        "id,a,b\n1,1,2\n2,1,x\n",
        &["-w", "{a}<{b}"],
        &[1],
        &["warning", "line 3", "'x'"],
    );
    refuses(
        "id,a,b\n1,01/02/2024,02/01/2024\n",
        &["-c", "id", "-w", "{a}<{b}"],
        &["--day-first"],
    );
}

#[test]
fn braces_keep_their_meaning_in_values_and_names() {
    keeps("id,a,b\n1,{b},x\n2,x,x\n", &["-w", "a={b}"], &[1], &[]);
    keeps(
        "id,{a},a,b\n1,{b},1,2\n2,x,1,1\n",
        &["-w", "{a}={b}"],
        &[1],
        &[],
    );
    Dir::with("in", ROWS)
        .run("count in -c id -w {a}<b")
        .fails(2, &["'{a}<{b}'"]);
}

#[test]
fn a_count_has_a_name_and_a_filter_of_its_own() {
    let line = [
        "-c",
        "all=id",
        "-c",
        "one=id where a=1",
        "-c",
        "b,c where a=1 and b=2 OR c=3",
        "-b",
        "b",
        "--rows",
    ];
    let name = "\"b,c where a=1 and b=2 OR c=3\"";
    let expected = format!(
        "b,column,distinct,values,rows\n0,all,2,2,2\n0,one,1,1,1\n0,{name},0,0,0\n\
         2,all,3,3,3\n2,one,2,2,2\n2,{name},2,3,3\n"
    );
    counts(ROWS, &line, &expected, &[]);
    counts(
        "u,g\n1,rock and roll\n2,rock\n",
        &["-c", "x=u where g=rock and roll"],
        "1\n",
        &[],
    );
}

#[test]
fn a_header_wins_over_the_syntax_of_a_count() {
    let rows = "u,a=u,u where u=1\n1,x,p\n2,x,q\n3,x,q\n";
    counts(rows, &["-c", "a=u"], "1\n", &[]);
    counts(rows, &["-c", "u where u=1"], "2\n", &[]);
}

#[test]
fn a_wrong_count_gets_a_right_spelling() {
    let dir = Dir::with("in", ROWS);
    for spec in ["x=id where", "x=id where a", "=id", "x="] {
        dir.run_with("count in -c", spec)
            .fails(2, &["'paid=user where event=buy'"]);
    }
    dir.run("count in -c x=a -c x=b").fails(2, &["two counts"]);
    dir.run_with("count in -c", "x=id where a=1 and typo=2")
        .fails(1, &["no column 'typo'"]);
}

#[test]
fn a_cell_without_its_part_fails_only_the_filter_that_needs_it() {
    let rows = "u,t,ip\n1,2024-01-05,10.0.0.1\n2,bad,-\n";
    let expected = "column,distinct\nu,2\nx,1\n";
    counts(
        rows,
        &["-c", "u", "-c", "x=u where t:month=2024-01"],
        expected,
        &["warning", "'bad'", "empty"],
    );
    counts(
        rows,
        &["-c", "u", "-c", "x=u where ip/8=10.0.0.0/8", "--strict"],
        expected,
        &["'-'"],
    );
    counts(
        rows,
        &flags("-c u -w u=2 --or t:month=2024-01"),
        "2\n",
        &["'bad'"],
    );
}

#[test]
fn what_is_no_condition_after_a_joint_gets_a_warning() {
    let rows = "u,e\n1,buy\n2,rock and roll\n";
    for filter in [
        "e=buy or view",
        "e=buy and u is not null",
        "e!=buy AND u like 1",
    ] {
        let run =
            Dir::with("in", rows).run_with("count in --strict -c", &format!("u where {filter}"));
        run.fails(1, &["part of the value", "COL=V"]);
    }
    counts(rows, &["-c", "u where e=rock and roll"], "1\n", &[]);
    counts(rows, &["-c", "u where e=buy  and  u=1"], "1\n", &[]);
}

#[test]
fn a_network_is_one_only_in_a_list() {
    let rows = "p\n10.0.0.1\na/b\n10.0.0.1/404\n";
    counts(
        rows,
        &["-c", "p", "-w", "p in a/b,10.0.0.1/404"],
        "2\n",
        &[],
    );
    counts(
        rows,
        &flags("-c p -w p=10.0.0.0/8"),
        "0\n",
        &["COL in 10.0.0.0/8"],
    );
}

#[test]
fn the_list_of_a_count_is_held_to_the_memory() {
    let dir = Dir::with("in", "u\n1\n");
    dir.write("ids", crate::common::numbers(20_000));
    dir.run_with("count in --memory 100K -c", "u where u in @ids")
        .fails(1, &["ids: the lists need more"]);
}
