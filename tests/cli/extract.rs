//! Columns that are made from others: `--extract` and `--col ts:day`.

use crate::common::{Dir, counts, refuses};

const USERS: &str = "id,email\n1,a@x.org\n2,b@x.org\n3,a@y.org\n4,none\n";
const DOMAIN: &str = "--extract=domain=email~@(.*)";

#[test]
fn a_part_serves_as_value_key_and_filter() {
    counts(USERS, &[DOMAIN, "-c=domain"], "2\n", &[]);
    counts(USERS, &[DOMAIN, "-c=id", "-w=domain=x.org"], "2\n", &[]);
    let groups = "domain,distinct\n,1\nx.org,2\ny.org,1\n";
    counts(USERS, &[DOMAIN, "-c=id", "-b=domain"], groups, &[]);
}

#[test]
fn a_pattern_without_a_group_gives_its_whole_match() {
    let flags = ["--extract=initial=email~^.", "-c=id", "-b=initial"];
    counts(USERS, &flags, "initial,distinct\na,2\nb,1\nn,1\n", &[]);
}

#[test]
fn a_part_of_a_json_field_can_be_a_time() {
    let content = "{\"id\":1,\"f\":{\"name\":\"a-2024-01-31.gz\"}}\n{\"id\":2,\"f\":{\"name\":\"b-2024-01-02.gz\"}}\n";
    let flags = [r"--extract=day=f.name~-(.*)\.gz", "-c=id", "-b=day:month"];
    counts(content, &flags, "day,distinct\n2024-01,2\n", &[]);
}

#[test]
fn a_wrong_name_or_pattern_is_refused() {
    refuses(USERS, &["--extract=d=emial~@(.*)", "-c=d"], &["emial"]);
    refuses(USERS, &["--extract=id=email~@(.*)", "-c=id"], &["already"]);
    let run = Dir::with("in", USERS).run("count in --extract d=email~( -c d");
    run.fails(2, &["--extract d=email~("]);
}

#[test]
fn a_unit_on_a_counted_column_counts_buckets_in_the_zone() {
    let content = "ts,user\n2024-01-01T10:00:00Z,a\n2024-01-01T20:00:00Z,a\n,b\n";
    let flags = ["-c=ts:day", "-b=user", "--tz=Asia/Tokyo"];
    counts(content, &flags[..2], "user,distinct\na,1\nb,0\n", &[]);
    counts(content, &flags, "user,distinct\na,2\nb,0\n", &[]);
    counts(content, &["-c=user,ts:day"], "1\n", &["'ts' is empty"]);
}

#[test]
fn a_cell_is_trimmed_and_emptied_before_it_is_searched() {
    let content = "id,path\n1,N/A\n2,  ab/c \n";
    let flags = [
        "--extract=top=path~^([a-zA-Z]+)/",
        "-c=id",
        "-b=top",
        "--trim",
        "--null=N/A",
    ];
    counts(content, &flags, "top,distinct\n,1\nab,1\n", &[]);
}

#[test]
fn a_sketch_of_days_records_their_zone() {
    let dir = Dir::with("in", "user,ts\na,2024-01-01T23:00Z\n");
    dir.run("sketch in -c ts:day --tz Asia/Tokyo -o s.hll").ok();
    dir.run("inspect s.hll").mentions("Asia/Tokyo");
    dir.run("sketch in -c ts:day -o s.hll --append")
        .fails(1, &["time zone", "'UTC'"]);
    dir.run("overlap s.hll in -c ts:day")
        .fails(1, &["time zone"]);
    dir.run("sketch in -c ts:day --tz Asia/Tokyo -o s.hll --append")
        .ok();
    dir.run("estimate s.hll").prints("1\n");
}

#[test]
fn a_filter_on_an_extracted_name_rules_out_no_partition() {
    let dir = Dir::new();
    std::fs::create_dir_all(dir.path("t/domain=1")).unwrap();
    std::fs::create_dir_all(dir.path("t/domain=2")).unwrap();
    dir.write("t/domain=1/part.csv", USERS);
    dir.write("t/domain=2/part.csv", USERS);
    dir.run(&format!("count t {DOMAIN} -c id -w domain=x.org"))
        .fails(1, &["already"]);
}
