//! The first rows of a sample as one dialect reads them, and the search for the header among them.

use bumpalo::Bump;

use super::{Options, Sample, Wanted};
use crate::error::quoted;
use crate::scan::odd_rows::is_blank;
use crate::scan::{Dialect, Header, Index, Indexer, Naming, cell, is_line_end};

/// A trial reads this many rows, and looks for the header among them.
const ROWS: usize = 64;
/// And before them, up to this many that start with `#`.
const COMMENT_ROWS: usize = 4096;
const FIRST_WINDOW: usize = 8 << 10;

pub(super) struct Row {
    pub(super) start: usize,
    /// Just past the first byte of its line end.
    pub(super) end: usize,
    cells: Vec<String>,
    /// How many cells there are up to the last that is not blank.
    reach: usize,
    follows_gap: bool,
    starts_with_hash: bool,
    /// Whether each cell but the first has a blank before it; `None` if all of those are empty or quoted.
    is_spaced: Option<bool>,
}

impl Row {
    pub(super) fn fields(&self) -> usize {
        self.cells.len()
    }

    /// A cell that looks more like data than like a name.
    fn figure(&self) -> Option<&String> {
        self.cells.iter().find(|cell| {
            cell.starts_with(|c: char| c.is_ascii_digit()) && cell.bytes().filter(u8::is_ascii_alphabetic).count() <= 2
        })
    }

    /// A title, or a detail such as `Exported:,2024-01-31`.
    fn is_caption(&self) -> bool {
        self.reach == 1 || self.starts_with_hash || self.reach == 2 && self.cells[0].trim_end().ends_with(':')
    }
}

pub(super) struct Trial {
    pub(super) dialect: Dialect,
    /// Those that are not blank.
    rows: Vec<Row>,
    /// The header's place in `rows`, or with no header that of the first row of data.
    first: usize,
    /// How many wanted names the header has.
    names_found: usize,
    /// A row that has more of them but does not look like a header.
    rival: Option<usize>,
    /// A later row that has as many, and starts a block of its own.
    twin: Option<usize>,
}

/// Indexes the first `limit` bytes of a sample, giving the last line of the input its end.
pub(super) fn index_start<'a>(
    sample: Sample<'a>,
    limit: usize,
    indexer: &Indexer,
) -> (std::borrow::Cow<'a, [u8]>, Index) {
    let mut text = std::borrow::Cow::Borrowed(&sample.text[..sample.text.len().min(limit)]);
    if sample.is_complete && text.len() == sample.text.len() && !text.last().is_some_and(|&last| is_line_end(last)) {
        text.to_mut().push(b'\n');
    }
    let mut index = Index::default();
    indexer.index(&text, 0, false, &mut index);
    (text, index)
}

impl Trial {
    pub(super) fn new(sample: Sample, dialect: Dialect, options: &Options) -> Self {
        let indexer = Indexer { dialect, backend: options.backend };
        let mut window = FIRST_WINDOW;
        loop {
            let (text, index) = index_start(sample, window, &indexer);
            let rows = read_rows(&text, &index, &indexer.dialect);
            if rows.len() >= leading_comments(&rows) + ROWS / 4 || window >= sample.text.len() {
                return Self { dialect: indexer.dialect, rows, first: 0, names_found: 0, rival: None, twin: None };
            }
            window *= 4;
        }
    }

    pub(super) fn with_header(sample: Sample, dialect: Dialect, options: &Options, wanted: Wanted) -> Self {
        let mut trial = Self::new(sample, dialect, options);
        if options.skip_lines.is_none() {
            trial.first = trial.first_by_shape(options.has_header);
        }
        if let (Wanted::Columns(names_in), true) = (wanted, options.has_header) {
            trial.follow_names(names_in, options.skip_lines.is_none());
        }
        trial
    }

    /// The commonest value of `measure`, and the highest if several are.
    fn usual(&self, measure: impl Fn(&Row) -> usize) -> usize {
        let all_have_hash = self.rows.iter().all(|row| row.starts_with_hash);
        let is_weighed = |row: &&Row| !row.starts_with_hash || all_have_hash;
        let mut values: Vec<_> = self.rows.iter().filter(is_weighed).map(measure).collect();
        values.sort_unstable();
        values.chunk_by(usize::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0])
    }

    fn is_comment(&self, row: &Row, usual_fields: usize) -> bool {
        let is_plain_comment = |row: &Row| row.starts_with_hash && row.fields() != usual_fields;
        is_plain_comment(row)
            || row.cells[0].starts_with("# ") && (usual_fields == 1 || self.rows.iter().any(is_plain_comment))
    }

    /// Skips what looks like a preamble, whatever the names are.
    fn first_by_shape(&self, has_header: bool) -> usize {
        let (fields, reach) = (self.usual(Row::fields), self.usual(|row| row.reach));
        let after_comments = self.rows.iter().position(|row| !self.is_comment(row, fields)).unwrap_or(0);
        if !has_header || reach < 2 {
            return after_comments;
        }
        let is_full = |row: &Row| {
            row.reach >= reach && !self.is_comment(row, fields) && (row.starts_with_hash || !row.is_caption())
        };
        let Some(full) = self.rows.iter().position(is_full) else { return after_comments };
        let above = &self.rows[..full];
        let has_gap = self.rows[..=full].iter().skip(1).any(|row| row.follows_gap);
        // Under a header that is merely too narrow, the first wide row is bad data and must be reported as such.
        let is_preamble = above.iter().all(Row::is_caption) || has_gap || full > 1 && above[0].is_caption();
        if is_preamble { full } else { after_comments }
    }

    /// Moves the header to the row with most of the wanted names, if the rows above it can be a preamble.
    fn follow_names(&mut self, names_in: &dyn Fn(&Header) -> usize, may_move: bool) {
        let score = |row: &Row| names_in(&Header::new(Naming::Named, row.cells.clone()));
        let Some(by_shape) = self.rows.get(self.first) else { return };
        self.names_found = score(by_shape);
        if self.names_found >= names_in(&Header::new(Naming::Unknown, Vec::new())) {
            // Details above a table may use a column's name too, as in `Account,12345`.
            let is_twin = |&at: &usize| {
                let row = &self.rows[at];
                self.stands_apart(at) && row.cells != by_shape.cells && score(row) >= self.names_found.max(1)
            };
            self.twin = (self.first + 1..self.rows.len()).find(is_twin);
            if let Some(twin) =
                self.twin.filter(|&twin| may_move && by_shape.figure().is_some() && self.rows[twin].figure().is_none())
            {
                (self.first, self.twin) = (twin, None);
            }
            return;
        }
        let scores = self.rows.iter().map(score).enumerate().rev().max_by_key(|&(_, score)| score);
        let Some((best, found)) = scores.filter(|&(_, found)| found > self.names_found) else { return };
        let (above, row) = (&self.rows[..best], &self.rows[best]);
        let is_wider = above.iter().all(|above| above.reach < row.reach || above.starts_with_hash);
        if may_move && (best < self.first || self.stands_apart(best) || is_wider) {
            (self.first, self.names_found) = (best, found);
        } else {
            self.rival = Some(best);
        }
    }

    /// Whether a row follows a blank line, in a file that does not have one after every row.
    fn stands_apart(&self, at: usize) -> bool {
        self.rows[at].follows_gap && self.rows.get(at + 1).is_none_or(|next| !next.follows_gap)
    }

    /// Whether what stands above the first row can be no part of the table.
    pub(super) fn is_header_sure(&self) -> bool {
        let (above, first) = (&self.rows[..self.first], &self.rows[self.first]);
        let is_set_off = self.names_found > 0 || first.follows_gap;
        above.iter().all(|row| row.starts_with_hash || is_set_off && (row.reach < first.reach || row.is_caption()))
    }

    pub(super) fn other_likely_header(&self) -> Option<&Row> {
        let next = self.first + 1;
        let is_under_title = self.names_found == 0
            && self.rows.get(next).is_some_and(|row| row.figure().is_none())
            && (self.stands_apart(next) || self.rows[self.first].cells[0].starts_with("# "));
        self.twin.or(is_under_title.then_some(next)).map(|at| &self.rows[at])
    }

    pub(super) fn first_row(&self) -> Option<&Row> {
        self.rows.get(self.first)
    }

    fn table(&self) -> &[Row] {
        &self.rows[self.first..]
    }

    pub(super) fn row_with_more_names(&self) -> Option<&Row> {
        self.rival.map(|rival| &self.rows[rival])
    }

    pub(super) fn skips_preamble(&self) -> bool {
        self.first > 0
    }

    pub(super) fn has_comments(&self) -> bool {
        let fields = self.first_row().map_or(0, Row::fields);
        self.rows[..self.first].iter().any(|row| row.starts_with_hash)
            || self.table().iter().skip(1).any(|row| row.starts_with_hash && row.fields() != fields)
    }

    pub(super) fn may_have_comments(&self) -> bool {
        self.table().iter().skip(1).any(|row| row.starts_with_hash && row.cells[0].starts_with("# "))
    }

    /// The header's cells, less the empty ones that a trailing delimiter makes and the rows do not have.
    pub(super) fn column_names(&self) -> Vec<String> {
        let Some(header) = self.first_row() else { return Vec::new() };
        let is_needed = |width: usize| self.table().iter().any(|row| row.reach >= width) || self.is_all_of_width(width);
        let width = (1..=header.fields()).rev().find(|&width| is_needed(width)).unwrap_or(1);
        header.cells[..width].to_vec()
    }

    pub(super) fn is_all_of_width(&self, fields: usize) -> bool {
        self.table().iter().all(|row| row.fields() == fields)
    }

    /// Whether any delimiter in the table's first row has a blank after it.
    pub(super) fn is_first_row_spaced(&self) -> bool {
        self.first_row().is_some_and(|row| row.cells[1..].iter().any(|cell| cell.starts_with(' ')))
    }

    /// Whether every delimiter in the table has a blank after it.
    pub(super) fn is_spaced(&self) -> bool {
        self.first_row().is_some_and(|row| row.is_spaced == Some(true))
            && self.table().iter().all(|row| row.is_spaced != Some(false) || row.starts_with_hash)
    }

    /// Whether every cell that is not empty in some column is wrapped in `quote`, which this dialect takes for data.
    pub(super) fn has_column_wrapped_in(&self, quote: char) -> bool {
        let rows = &self.rows[(self.first + 1).min(self.rows.len().saturating_sub(1))..];
        let is_wrapped = |cell: &String| cell.len() >= 2 && cell.starts_with(quote) && cell.ends_with(quote);
        (0..self.first_row().map_or(0, Row::fields)).any(|column| {
            let mut cells =
                rows.iter().filter_map(|row| row.cells.get(column)).filter(|cell| !cell.is_empty()).peekable();
            cells.peek().is_some() && cells.all(is_wrapped)
        }) || self.first_row().is_some_and(|row| row.cells.iter().all(is_wrapped))
    }

    /// Higher is better: the names it finds, then more than one column, then rows that agree with the first.
    pub(super) fn merit(&self) -> (usize, bool, usize) {
        let fields = self.first_row().map_or(0, Row::fields);
        let agreeing = self.table().iter().filter(|row| row.fields() == fields).count();
        (self.names_found, fields > 1, agreeing * 100 / self.rows.len().max(1))
    }

    /// Why the header may be a row of data. Asked only if no column was picked by name.
    pub(super) fn doubt_about_header(&self) -> Option<String> {
        let header = self.first_row().filter(|_| self.names_found == 0)?;
        if header.fields() == 1 && header.cells[0].split_ascii_whitespace().count() > 3 {
            return Some(
                "is taken for a header of one column; for blank-separated fields give --input-format words".into(),
            );
        }
        let figure = header.figure()?;
        Some(format!("is taken for the header, but {} looks like data; if it is, give --no-header", quoted(figure)))
    }
}

fn leading_comments(rows: &[Row]) -> usize {
    rows.iter().take(COMMENT_ROWS).take_while(|row| row.starts_with_hash).count()
}

fn read_rows(text: &[u8], index: &Index, dialect: &Dialect) -> Vec<Row> {
    let arena = Bump::new();
    let (mut rows, mut follows_gap, mut comments) = (Vec::new(), false, 0);
    for record in index.each_record(text) {
        let fields = record.len() - 1;
        let line = cell::between(text, record[0], record[fields]);
        if dialect.comment.is_some() && line.first().copied() == dialect.comment {
            continue;
        }
        let decoded = |position| cell::decode(dialect, cell::raw(dialect, text, record, position), &arena);
        let cells: Vec<_> =
            (0..fields).map(|position| String::from_utf8_lossy(decoded(position)).into_owned()).collect();
        let last_filled = cells.iter().rposition(|cell| !is_blank(cell.as_bytes()));
        let Some(last_filled) = last_filled.or((fields == 1 && !is_blank(line)).then_some(0)) else {
            follows_gap = true;
            continue;
        };
        let later_fields = record[1..].array_windows().map(|&[before, end]| cell::between(text, before, end));
        let firsts =
            later_fields.filter_map(|field| field.first().copied()).filter(|&first| Some(first) != dialect.quote);
        let is_spaced = firsts.map(|first| first == b' ').reduce(|all, this| all && this);
        let end = record[fields] as usize;
        rows.push(Row {
            start: end - line.len(),
            end: end + 1,
            cells,
            reach: last_filled + 1,
            follows_gap: std::mem::take(&mut follows_gap),
            starts_with_hash: line.starts_with(b"#"),
            is_spaced,
        });
        comments += leading_comments(&rows[comments..]).min(COMMENT_ROWS - comments);
        if rows.len() == comments + ROWS {
            break;
        }
    }
    rows
}
