//! `--stream-command`. `tests/systems` has Spark as the driver that lists.

use crate::common::Dir;
use crate::folders::tree;

/// It prints a file of its own folder, and fails half way through `broken`.
const CAT: &str =
    r#"name=${1#store://}; cat "$name"; [ "$name" != a/broken ] || { echo no block >&2; exit 3; }"#;

fn store() -> Dir {
    let dir = tree(&[
        ("a/k=1/x", "u\n1\n2\n"),
        ("a/_hidden", "u\n3\n"),
        ("a/broken", "u\n4\n"),
    ]);
    dir.write("cat", CAT);
    dir
}

#[test]
fn a_url_is_read_by_the_command() {
    let run = store().run_with(
        "sketch store://a/k=1/x -c u -b k,@file -o - --stream-command",
        "sh cat",
    );
    Dir::new()
        .pipe("estimate - -b k,@file", run.ok_bytes())
        .prints("k,@file,distinct\n1,store://a/k=1/x,2\n");
}

#[test]
fn a_command_that_fails_half_way_is_an_error() {
    let run = store().run_with(
        "sketch store://a/broken -c u -o - --stream-command",
        "sh cat",
    );
    run.fails(
        1,
        &["store://a/broken", "--stream-command", "3", "no block"],
    );
}

#[test]
fn a_driver_lists_and_hllc_picks_the_files() {
    let dir = store();
    let script = r#"
        mkfifo answers
        hllc plan store://a/ -c u --shards 1 -o job.json --stream-command 'sh cat' --list-on-stdio < answers |
        while read -r question; do
            case $question in
                *'//a/"}') echo '{"k=1": null, "_hidden": 4}' ;;
                *'//a/k=1/"}') echo '{"x": 6}' ;;
                *) echo null ;;
            esac
        done > answers
        hllc sketch --plan job.json --shard 1 --stream-command 'sh cat' -o - | hllc estimate -"#;
    dir.shell(script).prints("2\n");
}

#[test]
fn a_url_with_a_secret_is_refused() {
    for url in [
        "http://hush@host/a",
        "http://host/a?token=hush",
        "store://me:hush@host/a",
        "file:/a?sig=hush",
    ] {
        let run = store().run_with(
            &format!("plan {url} --shards 1 -o - --stream-command"),
            "sh cat",
        );
        run.fails(1, &["no secret"]);
        assert!(!run.stderr.contains("hush"), "{run}");
    }
}
