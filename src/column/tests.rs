use bumpalo::Bump;

use super::*;
use crate::base::findings::Kind;

fn dictionary_of(texts: &[&str]) -> Dictionary {
    let mut dictionary = Dictionary::default();
    for text in texts {
        dictionary.push(text.as_bytes());
    }
    dictionary
}

fn integers(words: &[i64]) -> Scalars<'_> {
    Scalars {
        scalar_type: ScalarType::Integer,
        words,
        validity: None,
    }
}

fn texts_of(column: Column) -> Vec<String> {
    let arena = Bump::new();
    let cells = column.to_text(&arena).cells.iter();
    cells.map(|cell| cell.escape_ascii().to_string()).collect()
}

/// Calls `check` with the rows 7, missing, 7 and -1 in each form but the constant one.
fn in_each_form(mut check: impl FnMut(Column)) {
    check(Text::new(&[b"7", b"", b"7", b"-1"]).into());
    check(Column::Flat(Values::Scalars(Scalars {
        validity: Some(&[true, false, true, true]),
        ..integers(&[7, 0, 7, -1])
    })));
    check(Column::Coded {
        dictionary: &dictionary_of(&["unused", "", "-1", "7"]),
        codes: &[3, 1, 3, 2],
    });
    check(Column::Coded {
        dictionary: &Dictionary::of_scalars(ScalarType::Integer, vec![-1, 99, 7]),
        codes: &[2, 3, 2, 0],
    });
}

/// The length of each row's text. `shown` gets the texts that the stage has had to look at.
fn lengths(memo: &mut PerEntry<usize>, column: Column, shown: &mut Vec<String>) -> Vec<usize> {
    let arena = Bump::new();
    let stage = |values, recorder: &mut ValueRecorder| {
        let texts = texts_of(Column::Flat(values));
        if let Some(index) = texts.iter().position(|text| text == "bad") {
            recorder.add(Kind::BAD_ROW, index, String::new);
        }
        shown.extend_from_slice(&texts);
        &*arena.alloc_slice_fill_iter(texts.iter().map(String::len))
    };
    let mut recorder = ValueRecorder::discarding();
    memo.map(column, &mut recorder, &arena, stage).to_vec()
}

#[test]
fn each_form_has_the_same_texts() {
    in_each_form(|column| assert_eq!(texts_of(column), ["7", "", "7", "-1"]));
}

#[test]
fn each_form_lacks_the_same_rows() {
    in_each_form(|column| {
        let expected = [true, false, true, true];
        assert_eq!(column.validity(&Bump::new()), Some(&expected[..]));
    });
}

#[test]
fn each_form_keeps_the_selected_rows() {
    in_each_form(|column| {
        let arena = Bump::new();
        let selection = Selection::All(4).narrow(&[false, true, true, true], &arena);
        let selection = selection.narrow(&[false, true, true], &arena);
        let taken = column.take(selection, &arena);
        assert_eq!(texts_of(taken), ["7", "-1"]);
        assert_eq!(taken.validity(&arena), None);
    });
}

#[test]
fn an_encoder_gives_a_text_one_code_in_each_form() {
    let mut encoder = Encoder::default();
    in_each_form(|column| {
        let arena = Bump::new();
        let codes = encoder.encode_as_is(column, &arena);
        assert_eq!(codes, [0, 1, 0, 2]);
        assert_eq!(texts_of(encoder.column(codes)), texts_of(column));
    });
}

#[test]
fn a_stage_sees_each_used_entry_once() {
    let dictionary = &dictionary_of(&["unused", "a", "bb", "ccc"]);
    let coded = |codes| Column::Coded { dictionary, codes };
    let constant = Column::Constant {
        dictionary,
        code: 3,
        rows: 2,
    };
    let mut memo = PerEntry::default();
    let mut shown = Vec::new();
    assert_eq!(lengths(&mut memo, coded(&[2, 1, 2]), &mut shown), [2, 1, 2]);
    assert_eq!(lengths(&mut memo, constant, &mut shown), [3, 3]);
    assert_eq!(lengths(&mut memo, coded(&[3, 1]), &mut shown), [3, 1]);
    assert_eq!(shown, ["bb", "a", "ccc"]);
}

#[test]
fn results_for_one_dictionary_do_not_serve_the_next() {
    let mut memo = PerEntry::default();
    for text in ["a", "bb"] {
        let column = Column::Coded {
            dictionary: &dictionary_of(&[text]),
            codes: &[0],
        };
        assert_eq!(lengths(&mut memo, column, &mut Vec::new()), [text.len()]);
    }
}

#[test]
fn after_a_finding_about_an_entry_a_stage_sees_each_row() {
    let column = Column::Coded {
        dictionary: &dictionary_of(&["a", "bad"]),
        codes: &[1, 0, 1],
    };
    let mut memo = PerEntry::default();
    lengths(&mut memo, column, &mut Vec::new());
    let mut shown = Vec::new();
    assert_eq!(lengths(&mut memo, column, &mut shown), [3, 1, 3]);
    assert_eq!(shown, ["bad", "a", "bad"]);
}
