//! `--exact`, and many groups, against plain sets: in memory, in bitmaps, and spilled.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::common::{Dir, lines};

/// Dense and sparse integers, their look-alikes, and text.
fn value(rng: &mut Rng) -> String {
    match rng.usize(..6) {
        0 | 1 => rng.u32(..30_000).to_string(),
        2 => format!("0{}", rng.u32(..3000)),
        3 => (u64::MAX / 40_000 * rng.u64(..40_000)).to_string(),
        _ => format!("{}{}", "text".repeat(rng.usize(..3) * 20), rng.u32(..9000)),
    }
}

#[test]
fn any_budget_gives_the_true_counts() {
    let mut rng = Rng::with_seed(1);
    let rows: Vec<_> =
        (0..120_000).map(|_| ([1, 2, 3, 5, 9, 10, 11, 12][rng.usize(..8)], rng.usize(..3), value(&mut rng))).collect();
    let dir = Dir::with(
        "in",
        format!(
            "t,k,v\n{}",
            lines(rows.len(), |row| format!("2024-01-{:02},{},{}", rows[row].0, rows[row].1, rows[row].2))
        ),
    );
    let count = |takes: &dyn Fn(usize, usize) -> bool| {
        rows.iter().filter(|row| takes(row.0, row.1)).map(|row| &row.2).collect::<BTreeSet<_>>().len()
    };
    let groups: BTreeSet<_> = rows.iter().map(|row| (row.0, row.1)).collect();
    let grouped = |window: usize| {
        let row = |&(day, key): &(usize, usize)| {
            format!("2024-01-{day:02},{key},{}\n", count(&|d, k| k == key && d <= day && day - d < window))
        };
        format!("t,k,distinct\n{}", groups.iter().map(row).collect::<String>())
    };
    let total = count(&|_, _| true);
    let cases = [
        ("", format!("{total}\n")),
        ("-c k", format!("column,distinct\nv,{total}\nk,3\n")),
        ("-b t:day -b k", grouped(1)),
        ("-b t:day -b k --window 3 --total", format!("{}(total),(total),{total}\n", grouped(3))),
        ("-b t:day -b k --cumulative", grouped(99)),
    ];
    std::fs::create_dir(dir.path("spill")).unwrap();
    for (flags, expected) in cases {
        for budget in ["-j1", "-j3 --memory 200K", "-j2 --memory 4M"] {
            dir.run(&format!("count in -c v --exact --temp-dir spill {flags} {budget}")).prints(&expected);
        }
    }
    assert_eq!(dir.path("spill").read_dir().unwrap().count(), 0);
}

#[test]
fn a_partition_too_large_to_load_is_split_again() {
    // Neighbouring integers share a partition, and a union of groups keeps them out of bitmaps.
    let dir =
        Dir::with("in", format!("k,v\n{}", lines(200_000, |number| format!("{},{}", number % 3, number % 50_000))));
    dir.run("count in -c v -b k --total --exact --memory 256K -j2")
        .prints("k,distinct\n0,50000\n1,50000\n2,50000\n(total),50000\n");
}

#[test]
fn values_longer_than_the_budget() {
    let dir = Dir::with("in", lines(12, |number| format!("{}{}", "x".repeat(300_000), number % 5)));
    dir.run("count in --exact --memory 100K").prints("5\n");
}

#[test]
fn dense_integers_need_no_spill() {
    let dir = Dir::with("in", lines(1_000_003, |number| (number * 7919 % 1_000_003).to_string()));
    let run = |flags: &[&str]| {
        crate::common::Run::from(dir.command(flags).env("TMPDIR", "absent").env("TMP", "absent").output().unwrap())
    };
    run(&["count", "in", "--exact", "--memory", "2M"]).prints("1000003\n");
    dir.write("text", lines(300_000, |number| format!("u{number}")));
    run(&["count", "text", "--exact", "--memory", "2M"]).fails(1, &["absent", "--temp-dir"]);
}

#[test]
fn many_groups_in_any_order() {
    let mut rng = Rng::with_seed(2);
    let mut rows: Vec<_> = (0..150_000).map(|_| (1 + rng.u32(..20_000) / rng.u32(1..20), rng.u32(..40))).collect();
    let mut groups = BTreeMap::<_, BTreeSet<_>>::new();
    rows.iter().for_each(|&(key, value)| groups.entry(key).or_default().extend((value > 0).then_some(value)));
    let expected = format!(
        "k,distinct\n{}",
        groups.iter().map(|(key, values)| format!("{key},{}\n", values.len())).collect::<String>()
    );
    for _ in ["shuffled", "sorted"] {
        let dir =
            Dir::with("in", format!("k,v\n{}", lines(rows.len(), |row| format!("{},{}", rows[row].0, rows[row].1))));
        for flags in ["-j1", "-j4", "-j2 --memory 16M", "-j3 --exact"] {
            dir.run(&format!("count in -c v -b k --null 0 {flags}")).prints(&expected);
        }
        rows.sort_unstable();
    }
}
