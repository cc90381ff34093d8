//! Nothing that is stored is lost.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::time::Instant;

use crate::common::{Dir, Run, lines, shell};

#[test]
fn concurrent_appends_all_land() {
    let dir = Dir::new();
    (0..24).for_each(|run| dir.write(&run.to_string(), lines(100, |number| format!("{run}-{number}"))));
    let start = |run: usize| dir.command(&["sketch", &run.to_string(), "-o", "out", "--append"]).spawn().unwrap();
    for mut child in (0..24).map(start).collect::<Vec<_>>() {
        assert!(child.wait().unwrap().success());
    }
    dir.run("estimate out").prints("2400\n");
    assert_eq!(dir.path("").read_dir().unwrap().count(), 25);
}

#[test]
fn a_kill_at_any_moment_leaves_the_old_file_or_the_new() {
    let dir = Dir::with("more", "k,v\nnew,1\n");
    dir.pipe("sketch -c v -b k -o out", format!("k,v\n{}", lines(60_000, |number| format!("k{number},1")))).prints("");
    let append = ["sketch", "more", "-c", "v", "-b", "k", "-o", "out", "--append"];
    let (old, started) = (dir.read("out"), Instant::now());
    dir.run_args(&append).prints("");
    let (new, whole_run) = (dir.read("out"), started.elapsed());

    for step in 0..25 {
        dir.write("out", &old);
        let mut child = dir.command(&append).spawn().unwrap();
        std::thread::sleep(whole_run * step / 22);
        child.kill().unwrap();
        child.wait().unwrap();
        assert!([&old, &new].contains(&&dir.read("out")), "killed at step {step}");
    }
    dir.write(".out.hllc-tmp", [&new[..], b"what a kill left"].concat());
    dir.run_args(&append).prints("");
    assert!(dir.read("out") == new && !dir.path(".out.hllc-tmp").exists());
}

#[test]
fn a_full_disk_or_bad_input_leaves_the_old_file() {
    let dir = Dir::with("many", lines(100_000, |number| number.to_string()));
    dir.pipe("sketch -o out", "a\n").prints("");
    let old = dir.read("out");
    Run::from(shell(&dir, "sh", "ulimit -f 8; hllc sketch many -o out --append").output().unwrap())
        .fails(1, &["out", "cannot be written"]);
    dir.pipe("sketch -c a -o out", "a\n\"open\n").fails(1, &["never closed"]);
    dir.pipe("sketch -c a -b a -o out", format!("a\n{}\n", "x".repeat(70_000))).fails(1, &["65535"]);
    assert!(dir.read("out") == old);
    assert_eq!(dir.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn links_and_permissions_stay() {
    let dir = Dir::new();
    symlink("real", dir.path("link")).unwrap();
    dir.pipe("sketch -o link", "a\n").prints("");
    std::fs::set_permissions(dir.path("real"), PermissionsExt::from_mode(0o640)).unwrap();
    dir.pipe("sketch -o link --append", "b\n").prints("");
    dir.run("estimate real").prints("2\n");
    assert!(dir.path("link").is_symlink());
    assert_eq!(dir.path("real").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
