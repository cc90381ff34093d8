//! A column gives the same keys and values in each of its forms.

use bumpalo::Bump;

use super::{EvaluatedBatch, Evaluator, Need};
use crate::base::findings::{FileId, Findings, Place, Position};
use crate::column::{Batch, Column, Dictionary, Locator, Recorder, RowId, TextColumn};
use crate::format::{Header, Naming};
use crate::plan::{Counted, Query};
use crate::time::{TimeOptions, TimeReader};

const USERS: [&str; 4] = ["ann", "bob", "", "ann"];
const TIMES: [&str; 4] = [
    "2024-01-30T23:30:00-01:00",
    "2024-01-29 12:00:00",
    "2024-02-01",
    "",
];

/// Numbers rows from one, as a source that is no text does.
struct RowNumbers;

impl Locator for RowNumbers {
    fn position(&self, row: RowId) -> Position {
        Position {
            file: FileId::default(),
            offset: row.into(),
        }
    }

    fn place(&self, row: RowId) -> Place {
        Place::Line(u64::from(row) + 1)
    }
}

fn text<'a>(cells: [&'a str; 4], arena: &'a Bump) -> Column<'a> {
    Column::Text(TextColumn::new(arena.alloc(cells.map(str::as_bytes))))
}

/// `KEY:VALUE` for each row that passes `--col user --by time:day --where 'time>=2024-01-30'`.
fn evaluate<'a>(users: Column<'a>, times: Column<'a>, arena: &'a Bump) -> Vec<String> {
    let query = Query {
        counted: Counted::Columns(vec!["user".to_owned()]),
        keys: vec!["time:day".to_owned()],
        conditions: vec!["time>=2024-01-30".parse().unwrap()],
        ..Query::default()
    };
    let header = Header::new(Naming::Named, vec!["user".to_owned(), "time".to_owned()]);
    let plan = query.resolve(&header).unwrap().bind(&header, None).unwrap();
    let ids = arena.alloc([0, 1, 2, 3]);
    let rows = Batch {
        ids,
        columns: vec![users, times],
        text: &[],
        may_have_invalid_text: false,
        arena,
    };
    let mut pairs = Vec::new();
    let collect = |batch: &EvaluatedBatch| {
        for (row, key) in batch.keys.unwrap().iter().enumerate() {
            let value = batch.columns[0].get(row).unwrap_or(b"none");
            pairs.push(format!("{}:{}", key.escape_ascii(), value.escape_ascii()));
        }
        Ok(())
    };
    let mut findings = Findings::default();
    let mut recorder = Recorder::new(&RowNumbers, &mut findings);
    Evaluator::new(&plan, Need::Text)
        .evaluate(rows, &mut recorder, collect)
        .unwrap();
    pairs
}

const EXPECTED: [&str; 2] = ["2024-01-31:ann", "2024-02-01:none"];

#[test]
fn text_is_filtered_and_labelled() {
    let arena = Bump::new();
    assert_eq!(
        evaluate(text(USERS, &arena), text(TIMES, &arena), &arena),
        EXPECTED
    );
}

#[test]
fn typed_times_are_filtered_and_labelled_like_their_text() {
    let arena = Bump::new();
    let mut reader = TimeReader::new(&TimeOptions::default());
    let moments = arena.alloc(TIMES.map(|time| reader.read(time.as_bytes()).ok()));
    assert_eq!(
        evaluate(text(USERS, &arena), Column::Times(moments), &arena),
        EXPECTED
    );
}

#[test]
fn a_dictionary_counts_like_its_text() {
    let mut dictionary = Dictionary::with_capacity(0, 0);
    dictionary.push(b"unused");
    let codes = USERS.map(|user| dictionary.push(user.as_bytes()));
    assert_ne!(dictionary.id(), Dictionary::with_capacity(0, 0).id());
    let arena = Bump::new();
    let users = Column::Dictionary {
        codes: arena.alloc(codes),
        dictionary: &dictionary,
    };
    assert_eq!(evaluate(users, text(TIMES, &arena), &arena), EXPECTED);
}
