//! Random documents, whole and damaged.

use fastrand::Rng;
use serde_json::{Value, json};

use super::oracle::check_document;

const CASES: usize = 150;

/// A string of the characters that could be mistaken for structure.
fn random_string(rng: &mut Rng) -> String {
    let pieces = [
        "\"",
        "\\",
        "{",
        "}",
        "[",
        "]",
        ",",
        ":",
        "\n",
        "é",
        "xxxxxxxxxxxxxxxxxxxxxxxx",
    ];
    (0..rng.usize(..6))
        .map(|_| pieces[rng.usize(..pieces.len())])
        .collect()
}

fn random_value(rng: &mut Rng, depth: usize) -> Value {
    match rng.usize(..if depth < 2 { 7 } else { 5 }) {
        0 => Value::Null,
        1 => json!(rng.i32(..)),
        2..5 => json!(random_string(rng)),
        5 => (0..rng.usize(..3))
            .map(|_| random_value(rng, depth + 1))
            .collect(),
        _ => random_row(rng, depth + 1),
    }
}

fn random_row(rng: &mut Rng, depth: usize) -> Value {
    json!({ random_string(rng): random_value(rng, depth), "a": random_value(rng, depth) })
}

/// Rows in an array, one after another, or in arrays under a key; indented or not.
fn random_text(rng: &mut Rng) -> Vec<u8> {
    let rows: Vec<_> = (0..rng.usize(..6)).map(|_| random_row(rng, 0)).collect();
    let documents = match rng.usize(..3) {
        0 => vec![json!(rows)],
        1 => rows,
        _ => vec![json!({ "A": random_value(rng, 0), "b": rows, "c": random_value(rng, 0) }); 2],
    };
    let write = if rng.bool() {
        serde_json::to_vec
    } else {
        serde_json::to_vec_pretty
    };
    documents
        .iter()
        .flat_map(|document| write(document).unwrap())
        .collect()
}

#[test]
fn documents_have_the_rows_that_serde_json_finds() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..CASES {
        check_document(&random_text(&mut rng));
    }
}

#[test]
fn a_cut_document_is_refused() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..CASES {
        let text = random_text(&mut rng);
        check_document(&text[..rng.usize(..=text.len())]);
    }
}

#[test]
fn a_damaged_document_is_judged_as_serde_json_judges_it() {
    const MARKS: &[u8] = b"\"\\{}[],: 1";
    let mut rng = Rng::with_seed(3);
    for _ in 0..3 * CASES {
        let mut text = random_text(&mut rng);
        let at = rng.usize(..=text.len());
        text.insert(at, MARKS[rng.usize(..MARKS.len())]);
        if rng.bool() {
            text.remove(rng.usize(..text.len()));
        }
        check_document(&text);
    }
}
