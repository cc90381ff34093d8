//! Folders, their `key=value` partitions, lists of files, and columns that some files lack.

use crate::common::Dir;

/// A folder with these files, whose paths may have folders in them.
pub fn tree(files: &[(&str, &str)]) -> Dir {
    let dir = Dir::new();
    for (name, content) in files {
        std::fs::create_dir_all(dir.path(name).parent().unwrap()).unwrap();
        dir.write(name, content);
    }
    dir
}

fn events() -> Dir {
    tree(&[
        ("t/dt=2024-01-31/cc=FR/0.csv", "u,n\na,1\nb,1\n"),
        ("t/dt=2024-01-31/cc=NO/0.csv", "n,u\n1,c\n"),
        ("t/dt=2024-02-01/cc=FR/0.jsonl", "{\"u\":\"a\",\"n\":2}\n"),
    ])
}

/// No format reads it.
const BINARY: &str = "%PDF-";

#[test]
fn a_folder_counts_as_all_files_below_it() {
    events().run("count t -c u").prints("3\n");
}

#[test]
fn partitions_can_be_keys_and_filters() {
    events()
        .run("count t -c u -b dt:month -w cc=FR")
        .prints("dt,distinct\n2024-01,2\n2024-02,1\n");
}

#[test]
fn partitions_can_be_counted_by_themselves() {
    events()
        .run("count t -c dt -c dt,cc")
        .prints("column,distinct\ndt,2\n\"dt,cc\",3\n");
}

#[test]
fn a_file_that_is_named_has_its_partitions_too() {
    events()
        .run("count t/dt=2024-01-31/cc=NO/0.csv -c u -b cc")
        .prints("cc,distinct\nNO,1\n");
}

#[test]
fn whole_lines_can_be_grouped_by_partition() {
    let dir = tree(&[("t/k=a/0", "x\ny\n"), ("t/k=b/0", "x\n")]);
    dir.run("count t -b k").prints("k,distinct\na,2\nb,1\n");
}

#[test]
fn numbers_and_all_columns_mean_the_files_own() {
    let dir = tree(&[("t/1=x/k=a/0.csv", "u,n\na,1\nb,1\n")]);
    dir.run("count t --all-cols")
        .prints("column,distinct\nu,2\nn,1\n");
    dir.run("count t -c 1").prints("2\n");
}

#[test]
fn a_partitions_value_is_decoded() {
    let dir = tree(&[
        ("t/k=a%2Fb+%C3%A9%/0.csv", "u\n1\n"),
        ("t/k=__HIVE_DEFAULT_PARTITION__/0.csv", "u\n1\n2\n"),
    ]);
    dir.run("count t -c u -b k")
        .prints("k,distinct\n,2\na/b+é%,1\n");
}

#[test]
fn a_files_own_column_wins_and_no_file_is_ruled_out_by_its_folder() {
    let dir = tree(&[
        ("t/k=a/0.csv", "u,k\n1,b\n2,c\n"),
        ("t/k=b/0.csv", "u,k\n3,b\n"),
    ]);
    dir.run("count t -c u -w k=b").prints("2\n");
    dir.run("count t -c u -w k=c").prints("1\n");
}

#[test]
fn a_partition_that_a_filter_rules_out_is_not_opened() {
    let dir = tree(&[
        ("t/dt=2024-01-30/0", BINARY),
        ("t/dt=2024-01-31/0", "u\n1\n"),
        ("t/dt=2024-02-01/0", BINARY),
    ]);
    dir.run("count t -c u -w dt>2024-01-30 -w dt<2024-02-01")
        .prints("1\n");
    dir.run("count t -c u").fails(1, &["dt=2024-01-30", "PDF"]);
}

#[test]
fn a_filter_that_rules_out_every_partition_counts_nothing() {
    events()
        .run("count t -c u -w cc=fr")
        .warns("0\n", &["'FR'", "--ignore-case"]);
}

#[test]
fn a_filter_that_misses_by_leading_zeros_gets_a_note() {
    let dir = tree(&[("t/m=08/0.csv", "u\n1\n"), ("t/m=09/0.csv", "u\n1\n")]);
    dir.run("count t -c u -w m=9").warns("0\n", &["'09'"]);
}

#[test]
fn a_partition_that_could_be_an_epoch_number_is_not_guessed() {
    let dir = tree(&[("t/hour=2024013113/0.csv", "u\n1\n")]);
    dir.run("count t -c u -b hour:day")
        .fails(1, &["--time-format"]);
}

#[test]
fn what_spark_leaves_out_is_left_out() {
    let hidden = [
        "t/.a",
        "t/_SUCCESS",
        "t/_temporary/0.csv",
        "t/.hive/0.csv",
        "t/0.csv._COPYING_",
    ];
    let mut files: Vec<_> = hidden.map(|name| (name, BINARY)).into();
    files.push(("t/_day=1/0.csv", "u\n1\n"));
    tree(&files)
        .run("count t -c u -b _day")
        .prints("_day,distinct\n1,1\n");
}

#[test]
fn a_folder_without_files_is_refused() {
    tree(&[("t/_SUCCESS", "")])
        .run("count t")
        .fails(1, &["no file to count"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_loops_end() {
    let dir = tree(&[("t/a/0", "x\n"), ("elsewhere/0", "y\n")]);
    dir.shell("ln -s .. t/a/up; ln -s ../elsewhere t/b; hllc count t")
        .prints("2\n");
}

#[cfg(unix)]
#[test]
fn a_broken_link_is_an_error() {
    let dir = tree(&[("t/0", "x\n")]);
    dir.shell("ln -s gone t/1; hllc count t").fails(1, &["t/1"]);
}

#[test]
fn the_file_column_holds_the_path() {
    let dir = tree(&[("t/a.csv", "u\n1\n"), ("t/b.csv", "u\n1\n2\n")]);
    dir.run("count t -c u -b @file")
        .prints("@file,distinct\nt/a.csv,1\nt/b.csv,2\n");
}

#[test]
fn a_filter_on_the_file_column_picks_files() {
    let dir = tree(&[("t/README", BINARY), ("t/a.csv", "u\n1\n"), ("t/z", BINARY)]);
    dir.run("count t -c u -w @file~csv$").prints("1\n");
}

#[test]
fn standard_input_can_be_given_a_path() {
    let run = Dir::new().pipe("count -c u -b k,@file --stdin-path t/k=a/0.csv", "u\n1\n");
    run.prints("k,@file,distinct\na,t/k=a/0.csv,1\n");
}

#[test]
fn a_list_has_lines_or_names_parted_by_nuls() {
    let dir = tree(&[
        ("a b", "x\n"),
        ("c", "y\n"),
        ("d", "z\n"),
        ("list", "a b\r\n\nc\n"),
    ]);
    dir.run("count --files-from list d").prints("3\n");
    dir.pipe("count --files-from -", "a b\0c\0").prints("2\n");
}

#[test]
fn an_empty_list_is_not_taken_for_standard_input() {
    Dir::with("list", "")
        .pipe("count --files-from list", "x\n")
        .fails(1, &["names no file"]);
}

#[test]
fn a_column_that_some_files_lack_needs_a_flag() {
    for [first, second] in [["u\n1\n", "u,k\n2,a\n"], ["u,K\n2,a\n", "u\n1\n"]] {
        let dir = tree(&[("t/0.csv", first), ("t/1.csv", second)]);
        dir.run("count t -c u -b k").fails(1, &["--allow-missing"]);
        dir.run("count t -c u -b k --allow-missing")
            .mentions(",distinct\n,1\na,1\n");
    }
}

#[test]
fn a_column_that_all_files_lack_is_an_error_in_spite_of_the_flag() {
    events()
        .run("count t -c user --allow-missing")
        .fails(1, &["no column 'user'"]);
}

#[test]
fn a_table_with_a_log_is_refused_and_so_are_its_parts() {
    for (mark, kind) in [
        (".hoodie/hoodie.properties", "Hudi"),
        ("metadata/v1.metadata.json", "Iceberg"),
    ] {
        let dir = tree(&[
            (&format!("lake/t/{mark}"), "{}"),
            ("lake/t/data/k=a/0.csv", "u\n1\n"),
        ]);
        for folder in ["lake", "lake/t", "lake/t/data/k=a"] {
            dir.run(&format!("count {folder} -c u"))
                .fails(1, &[kind, "deleted rows", "--files-from"]);
        }
    }
}

#[test]
fn a_partition_of_a_delta_table_is_refused() {
    tree(&[("t/_delta_log/0.json", "{}"), ("t/k=a/0.csv", "u\n1\n")])
        .run("count t/k=a -c u")
        .fails(1, &["Delta", "name the table", "--where"]);
}

#[test]
#[cfg(feature = "remote")]
fn a_url_that_is_not_read_gets_advice() {
    Dir::new()
        .run("count hdfs://cluster/events/ -c u")
        .fails(1, &["hdfs dfs -cat", "mount"]);
}

#[test]
fn a_filter_that_misses_the_only_partition_by_a_zero_gets_a_note() {
    tree(&[("t/month=09/0.csv", "u\na\n")])
        .run("count t -c u -w month=9")
        .warns("0\n", &["note", "'09' is not equal"]);
}

#[test]
fn a_glob_that_no_shell_has_expanded_means_the_same() {
    let dir = events();
    for (glob, count) in [
        ("t/*", 3),
        ("t/*/", 3),
        ("t/**", 3),
        ("**/*.csv", 3),
        ("./t/*/cc=FR/*", 2),
        ("t/dt=2024-0[^1]-??", 1),
        ("t/*/cc={FR,NO}/*.csv", 3),
        ("t/dt=2024-{01..01}-31/cc=NO", 1),
    ] {
        dir.run(&format!("count {glob} -c u"))
            .prints(&format!("{count}\n"));
    }
    dir.run("count t/**/* -c u --rows")
        .prints("distinct,values,rows\n3,4,4\n");
    dir.run("count t/*.tsv -c u").fails(1, &["t/*.tsv"]);
    dir.run("count t/*/cc={FR,SE} -c u")
        .fails(1, &["t/*/cc=SE"]);
}

#[test]
fn a_wildcard_matches_a_dot_only_if_that_is_spelled_out() {
    let dir = tree(&[("t/a", "1\n"), ("t/_b", "2\n"), ("t/.c", "3\n")]);
    dir.run("count t/*").prints("2\n");
    dir.run("count t/.*").prints("1\n");
}

#[cfg(unix)]
#[test]
fn two_stars_follow_links_but_no_loop() {
    let dir = tree(&[("t/a/1.txt", "1\n"), ("other/2.txt", "2\n")]);
    dir.shell("ln -s ../other t/b; ln -s .. t/a/back").ok();
    dir.run("count t/**/*.txt --rows")
        .prints("distinct,values,rows\n2,2,2\n");
}

#[test]
fn a_name_in_a_list_is_no_glob() {
    let dir = tree(&[("a1", "1\n"), ("list", "a[1]\n")]);
    dir.run("count --files-from list").fails(1, &["a[1]"]);
}

#[test]
fn a_file_with_wildcards_in_its_name_is_no_glob() {
    tree(&[("[ab]", "1\n"), ("a", "2\n3\n")])
        .run("count [ab]")
        .prints("1\n");
}

#[test]
fn only_a_glob_may_have_partitions_to_group_lines_by() {
    let dir = tree(&[("k=1/a", "1\n"), ("[ab]", "2\n")]);
    dir.run("count k*/a -b k").prints("k,distinct\n1,1\n");
    dir.run("count [ab] -b k")
        .fails(2, &["--by needs a column"]);
}
