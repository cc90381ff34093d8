//! The data sets. Each follows from a fixed seed.

use std::io::{self, Write};

use fastrand::Rng;
use jiff::Timestamp;

/// 2024-01-01 00:00 UTC.
const START: i64 = 1_704_067_200;
const DAY: i64 = 86_400;
const ROWS_A_DAY: u64 = 150_000;
const SESSIONS_A_DAY: u64 = 60_000;
const USERS: u64 = 1_000_000;
const PLATFORMS: [&str; 4] = ["ios", "android", "web", "tv"];

/// 32 hex digits that look random and differ for each number.
fn token(number: u64) -> String {
    format!("{:032x}", Rng::with_seed(number).u128(..))
}

fn time(seconds: i64) -> impl std::fmt::Display {
    Timestamp::from_second(seconds).unwrap_or_default().strftime("%F %T")
}

pub fn generate(name: &str, rows: u64, out: &mut impl Write) -> io::Result<()> {
    let rng = &mut Rng::with_seed(1);
    match name {
        "plays" | "all-quoted" | "crlf" | "stray" | "shuffled" | "epoch" => plays(name, rows, rng, out),
        "events" => events(rows, rng, out),
        "json" => json(rows, rng, out),
        // Three quarters are distinct: the last quarter repeats earlier lines.
        "lines" => (0..rows).try_for_each(|row| {
            writeln!(out, "{}", token(if row < rows / 4 * 3 { row } else { rng.u64(..rows / 4 * 3) }))
        }),
        // Every number below `rows` once, out of order. The multiplier is a prime larger than `rows`.
        "ids" => (0..rows).try_for_each(|row| writeln!(out, "{}", row * 2_654_435_761 % rows)),
        "short" => {
            writeln!(out, "a,b")?;
            (0..rows).try_for_each(|_| writeln!(out, "{},{}", rng.u32(..100_000), rng.u8(..10)))
        }
        "wide" => {
            writeln!(out, "{}", (1..=200).map(|column| format!("c{column}")).collect::<Vec<_>>().join(","))?;
            (0..rows * 200).try_for_each(|cell| {
                write!(out, "{}{}", rng.u32(..1_000_000), if cell % 200 == 199 { '\n' } else { ',' })
            })
        }
        // A year of days by 20 countries, each with an equal share of the rows.
        "visits" => {
            writeln!(out, "ts,country,user")?;
            (0..rows).try_for_each(|row| {
                let day = time(START + (row * 365 / rows) as i64 * DAY).to_string();
                writeln!(out, "{},C{},{}", &day[..10], row % 20, rng.u32(..50_000_000))
            })
        }
        _ => Err(io::Error::other(format!("no data set is called {name}"))),
    }
}

fn plays(variant: &str, rows: u64, rng: &mut Rng, out: &mut impl Write) -> io::Result<()> {
    let mut write = |cells: [String; 6]| match variant {
        "all-quoted" => writeln!(out, "\"{}\"", cells.join("\",\"")),
        "crlf" => write!(out, "{}\r\n", cells.join(",")),
        _ => writeln!(out, "{}", cells.join(",")),
    };
    write(["id", "created_at", "session_id", "user_id", "platform", "score"].map(String::from))?;
    for id in 0..rows {
        let moment = if variant == "shuffled" { rng.u64(..rows) } else { id };
        let seconds = START + (moment * DAY as u64 / ROWS_A_DAY) as i64;
        let platform = PLATFORMS[rng.usize(..PLATFORMS.len())];
        write([
            (id + 1).to_string(),
            if variant == "epoch" { seconds.to_string() } else { time(seconds).to_string() },
            token(moment / ROWS_A_DAY * SESSIONS_A_DAY + rng.u64(..SESSIONS_A_DAY)),
            rng.u64(1..=USERS).to_string(),
            if variant == "stray" { format!("{platform} {}\" screen", rng.u8(4..70)) } else { platform.to_owned() },
            rng.u32(..100_000).to_string(),
        ])?;
    }
    Ok(())
}

fn event_type(rng: &mut Rng) -> &'static str {
    const OTHERS: [&str; 5] = ["CreateEvent", "WatchEvent", "IssuesEvent", "ForkEvent", "PullRequestEvent"];
    if rng.bool() { "PushEvent" } else { OTHERS[rng.usize(..OTHERS.len())] }
}

fn message(rng: &mut Rng) -> String {
    const WORDS: [&str; 8] = ["fix", "update", "the parser,", "tests", "for", "release notes", "merge", "typo"];
    (0..rng.u8(4..12)).map(|_| WORDS[rng.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ")
}

fn events(rows: u64, rng: &mut Rng, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "event_id,event_type,repo_id,payload,user_id,created_at")?;
    for id in 0..rows {
        let (push, size, head, text) = (rng.u32(..), rng.u8(1..20), token(rng.u64(..)), message(rng));
        let gap = if id % 5 == 0 { '\n' } else { ' ' };
        let payload = format!(
            r#"{{"push_id": {push}, "size": {size}, "ref": "refs/heads/main", "head": "{head}",{gap}"commits": [{{"message": "{text}", "distinct": true}}]}}"#
        );
        let (kind, repo, user) = (event_type(rng), rng.u32(..5_000_000), rng.u64(1..=USERS));
        writeln!(out, "{id},{kind},{repo},\"{}\",{user},{}", payload.replace('"', "\"\""), time(START + id as i64))?;
    }
    Ok(())
}

fn json(rows: u64, rng: &mut Rng, out: &mut impl Write) -> io::Result<()> {
    (0..rows).try_for_each(|id| {
        let (kind, user, repo, head, text) = (event_type(rng), rng.u64(1..=USERS), rng.u32(..5_000_000), token(rng.u64(..)), message(rng));
        let (created, end) = (time(START + id as i64), if id % 5 == 0 { r"\n" } else { "" });
        writeln!(
            out,
            r#"{{"id":{id},"type":"{kind}","actor":{{"id":{user},"login":"user{user}"}},"repo":{{"id":{repo},"name":"org/repo{repo}"}},"payload":{{"head":"{head}","message":"{text}{end}"}},"public":true,"created_at":"{created}"}}"#
        )
    })
}
