//! These go through the splitter, so they also show that it asks about each kind of odd row.

use bumpalo::Bump;

use super::{assert_held, forget_rules, whole};
use crate::base::findings::{Findings, Tolerance};
use crate::column::{Batch, Recorder};
use crate::format::detect::{FormatChoice, detect_layout};
use crate::format::header::Field;
use crate::format::source::Wanted;
use crate::format::text::Options;
use crate::format::text::guess::record::IndexedSample;
use crate::format::text::index::Piece;
use crate::format::text::layout::{Probe, Records};
use crate::format::text::lines::count_line_ends;

/// What came of reading a file's first column.
struct Outcome {
    rows: usize,
    /// The error, or else the remarks about rows.
    said: String,
}

impl Outcome {
    #[track_caller]
    fn assert_says(&self, words: &str) {
        let said = &self.said;
        assert!(said.contains(words), "{words:?} is not in {said:?}");
    }
}

fn read(text: &str) -> Outcome {
    read_with(text, &Options::default())
}

fn read_with(text: &str, options: &Options) -> Outcome {
    forget_rules();
    let probe = Probe {
        sample: whole(text),
        first_line: 1,
        is_fenced: false,
        envelopes: &[],
        extension: None,
        options,
        wanted: Wanted::AllColumns,
    };
    let layout = detect_layout(&FormatChoice::Detect, probe).unwrap();
    let body = whole(text).after(layout.start);
    let indexed = IndexedSample::new(body, &layout.dialect, options.backend);
    let records = Records {
        piece: Piece {
            bytes: &indexed.text,
            line: 1 + count_line_ends(&text.as_bytes()[..layout.start], false),
            after_cr: text[..layout.start].ends_with('\r'),
            ..Piece::default()
        },
        index: &indexed.index,
        has_invalid_text: false,
    };

    let mut rows = 0;
    let mut count_rows = |batch: Batch, _: &mut Recorder| {
        rows += batch.len();
        Ok(())
    };
    let mut findings = Findings::default();
    let splitter = (layout.make_splitter)(&[Field::Position(0)]).unwrap();
    splitter
        .split(records, &mut Bump::new(), &mut findings, &mut count_rows)
        .unwrap();
    splitter.finish(&mut findings);
    let said = match findings.verdict(Tolerance::default(), |_| String::new()) {
        Ok(remarks) => remarks.iter().map(|remark| format!("{remark:?}")).collect(),
        Err(error) => error.to_string(),
    };
    Outcome { rows, said }
}

#[test]
fn a_repeated_declaration_is_skipped() {
    let outcome = read("sep=;\na;b\n1;2\nsep=;\n3;4\n");
    assert_held("repeated declaration");
    assert_eq!(outcome.rows, 2);
    assert_eq!(outcome.said, "");
}

#[test]
fn a_closing_fence_is_skipped() {
    let outcome = read("```\na,b\n1,2\n```\n");
    assert_held("closing mark");
    assert_eq!(outcome.rows, 1);
    assert_eq!(outcome.said, "");
}

#[test]
fn a_declared_comment_is_skipped() {
    let options = Options {
        comment: Some(b'%'),
        ..Options::default()
    };
    let outcome = read_with("a,b\n1,2\n%x,y\n", &options);
    assert_held("declared comment");
    assert_eq!(outcome.rows, 1);
    assert_eq!(outcome.said, "");
}

#[test]
fn a_comment_may_not_swallow_lines() {
    let outcome = read("a,b\n1,2\n# x,y,\"z\n3,4\"\n5,6\n");
    assert_held("comment with an open quote");
    outcome.assert_says("runs on into later lines");
}

#[test]
fn a_plain_comment_is_skipped_with_a_note() {
    let outcome = read("a,b\n1,2\n# a remark\n3,4\n");
    assert_held("plain comment");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("skipped a comment");
}

#[test]
fn a_comment_with_cells_may_be_a_row() {
    let outcome = read("a,b\n1,2\n# 7,8,9\n3,4\n");
    assert_held("comment that may be a row");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("it may be a row");
}

#[test]
fn a_comment_of_the_tables_width_is_data() {
    let outcome = read("a,b\n1,2\n# 7,8\n");
    assert_held("row that may be a comment");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("starts with # is read as data");
}

#[test]
fn a_blank_row_is_skipped() {
    let outcome = read("a,b\n1,2\n ,\n3,4\n");
    assert_held("blank row");
    assert_eq!(outcome.rows, 2);
    assert_eq!(outcome.said, "");
}

#[test]
fn a_short_row_is_data() {
    let outcome = read("a,b\n1,2\n3\n4,5\n");
    assert_held("short row");
    assert_eq!(outcome.rows, 3);
    outcome.assert_says("1 field where the header has 2");
}

#[test]
fn a_long_row_is_bad() {
    let outcome = read("a,b\n1,2\n3,4,5\n6,7\n");
    assert_held("long row");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("--skip-bad");
}

#[test]
fn a_lone_padded_row_may_have_shifted() {
    let outcome = read("a,b\n1,2\n3,4,\n6,7\n");
    assert_held("padded row");
    assert_eq!(outcome.rows, 3);
    outcome.assert_says("have shifted");
}

#[test]
fn padding_on_every_row_is_usual() {
    let outcome = read("a,b\n1,2,\n3,4,\n");
    assert_eq!(outcome.rows, 2);
    assert_eq!(outcome.said, "");
}

#[test]
fn a_repeated_header_is_skipped() {
    let outcome = read("a,b\nc,d\na,b\ne,f\n");
    assert_held("repeated header");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("a repeat of the header");
}

#[test]
fn a_reordered_header_of_numbers_is_data() {
    let outcome = read("1,2\n5,6\n2,1\n");
    assert_held("row that may be a reordered header");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("the row is read as data");
}

#[test]
fn a_reordered_header_is_an_error() {
    let outcome = read("a,b\n1,2\nb,a\n3,4\n");
    assert_held("reordered header");
    outcome.assert_says("the header is repeated");
}

#[test]
fn a_divider_is_skipped_with_a_note() {
    let outcome = read("a,b\n#x,2\n#----\n#y,4\n");
    assert_held("divider");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("skipped a comment");
}

#[test]
fn padding_is_harmless_if_the_last_column_is_never_empty() {
    let outcome = read("a,b\n1,2,\n3,4,\n5,6\n");
    assert_held("last column never empty");
    assert_eq!(outcome.said, "");
}

#[test]
fn padding_in_blocks_is_harmless() {
    let outcome = read(&format!(
        "a,b\n{}{}",
        "1,\n".repeat(10),
        "3,4,\n".repeat(10)
    ));
    assert_held("padding in blocks");
    assert_eq!(outcome.said, "");
}

#[test]
fn a_row_count_is_skipped() {
    let outcome = read("a,b\n1,2\n(1 row)\n");
    assert_held("client's remark");
    assert_eq!(outcome.rows, 1);
    assert_eq!(outcome.said, "");
}

#[test]
fn a_repeated_underline_is_skipped() {
    let outcome = read("id,b\n--,-\n1,2\n--,-\n3,4\n");
    assert_held("repeated underline");
    assert_eq!(outcome.rows, 2);
    assert_eq!(outcome.said, "");
}

#[test]
fn a_notice_in_a_lone_column_is_doubted() {
    let outcome = read("a\nx\nConfidential Information - Do Not Distribute\n");
    assert_held("notice in a lone column");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("--skip-footer");
}

#[test]
fn usual_short_rows_get_a_note() {
    let outcome = read("a,b,c,d\n1,2,3\n");
    assert_held("row without its last cells");
    assert_eq!(outcome.rows, 1);
    outcome.assert_says("Note");
}

#[test]
fn a_long_line_of_a_log_names_the_cause() {
    let outcome = read("13:00:00 a b c,d\n13:00:01 a b c,d,e\n");
    assert_held("long line of a log");
    assert_eq!(outcome.rows, 0);
    outcome.assert_says("like a log");
}

#[test]
fn rows_with_names_name_the_cause() {
    let outcome = read("a,b\n1,2,3\n");
    assert_held("row with a name");
    assert_eq!(outcome.rows, 0);
    outcome.assert_says("row names");
}

#[test]
fn a_repeat_of_an_evident_header_gets_a_note() {
    let outcome = read("a,b\n1,2\na,b\n3,4\n");
    assert_held("repeat of an evident header");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("Note");
}

#[test]
fn a_long_row_after_a_gap_may_be_another_table() {
    let outcome = read("a,b\n1,2\n3,4\n\nx,y,z\n");
    assert_held("long row after a gap");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("--skip-footer 1");
}

#[test]
fn a_short_row_after_a_gap_may_be_a_footer() {
    let outcome = read("a,b\n1,2\n\nend\n");
    assert_held("short row after a gap");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("--skip-footer 1");
}

#[test]
fn words_after_a_gap_may_be_a_header() {
    let outcome = read("a,b\n1,2\n\nx,y\n3,4\n");
    assert_held("header after a gap");
    assert_eq!(outcome.rows, 3);
    outcome.assert_says("--skip-footer 2");
}

#[test]
fn a_phrase_after_a_gap_may_be_a_footnote() {
    let outcome = read("a,b\n1,2\n\nthe end,\n");
    assert_held("caption after a gap");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("footnote");
}

#[test]
fn totals_among_the_rows_get_a_note() {
    let outcome = read("a,b\nTotal,2\nx,1\nTotal,3\n");
    assert_held("totals among the rows");
    assert_eq!(outcome.rows, 3);
    outcome.assert_says("Note");
}

#[test]
fn dots_in_a_box_are_a_partial_result() {
    let outcome = read("┌─a─┐\n│ 1 │\n│ · │\n");
    assert_held("partial result");
    assert_eq!(outcome.rows, 1);
    outcome.assert_says("only some");
}

#[test]
fn a_header_among_printed_rows_may_be_one() {
    let outcome = read("| a |\n|---|\n| a |\n| 1 |\n");
    assert_held("header among rows");
    assert_eq!(outcome.rows, 1);
    outcome.assert_says("may be a row");
}

#[test]
fn rows_after_a_printed_table_may_be_another() {
    let outcome = read("| a |\n|---|\n| 1 |\n\n| 2 |\n");
    assert_held("rows after the end");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("--skip-footer 1");
}

#[test]
fn text_right_below_a_printed_row_may_be_part_of_it() {
    let outcome = read("| a |\n|---|\n| 1 |\nx\n");
    assert_held("text right below a row");
    assert_eq!(outcome.rows, 1);
    outcome.assert_says("part of a row");
}

#[test]
fn text_below_a_printed_table_gets_a_note() {
    let outcome = read("| a |\n|---|\n| 1 |\n\nx\n");
    assert_held("text below the table");
    assert_eq!(outcome.rows, 1);
    outcome.assert_says("Note");
}

#[test]
fn a_plus_in_place_of_padding_continues_a_cell() {
    let outcome = read(" a | b \n---+---\n x+| 1\n y |\n");
    assert_held("mark of a line break");
    assert_eq!(outcome.rows, 2);
    outcome.assert_says("next line");
}

#[test]
fn a_lone_cell_of_sqlite_may_continue_a_row() {
    let outcome = read("| a | b | c |\n|---|---|---|\n| x |   |   |\n");
    assert_held("lone cell in SQLite's Markdown");
    assert_eq!(outcome.rows, 1);
    outcome.assert_says("above");
}

#[test]
fn an_ellipsis_shows_a_cut_cell() {
    let outcome = read("┌─a──┐\n│ x… │\n");
    assert_held("ellipsis");
    assert_eq!(outcome.rows, 1);
    outcome.assert_says("cut short");
}
