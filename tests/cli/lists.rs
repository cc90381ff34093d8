//! The elements of lists in text, and whole rows.

use crate::common::{Dir, counts, flags, lines, refuses};

const ORDERS: &str = r#"{"u":1,"tags":["sale","new"],"items":[{"sku":"A","n":1},{"sku":"B","n":2}]}
{"u":2,"tags":[],"items":[{"sku":"A","n":2},{"n":3}]}
{"u":3,"tags":[ "sale", null, "s\u0061le" ],"items":null}
{"u":4}
"#;

#[test]
fn each_element_is_a_value() {
    let expected = "column,distinct,values,rows\ntags[],2,4,4\nu,4,4,4\nitems[].sku,2,3,4\n";
    counts(
        ORDERS,
        &flags("-c tags[] -c u -c items[].sku --rows"),
        expected,
        &[],
    );
}

#[test]
fn a_row_is_in_the_group_of_each_element() {
    counts(
        ORDERS,
        &flags("-c u -b tags[]"),
        "tags[],distinct\n,3\nnew,1\nsale,2\n",
        &[],
    );
}

#[test]
fn fields_of_one_list_stay_together_and_other_lists_combine() {
    let expected = "items[].sku,distinct\n,1\nA,2\nB,1\n";
    counts(ORDERS, &flags("-c items[].n -b items[].sku"), expected, &[]);
    counts(
        ORDERS,
        &flags("-c tags[],items[].sku"),
        "4\n",
        &["tuple is not counted"],
    );
}

#[test]
fn a_row_passes_if_any_element_does() {
    counts(ORDERS, &flags("-c u -w tags[]=sale"), "2\n", &[]);
    counts(
        ORDERS,
        &flags("-c tags[] -w tags[]=sale -w tags[]=new"),
        "2\n",
        &[],
    );
    counts(
        ORDERS,
        &flags("-c u -w items[].n>2 --or tags[]=new"),
        "2\n",
        &[],
    );
    counts(
        ORDERS,
        &["-c", "x=items[].sku where items[].n=3"],
        "1\n",
        &[],
    );
    counts(ORDERS, &["-c", "items[].n where u=1"], "2\n", &[]);
    counts(ORDERS, &["-c", "u", "-w", "{items[].n}>{u}"], "2\n", &[]);
}

#[test]
fn elements_take_parts_extractions_and_folding() {
    let rows = r#"{"a":[[{"t":"2024-01-31","m":"X@one"}],[],[{"t":"2024-02-01","m":"x@ONE"},{"t":"2024-02-02","m":"y@two"}]]}"#;
    let line = "-c host -b a[][].t:month --extract host=a[][].m~@(.*) -i";
    counts(
        rows,
        &flags(line),
        "a[][].t,distinct\n,0\n2024-01,1\n2024-02,2\n",
        &[],
    );
}

#[test]
fn a_cell_of_a_table_may_be_an_array() {
    counts(
        "u,tags\n1,\"[1,2]\"\n2,[2]\n3,\n",
        &flags("-c tags[]"),
        "2\n",
        &[],
    );
}

#[test]
fn long_lists_combine_in_full() {
    let list = |length| format!("{:?}", Vec::from_iter(0..length));
    let row = format!(r#"{{"a":{},"b":{}}}"#, list(3000), list(7));
    counts(
        row,
        &flags("-c a[],b[] --exact --rows"),
        "distinct,values,rows\n21000,21000,1\n",
        &[],
    );
}

#[test]
fn what_is_no_list_is_a_bad_row() {
    let rows = "{\"u\":1,\"t\":[[1]]}\n{\"u\":2,\"t\":[[2],3]}\n";
    refuses(rows, &flags("-c t[][]"), &["line 2", "needs a list", "'3'"]);
    counts(
        rows,
        &flags("-c u -b t[][] --skip-bad"),
        "t[][],distinct\n1,1\n",
        &["skipped"],
    );
}

#[test]
fn a_wrong_path_gets_a_right_spelling() {
    refuses(
        ORDERS,
        &flags("-c items[].skew"),
        &["no column 'items[].skew'", "no element"],
    );
    refuses(ORDERS, &flags("-c tags[0]"), &["tags[]", "tags.0"]);
    refuses(ORDERS, &flags("-c tag[]"), &["no column 'tag[]'"]);
}

#[test]
fn a_key_that_ends_in_brackets_is_no_list() {
    counts(
        "{\"t[]\":\"a\",\"t\":[1,2]}\n",
        &flags("-c t[]"),
        "1\n",
        &[],
    );
}

#[test]
fn a_whole_row_counts_with_its_empty_cells() {
    counts(
        "a,b\n1,\n\"1\",\n,1\n1,2\n",
        &flags("-c * --rows"),
        "distinct,values,rows\n3,4,4\n",
        &[],
    );
    counts("a,*\n1,x\n2,x\n", &flags("-c *"), "1\n", &[]);
    counts(
        "a=1 b=2\na=1 b=2\na=1 c=2\n",
        &flags("-c * --input-format logfmt"),
        "2\n",
        &[],
    );
    counts(
        "a b\na b c\na b\n",
        &flags("-c * --input-format words"),
        "2\n",
        &[],
    );
}

#[test]
fn a_row_of_json_counts_however_it_is_written() {
    let rows = [
        r#"{"a":1,"b":{"c":[1,null],"d":"x"}}"#,
        r#"{ "b": {"d":"\u0078", "c":[1, null]}, "e":null, "a":"1" }"#,
        r#"{"a":1,"b":{"c":[null,1],"d":"x"}}"#,
        r#"{"a":"1\",\"b\":\"2"}"#,
        r#"{"a":1,"b":2}"#,
        r#"{"a":1,"b":" 2"}"#,
    ];
    counts(rows.join("\n"), &flags("-c *"), "5\n", &[]);
    counts(
        format!("[{}]", rows.join(",")),
        &flags("-c * --trim"),
        "4\n",
        &[],
    );
}

#[test]
fn a_key_that_only_late_rows_have_tells_them_apart() {
    let rows = lines(200_000, |_| r#"{"a":1}"#.to_owned()) + r#"{"a":1,"late":2}"#;
    Dir::with("in", rows).run("count in -c *").prints("2\n");
}

#[test]
fn whole_rows_of_several_files_line_up_by_name() {
    let dir = Dir::with("ab.csv", "a,b\n1,2\n");
    dir.write("ba.csv", "b,a\n2,1\n1,2\n");
    dir.write("abc.csv", "a,b,c\n1,2,3\n");
    dir.write("ab.jsonl", r#"{"a":1,"b":2}"#);
    dir.run("count ab.csv ba.csv -c *").prints("2\n");
    dir.run("count ab.csv abc.csv -c *")
        .fails(1, &["abc.csv", "--col a,b"]);
    dir.run("count ab.jsonl ab.csv -c *")
        .fails(1, &["ab.csv", "--col a,b"]);
    dir.run("count abc.csv ab.csv -c * --allow-missing")
        .prints("2\n");
}

#[test]
fn whole_rows_line_up_by_name_across_sides_and_sketches() {
    let dir = Dir::with("ba", "b,a\n2,1\n4,3\n");
    dir.write("ab", "A,b\n1,2\n4,3\n");
    dir.write("ac", "a,c\n1,2\n");
    dir.write("json", "{\"a\":1,\"b\":2}\n");
    dir.run("overlap ba ab -c *").mentions("\n2,2,3,1,");
    dir.run("overlap ba ab -c * --list only_a")
        .prints("b,a\n4,3\n");
    dir.run("overlap ba ab -c * --list only_b")
        .prints("b,A\n3,4\n");
    dir.run("freq ba ab -c * --top 1")
        .prints("b,a,rows\n2,1,2\n");
    for other in ["ac", "json"] {
        dir.run(&format!("overlap ba {other} -c *"))
            .fails(1, &["same columns", "--col-b"]);
    }
    dir.run("sketch ba -c * -o ba.hll").prints("");
    dir.run("sketch ab -c * -o ab.hll").prints("");
    dir.run("estimate ab.hll ba.hll").prints("3\n");
}

#[test]
fn whole_rows_of_a_log_are_its_entries() {
    let entry = |host| {
        format!(
            "10.0.0.{host} - - [30/Jan/2024:08:59:00 +0100] \"GET / HTTP/1.1\" 200 5 \"-\" \"curl\"\n"
        )
    };
    counts(
        [1, 2, 1].map(entry).concat(),
        &flags("-c * --rows"),
        "distinct,values,rows\n2,3,3\n",
        &[],
    );
}

#[test]
fn a_row_that_a_filter_drops_needs_no_list() {
    let rows = "{\"e\":1,\"t\":[1,2]}\n{\"e\":2,\"t\":\"x\"}\n";
    counts(rows, &flags("-c t[] -w e=1"), "2\n", &[]);
    refuses(rows, &flags("-c e -w t[]=1"), &["line 2", "needs a list"]);
}
