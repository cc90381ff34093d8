//! Help, the manual page and completions.

use crate::common::{Dir, Terminal, repository_file};

/// The empty name stands for hllc itself.
const COMMANDS: [&str; 13] = [
    "",
    "count",
    "freq",
    "retention",
    "sketch",
    "update",
    "estimate",
    "merge",
    "plan",
    "overlap",
    "inspect",
    "export",
    "import",
];

#[test]
fn short_help_fits_two_screens() {
    for command in COMMANDS {
        let run = Dir::new().run(&format!("{command} -h"));
        let help = run.ok();
        assert!(help.lines().count() <= 48, "{help}");
        for line in help.lines() {
            assert!(line.len() <= 80, "{command}: {line}");
        }
    }
}

#[test]
fn short_help_starts_with_examples() {
    for command in COMMANDS {
        let run = Dir::new().run(&format!("{command} -h"));
        let (before_usage, _) = run.ok().split_once("Usage:").unwrap();
        assert!(before_usage.contains("Example"), "{}", run.stdout);
    }
}

fn long_flags(help: &str) -> Vec<&str> {
    let is_separator = |character: char| !character.is_ascii_lowercase() && character != '-';
    let words = help.split(is_separator);
    words.filter(|word| word.starts_with("--")).collect()
}

/// The flags that a help lists, in its order.
fn listed_flags(line: &str) -> Vec<String> {
    let run = Dir::new().run(line);
    let is_entry = |line: &&str| line.starts_with("  -") || line.starts_with("      --");
    let entries = run.ok().lines().filter(is_entry);
    entries
        .map(|entry| long_flags(entry)[0].to_owned())
        .collect()
}

#[test]
fn short_help_has_the_flags_that_people_reach_for() {
    let listed = listed_flags("count -h");
    for flag in ["--window", "--all-cols", "--rows", "--total", "--exact"] {
        assert!(listed.contains(&flag.to_owned()), "{flag}: {listed:?}");
    }
}

#[test]
fn long_help_has_the_rare_flags_last() {
    let listed = listed_flags("count --help");
    let place = |flag: &str| listed.iter().position(|each| each == flag).unwrap();
    let in_order = [
        "--null",
        "--extract",
        "--format",
        "--fill",
        "--century",
        "--hash",
    ];
    assert!(in_order.map(place).is_sorted(), "{listed:?}");
}

#[test]
fn the_manual_page_has_every_flag_of_the_long_help() {
    let dir = Dir::new();
    let page = dir.run("man").ok().replace("\\-", "-");
    for command in ["count", "sketch", "estimate", "export", "import"] {
        let help = dir.run(&format!("{command} --help"));
        let flags = long_flags(help.ok());
        assert!(flags.len() > 10, "{command}: {flags:?}");
        for flag in flags {
            assert!(page.contains(flag), "{command} {flag}");
        }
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

/// The name of a column that makes the file `owned` if a shell gets it without proper quoting.
const HOSTILE: &str = "x $(touch owned) `touch owned`;'!*";
/// Types commands with tabs in them into a real shell, and checks what the completed ones print.
/// `setup` loads the completions from the folder `$COMPLETIONS`.
fn completes_columns(program: &str, setup: &str) {
    let header = format!("session_id;created_at;\"{HOSTILE}\";\"x\x1b[2J\"");
    let content = format!("{header}\na;2024-01-31;1;1\nb;2024-01-31;1;1\n");
    let dir = Dir::with("my data.csv", content);
    dir.run_with("sketch -c 1 -b 2:day -o saved.hll", "my data.csv")
        .prints("");

    let mut command = dir.shell_command(&format!("exec {program}"));
    command.env("HOME", dir.path(""));
    command.env("COMPLETIONS", repository_file("completions"));
    let mut terminal = Terminal::start(command, 200);
    // The empty quotes keep the echo of the typed line from matching the word that is awaited.
    terminal.press(&format!("{setup}; echo re''ady\n"));
    terminal.wait_for("ready");

    let typed = [
        (
            "count 'my data.csv' --col ses\t --by cre\t\x05",
            "created_at,distinct\n2024-01-31,2\n",
        ),
        (
            "count my\\ data.csv --col=ses\t -b created_at:mo\t",
            "created_at,distinct\n2024-01,2\n",
        ),
        (
            "count 'my data.csv' -c session_id,cre\t -b x\t",
            &format!("{HOSTILE},distinct\n1,2\n"),
        ),
        (
            "estimate saved.hll --bou\t --by cre\t",
            "created_at,distinct,lower,upper\n2024-01-31,2,2,2\n",
        ),
    ];
    for (step, (keys, expected)) in typed.into_iter().enumerate() {
        terminal.press(&format!("hllc {keys} > out; echo do''ne{step}\n"));
        terminal.wait_for(&format!("done{step}"));
        let printed = String::from_utf8(dir.read("out")).unwrap();
        assert_eq!(printed, expected, "{keys}");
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
    completes_columns(
        "zsh -f -i",
        "fpath=($COMPLETIONS $fpath); autoload compinit; compinit -u -D",
    );
}

#[test]
#[ignore = "needs fish"]
fn fish_completes_columns() {
    completes_columns("fish --no-config -i", "source $COMPLETIONS/hllc.fish");
}

#[test]
fn completion_never_opens_a_fifo() {
    Dir::new()
        .shell("mkfifo f; HLLC_COMPLETE=zsh hllc 'hllc count f --col ' ''")
        .prints("");
}

#[test]
fn lists_and_parts_are_completed_for_each_command_that_reads_data() {
    let dir = Dir::with("in", "ip,tags,ts\n1,2,3\n");
    for (line, expected) in [
        ("freq in -c tags[", "tags[]\n"),
        ("count in -b ip/2", "ip/24\n"),
        ("retention in --or ts:hour-", "ts:hour-of-day\n"),
    ] {
        dir.shell(&format!("HLLC_COMPLETE=zsh hllc 'hllc {line}' ''"))
            .prints(expected);
    }
}
