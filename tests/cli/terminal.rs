//! What a person sees, through a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Winsize, tcsetwinsize};
use unicode_width::UnicodeWidthStr;

use crate::common::{Dir, lines, shell};

pub struct Terminal {
    keyboard: File,
    output: Receiver<Vec<u8>>,
    seen: Vec<u8>,
    child: Child,
}

impl Terminal {
    #[allow(unsafe_code)]
    pub fn start(mut command: Command, columns: u16) -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
        let name = pty::ptsname(&master, Vec::new()).unwrap();
        let slave = || File::options().read(true).write(true).open(name.to_str().unwrap()).unwrap();
        let stdin = slave();
        tcsetwinsize(&stdin, Winsize { ws_row: 40, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        command
            .stdin(stdin)
            .stdout(slave())
            .stderr(slave())
            .env("TERM", "xterm")
            .env_remove("NO_COLOR")
            .env_remove("COLUMNS");
        // SAFETY: all three are plain system calls, which may be made between fork and exec.
        unsafe {
            command.pre_exec(|| {
                // A test run in the background ignores interrupts, and its children would too.
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                rustix::process::setsid()?;
                Ok(rustix::process::ioctl_tiocsctty(rustix::stdio::stdin())?)
            })
        };
        let (child, keyboard, (sender, output)) = (command.spawn().unwrap(), File::from(master), mpsc::channel());
        let mut screen = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(read @ 1..) = screen.read(&mut buffer) {
                sender.send(buffer[..read].to_vec()).ok();
            }
        });
        Self { keyboard, output, seen: Vec::new(), child }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.seen).replace("\r\n", "\n")
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        while !self.text().contains(text) {
            let more = self.output.recv_timeout(Duration::from_secs(60));
            self.seen.extend(more.unwrap_or_else(|_| panic!("no {text:?} in {:?}", self.text())));
        }
    }

    pub fn finish(mut self) -> (String, ExitStatus) {
        let status = self.child.wait().unwrap();
        self.seen.extend(self.output.iter().flatten());
        (self.text(), status)
    }
}

fn watch(dir: &Dir, script: &str, columns: u16) -> String {
    Terminal::start(shell(dir, "sh", script), columns).finish().0
}

fn cities() -> Dir {
    Dir::with(
        "in",
        format!(
            "city,v\n{}",
            lines(40_000, |number| format!(
                "{},{}",
                ["東京", "東京", "Paris", "\x1b[2J\u{9b}"][number % 4],
                number % 20_001
            ))
        ),
    )
}

#[test]
fn groups_are_an_aligned_chart_that_fits() {
    for columns in [40, 60, 200] {
        let shown = watch(&cities(), "NO_COLOR=1 hllc count in -c v -b city --total -q", columns);
        let rows: Vec<_> = shown.lines().collect();
        assert!(rows.len() == 5 && rows[0].starts_with("city  ") && !shown.contains(['\x1b', '\u{9b}']), "{shown}");
        assert!(rows.iter().all(|row| row.width() < columns.into()), "{shown}");
        assert!(
            rows[1..].iter().all(|row| row.contains(',') && row[..=row.find('%').unwrap()].width() == rows[0].width()),
            "{shown}"
        );
        let bars: Vec<_> = rows.iter().map(|row| row.matches('█').count()).collect();
        assert!(columns == 40 || bars[3] > bars[2] && bars[2] > 0 && bars[4] == 0, "{shown}");
    }
}

#[test]
fn no_format_lets_a_control_character_through() {
    for format in ["table", "csv", "tsv", "json", "excel"] {
        let shown = watch(&cities(), &format!("hllc count in -c v -b city --color never --format {format}"), 80);
        assert!(shown.contains("Paris") && !shown.contains(['\x1b', '\u{9b}']), "{shown:?}");
    }
}

#[test]
fn color_follows_the_flag_and_the_environment() {
    let dir = cities();
    let cases = [
        ("", "", true),
        ("NO_COLOR=1", "", false),
        ("", "--color never", false),
        ("NO_COLOR=1", "--color always", true),
    ];
    for (environment, flag, is_colored) in cases {
        for line in ["count in -c v -b city", "count missing", "count --bogus"] {
            assert_eq!(
                watch(&dir, &format!("{environment} hllc {flag} {line}"), 80).contains('\x1b'),
                is_colored,
                "{environment} {flag} {line}"
            );
        }
    }
}

#[test]
fn one_count_is_followed_by_one_quiet_line() {
    let dir = cities();
    let cases = [("-c city", &["exact, 40,000 rows, "][..]), ("-c v -w city=Paris", &["±0.", "10,000 of 40,000 rows"])];
    for (flags, words) in cases {
        let shown = watch(&dir, &format!("hllc count in {flags}"), 80);
        let [count, summary] = shown.lines().collect::<Vec<_>>()[..] else { panic!("{shown}") };
        assert!(count.parse::<u32>().is_ok() && words.iter().all(|word| summary.contains(word)), "{shown}");
    }
    // Paris has no repeats, so the cap at the values read closes up its bounds. That does not make it exact.
    assert!(dir.run("count in -c v -w city=Paris --bounds").ok().ends_with("10000,10000,10000\n"));
    let compared = watch(&dir, "hllc count in -c v --compare", 80);
    assert!(compared.contains("estimate: ") && compared.contains("exact: ") && compared.contains("KiB"), "{compared}");
    assert_eq!(watch(&dir, "hllc count in -c city -q", 80), "3\n");
}

#[test]
fn hints_for_a_person() {
    let dir = cities();
    assert!(watch(&dir, "hllc count in", 80).contains("('city', 'v') give --col"));
    assert!(dir.run("count in").stderr.is_empty());
    assert!(watch(&dir, "hllc sketch in -o -", 80).contains("to the terminal"));

    let mut terminal = Terminal::start(dir.command(&["count"]), 80);
    terminal.wait_for("Ctrl-D");
    terminal.press("a\nb\na\n\x04");
    assert!(terminal.finish().0.contains("\n2\n"));
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_erases_it() {
    let dir = Dir::with("in", lines(10, |number| number.to_string()));
    // A sparse file takes no room, and long to read.
    File::options().write(true).open(dir.path("in")).unwrap().set_len(1 << 30).unwrap();
    assert!(Command::new("mkfifo").arg(dir.path("fifo")).status().unwrap().success());
    for (file, sign) in [("in", "ETA"), ("fifo", "B/s")] {
        let mut command = dir.command(&["count", file, "--encoding", "utf-8", "--input-format", "lines", "-j1"]);
        command.env("HLLC_CHUNK_SIZE", "1");
        let mut terminal = Terminal::start(command, 80);
        terminal.wait_for(sign);
        // The cursor must be back at the start, or the echo of Ctrl-C would wrap and leave the bar above it.
        terminal.wait_for(" \r");
        terminal.press("\x03");
        let (shown, status) = terminal.finish();
        assert!(
            shown.trim_end_matches(['^', 'C', '\r']).ends_with("\r\x1b[2K") && status.signal() == Some(libc::SIGINT),
            "{shown:?}"
        );
    }
}
