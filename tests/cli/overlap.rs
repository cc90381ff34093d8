//! `overlap` of data, and with a filter for each side.

use crate::common::{Dir, lines, table};

const HEADER: &str = "a,b,union,both,only_a,only_b,jaccard";
const EVENTS: &str = "user,event,site\n1,cart,x\n2,cart,x\n2,buy,x\n3,buy,y\n4,view,z\n";

#[test]
fn the_sides_may_differ_in_format_and_column() {
    let dir = Dir::with("orders", "order,customer\n1,7\n2,7\n3,8\n4,\n");
    dir.write("customers", "{\"id\":8}\n{\"id\":9}\n{\"id\":10}\n");
    for mode in ["", "--exact"] {
        let run = dir.run(&format!(
            "overlap orders customers -c customer --col-b id {mode}"
        ));
        run.prints(&format!("{HEADER}\n2,3,4,1,1,2,0.250000\n"));
    }
}

#[test]
fn one_input_gives_both_sides() {
    let dir = Dir::with("in", EVENTS);
    dir.run("sketch in -c user -b event -b site -o s.hll").ok();
    let sides = "--where-a event=cart --where-b event=buy -b site";
    let expected = format!("site,{HEADER}\nx,2,1,2,1,1,0,0.500000\ny,0,1,1,0,0,1,0.000000\n");
    for inputs in [
        "in -c user",
        "in -c user --exact",
        "in in -c user",
        "s.hll",
        "s.hll in -c user",
    ] {
        dir.run(&format!("overlap {inputs} {sides}"))
            .prints(&expected);
    }
    dir.pipe(&format!("overlap - -c user {sides}"), EVENTS)
        .prints(&expected);
}

#[test]
fn two_columns_of_one_file_are_two_sides() {
    let dir = Dir::with("in", "from,to\na,b\nb,c\n");
    dir.run("overlap in -c from --col-b to")
        .prints(&format!("{HEADER}\n2,2,3,1,1,1,0.333333\n"));
}

#[test]
fn data_gives_what_its_sketches_do() {
    let dir = Dir::with("a", table("v,w", 30_000, |row| format!("u{row},x")));
    dir.write(
        "b",
        table("v,w", 30_000, |row| format!("u{},x", row + 20_000)),
    );
    dir.run("sketch a -c v -o a.hll").ok();
    dir.run("sketch b -c v -o b.hll").ok();
    let of_sketches = dir.run("overlap a.hll b.hll --bounds");
    for inputs in ["a b", "a.hll b", "a b.hll"] {
        dir.run(&format!("overlap {inputs} -c v --bounds"))
            .prints(of_sketches.ok());
    }
}

#[test]
fn an_exact_overlap_is_the_same_when_it_spills() {
    let value = |number: usize| format!("{number:x}-is-a-rather-long-value");
    let dir = Dir::with("a", lines(300_000, value));
    dir.write("b", lines(200_000, |line| value(line + 250_000)));
    let expected = format!("{HEADER}\n300000,200000,450000,50000,250000,150000,0.111111\n");
    dir.run("overlap a b --exact").prints(&expected);
    dir.run("overlap a b --exact --memory 4M").prints(&expected);
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let dir = Dir::with("in", EVENTS);
    dir.run("sketch in -c user -i -o s.hll").ok();
    dir.run("overlap in -c user").fails(2, &["--where-a"]);
    dir.run("overlap s.hll in -c user --exact")
        .fails(2, &["data on both sides"]);
    dir.run("overlap s.hll s.hll --trim")
        .fails(2, &["--trim is for data"]);
    dir.run("overlap s.hll in -c user")
        .fails(1, &["--ignore-case"]);
}

#[cfg(unix)]
#[test]
fn a_wide_table_is_printed_in_parts_that_fit() {
    let dir = Dir::with(
        "in",
        table("k,v", 40_000, |row| format!("a long key,{row}")),
    );
    let script = "NO_COLOR=1 hllc overlap in in -c v -b k --bounds -q";
    let shown = crate::common::on_terminal(&dir, script, 80);
    assert!(
        shown.lines().all(|line| line.chars().count() <= 80),
        "{shown}"
    );
    assert!(shown.contains("both_upper"), "{shown}");
    assert_eq!(shown.matches("a long key").count(), 2, "{shown}");
}

#[test]
fn all_columns_are_paired_by_name() {
    let dir = Dir::with("a", "id,name\n1,ann\n2,bob\n");
    dir.write("b", "name,id\nann,1\nbob,2\n");
    dir.write("c", "zip,city\n1,ann\n");
    dir.run("sketch a --all-cols -o a.hll").ok();
    let same = "2,2,2,2,0,0,1.000000";
    for inputs in ["a b", "a b --exact", "a.hll b", "b a.hll"] {
        let run = dir.run(&format!("overlap {inputs} --all-cols"));
        run.prints(&format!("column,{HEADER}\nid,{same}\nname,{same}\n"));
    }
    dir.run("overlap a c --all-cols")
        .fails(1, &["no column 'id'"]);
}

#[test]
fn a_side_is_not_judged_by_the_column_of_the_other() {
    let dir = Dir::with("in", "side,t,u\na,2024-01-01,junk\nb,junk,2024-01-01\n");
    let run = dir.run("overlap in -c t:day --col-b u:day --where-a side=a --where-b side=b");
    run.prints(&format!("{HEADER}\n1,1,1,1,0,0,1.000000\n"));
}

#[test]
fn an_extracted_column_may_serve_one_side() {
    let dir = Dir::with("a", "number,plan\n1,x\n2,x\n");
    dir.write("b", "email,plan\nu2@x.org,x\n");
    let run = dir.run(r"overlap a b -c number --col-b digits --extract digits=email~\d+");
    run.prints(&format!("{HEADER}\n2,1,2,1,1,0,0.500000\n"));
}

#[test]
fn sides_that_spell_a_value_differently_get_a_note() {
    let dir = Dir::with("a", "id,mail\n026,Ann@x.org\n7,bob@x.org\n");
    dir.write("b", "key,mail\n26,ann@x.org\n7,bob@x.org\n");
    let one_shared = format!("{HEADER}\n2,2,3,1,1,1,0.333333\n");
    let all_shared = format!("{HEADER}\n2,2,2,2,0,0,1.000000\n");
    dir.run("overlap a b -c id --col-b key --strict").warns(
        &one_shared,
        &["note: '026' on the first side and '26'", "--extract"],
    );
    dir.run("overlap a b --extract n=id~^0*(.+) -c n --col-b key")
        .prints(&all_shared);
    dir.run("overlap a b -c mail")
        .warns(&one_shared, &["--ignore-case"]);
    dir.run("overlap a b -c mail -i").prints(&all_shared);
}
