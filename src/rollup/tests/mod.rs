//! Runs jobs on small files, and compares their counts with those of plain sets.

mod memory;
mod order;
mod pauses;
mod windows;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use jiff::ToSpan;
use jiff::civil::date;
use tempfile::TempDir;

use super::{Counts, RollupOptions};
use crate::base::error::Result;
use crate::base::partition::MemoryLimit;
use crate::base::tuple;
use crate::catalog::{Catalog, ListOptions};
use crate::distinct::sketch::{HashKind, SketchParams};
use crate::exec::{Job, MergeScope, Mode, Run};
use crate::format::ReadOptions;
use crate::format::detect::TextOptions;
use crate::plan::{Counted, Query};

/// The columns that are counted: one of text and one of integers.
const COLUMNS: [&str; 2] = ["user", "item"];

/// One row of the input.
struct Visit {
    /// Counted from 25 February 2024, so that the first week has a leap day and a new month.
    day: Option<u32>,
    region: String,
    /// Empty if it is unknown.
    user: String,
    item: u32,
}

impl Visit {
    /// The text of a column. A key may be named with its unit.
    fn cell(&self, name: &str) -> String {
        match name {
            "date" | "date:day" => self.day.map(date_of).unwrap_or_default(),
            "region" => self.region.clone(),
            "user" => self.user.clone(),
            "item" => self.item.to_string(),
            _ => panic!("no column {name}"),
        }
    }

    fn key(&self, keys: &[String]) -> String {
        let members: Vec<_> = keys.iter().map(|name| self.cell(name)).collect();
        members.join("/")
    }
}

fn date_of(day: u32) -> String {
    (date(2024, 2, 25) + i64::from(day).days()).to_string()
}

/// A job, and the directory that holds its files.
struct Fixture {
    job: Job,
    rollup: RollupOptions,
    _directory: TempDir,
}

impl Fixture {
    /// Counts [`COLUMNS`] by `keys`, in one file for each list of visits.
    fn new(files: &[&[Visit]], keys: &[&str], mode: Mode) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let mut paths = Vec::new();
        for (number, visits) in files.iter().enumerate() {
            let path = directory.path().join(format!("{number}.csv"));
            std::fs::write(&path, csv_of(visits)).unwrap();
            paths.push(path);
        }
        let query = Query {
            counted: Counted::Columns(COLUMNS.map(str::to_owned).to_vec()),
            keys: keys.iter().map(|&key| key.to_owned()).collect(),
            ..Query::default()
        };
        let text = TextOptions {
            format: Default::default(),
            punctuation: Default::default(),
            max_record_bytes: 1 << 20,
            chunk_bytes: 16 << 10,
            table_as_lines: None,
        };
        let job = Job {
            inputs: Catalog::list(paths, None, ListOptions::default()).unwrap(),
            first_header: None,
            read: ReadOptions {
                input: Default::default(),
                text,
                sheet: None,
                temp_dir: directory.path().to_owned(),
                allows_missing: false,
            },
            query,
            mode,
            has_tallies: false,
            scope: MergeScope::OwnGroup,
            // Such a sketch is exact up to 4,096 values, which no count here passes.
            params: SketchParams::new(HashKind::Xxh3, 16).unwrap(),
            tolerance: Default::default(),
            memory: MemoryLimit::NONE,
            on_detect: None,
            new_observer: None,
        };
        Self {
            job,
            rollup: RollupOptions::default(),
            _directory: directory,
        }
    }

    fn set_rollup(&mut self, mut rollup: RollupOptions) {
        rollup.prepare(&mut self.job);
        self.rollup = rollup;
    }
}

fn csv_of(visits: &[Visit]) -> String {
    const NAMES: [&str; 4] = ["date", "region", "user", "item"];
    let mut text = NAMES.join(",") + "\n";
    for visit in visits {
        writeln!(text, "{}", NAMES.map(|name| visit.cell(name)).join(",")).unwrap();
    }
    text
}

/// For each key, or for `total`, the count in each of [`COLUMNS`].
type Answer = BTreeMap<String, [u64; 2]>;

fn snapshot_answer(run: &mut Run, rollup: &RollupOptions) -> Result<Answer> {
    let rollup = rollup.clone().fit(&run.schema)?;
    let snapshot = run.snapshot()?;
    let counts = Counts::new(snapshot.groups, &rollup, snapshot.exact)?;
    let mut answer = Answer::new();
    for (key, column, estimate) in counts.list() {
        let key = match key {
            Some(key) => key_text(key, snapshot.groups.schema.keys.len()),
            None => "total".to_owned(),
        };
        answer.entry(key).or_default()[column] = estimate.distinct;
    }
    Ok(answer)
}

fn key_text(key: &[u8], member_count: usize) -> String {
    let members: Vec<_> = tuple::split(key, member_count)
        .map(String::from_utf8_lossy)
        .collect();
    members.join("/")
}

/// The answer of a run without pauses.
fn answer(fixture: &Fixture) -> Result<Answer> {
    let mut run = Run::open(&fixture.job)?;
    run.read_to_end()?;
    snapshot_answer(&mut run, &fixture.rollup)
}

/// The number of distinct values in each of [`COLUMNS`], by plain sets.
fn true_counts(visits: &[&Visit]) -> [u64; 2] {
    COLUMNS.map(|column| {
        let values: BTreeSet<_> = visits.iter().map(|visit| visit.cell(column)).collect();
        values.iter().filter(|value| !value.is_empty()).count() as u64
    })
}

/// What the job should answer for `visits`, by plain sets.
fn true_answer(fixture: &Fixture, visits: &[Visit]) -> Answer {
    let mut groups: BTreeMap<String, Vec<&Visit>> = BTreeMap::new();
    for visit in visits {
        let key = visit.key(&fixture.job.query.keys);
        groups.entry(key).or_default().push(visit);
    }
    let mut answer = Answer::new();
    for (key, mut counted) in groups {
        if fixture.rollup.has_windows() {
            let own = counted[0];
            counted.extend(
                visits
                    .iter()
                    .filter(|other| is_in_window(fixture, own, other)),
            );
        }
        answer.insert(key, true_counts(&counted));
    }
    if fixture.rollup.total {
        let all: Vec<_> = visits.iter().collect();
        answer.insert("total".to_owned(), true_counts(&all));
    }
    answer
}

/// Whether the window of the group of `own` holds `other`.
fn is_in_window(fixture: &Fixture, own: &Visit, other: &Visit) -> bool {
    let is_by_region = fixture.job.query.keys.iter().any(|key| key == "region");
    if is_by_region && own.region != other.region {
        return false;
    }
    match (fixture.rollup.windows.first().copied(), own.day, other.day) {
        (Some(length), Some(last), Some(day)) => day <= last && u64::from(last - day) < length,
        _ => false,
    }
}

/// Visits with repeats, gaps in the calendar, and some empty dates and users.
fn random_visits(count: u32, regions: u32) -> Vec<Visit> {
    const DAYS: [u32; 10] = [0, 1, 2, 4, 5, 8, 9, 10, 40, 41];
    let mut random = fastrand::Rng::with_seed(1);
    let mut visits = Vec::new();
    for _ in 0..count {
        let user = match random.u32(0..count.min(4000)) {
            number if number % 10 == 0 => String::new(),
            number => format!("user-{number}"),
        };
        visits.push(Visit {
            day: DAYS.get(random.usize(0..=DAYS.len())).copied(),
            region: format!("r{}", random.u32(0..regions)),
            user,
            item: random.u32(0..40),
        });
    }
    visits
}
