//! Help, the manual page and completions.

use std::process::Command;

use crate::common::{Dir, Run, repository_file, shell};
use crate::terminal::Terminal;

#[test]
fn short_help_fits_a_screen_and_starts_with_examples() {
    for command in ["", "count", "sketch", "estimate", "merge", "overlap", "inspect", "export", "import"] {
        let run = Dir::new().run(&format!("{command} -h"));
        assert!(run.ok().lines().count() <= 32 && run.ok().lines().all(|line| line.len() <= 80), "{}", run.stdout);
        assert!(run.ok().find("Example").unwrap() < run.ok().find("Usage:").unwrap());
    }
}

#[test]
fn the_manual_page_has_every_flag_of_the_long_help() {
    let dir = Dir::new();
    let page = dir.run("man").ok().replace("\\-", "-");
    for command in ["count", "sketch", "estimate", "export", "import"] {
        let help = dir.run(&format!("{command} --help"));
        let flags =
            help.ok().split(|c: char| !c.is_ascii_lowercase() && c != '-').filter(|word| word.starts_with("--"));
        assert!(flags.clone().count() > 10 && flags.clone().all(|flag| page.contains(flag)), "{command}");
    }
}

#[test]
fn the_generated_files_are_fresh() {
    let files = [
        ("bash", "hllc.bash"),
        ("zsh", "_hllc"),
        ("fish", "hllc.fish"),
        ("powershell", "_hllc.ps1"),
        ("elvish", "hllc.elv"),
    ];
    for (shell, name) in files {
        let committed = std::fs::read_to_string(repository_file("completions").join(name)).unwrap();
        assert!(
            Dir::new().run(&format!("completions {shell}")).ok() == committed,
            "run: hllc completions {shell} > completions/{name}"
        );
    }
}

const HOSTILE: &str = "x $(touch owned) `touch owned`;'!*";

/// Types each line with its tabs into a real shell, whose Enter then runs what was completed.
fn completes_columns(program: &str, setup: &str) {
    let dir = Dir::with(
        "my data.csv",
        format!("session_id;created_at;\"{HOSTILE}\";\"x\x1b[2J\"\na;2024-01-31;1;1\nb;2024-01-31;1;1\n"),
    );
    dir.run_args(&["sketch", "my data.csv", "-c", "1", "-b", "2:day", "-o", "saved.hll"]).prints("");
    let script = repository_file("completions");
    let mut command: Command = shell(&dir, "sh", &format!("exec {program}"));
    command.env("HOME", dir.path("")).env("COMPLETIONS", script);
    let mut terminal = Terminal::start(command, 200);
    terminal.press(&format!("{setup}; echo re''ady\n"));
    terminal.wait_for("ready");
    let typed = [
        ("count 'my data.csv' --col ses\t --by cre\t\x05", "created_at,distinct\n2024-01-31,2\n"),
        ("count my\\ data.csv --col=ses\t -b created_at:mo\t", "created_at,distinct\n2024-01,2\n"),
        ("count 'my data.csv' -c session_id,cre\t -b x\t", &format!("{HOSTILE},distinct\n1,2\n")),
        ("estimate saved.hll --bou\t --by cre\t", "created_at,distinct,lower,upper\n2024-01-31,2,2,2\n"),
    ];
    for (step, (keys, expected)) in typed.into_iter().enumerate() {
        terminal.press(&format!("hllc {keys} > out; echo do''ne{step}\n"));
        terminal.wait_for(&format!("done{step}"));
        assert_eq!(String::from_utf8(dir.read("out")).unwrap(), expected, "{keys}");
    }
    terminal.press("exit\n");
    terminal.finish();
    assert!(!dir.path("owned").exists());
}

#[test]
#[ignore = "needs bash 4 or later"]
fn bash_completes_columns() {
    completes_columns("bash --norc -i", "source $COMPLETIONS/hllc.bash");
}

#[test]
#[ignore = "needs zsh"]
fn zsh_completes_columns() {
    completes_columns("zsh -f -i", "fpath=($COMPLETIONS $fpath); autoload compinit; compinit -u -D");
}

#[test]
#[ignore = "needs fish"]
fn fish_completes_columns() {
    completes_columns("fish --no-config -i", "source $COMPLETIONS/hllc.fish");
}

#[test]
fn completion_never_opens_a_fifo() {
    let run: Run =
        shell(&Dir::new(), "sh", "mkfifo f; HLLC_COMPLETE=zsh hllc 'hllc count f --col ' ''").output().unwrap().into();
    run.prints("");
}
