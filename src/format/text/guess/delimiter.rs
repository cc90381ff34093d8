//! Picks the delimiter.
//!
//! The likely one is tried first. Each other that occurs then challenges the best so far.

use std::cell::OnceCell;
use std::cmp::Ordering;

use super::preamble::Detector;
use super::rule::{Message, Rule, all_verdicts, first_verdict, says};
use super::survey::Survey;
use super::trial::{FieldSpacing, Trial};
use crate::base::error::quoted;
use crate::base::findings::{FileFinding, Kind};
use crate::format::text::index::Dialect;
use crate::format::text::lines::{DECLARATION, after_line, filled_lines, strip_prefix_in_any_case};

pub(crate) const DELIMITER_GUESSED: Kind = Kind::note("delimiter guessed", "files");
const AMBIGUOUS_DELIMITER: Kind = Kind::warning("ambiguous delimiter", "files");

/// The last two are Hive's delimiter and ASCII's unit separator.
const USUAL_DELIMITERS: &[u8] = b",\t;|\x01\x1f";
/// What a delimiter of several bytes, such as `||` or `~|~`, is made of.
const LONG_DELIMITER_BYTES: &[u8] = b"|~^:;@!$%&*";
/// A long delimiter is looked for in this many lines, which leaves room for a short preamble.
const LONG_DELIMITER_LINES: usize = 8;
/// The delimiter is in the header, so only this much from there on is searched for candidates.
const SEARCHED_BYTES: usize = 16 << 10;
/// One delimiter must fit this many percent more of the sample's rows than another. A footer makes
/// less of a difference.
const CLEAR_LEAD_PERCENT: usize = 5;

type ContestRule = Rule<fn(&Contest) -> bool, Winner>;

/// For one of the usual delimiters. The first rule that holds decides; without one it is a tie.
const USUAL_CONTEST: &[ContestRule] = &[
    Rule {
        name: "challenger is of no use",
        evidence: challenger_is_useless,
        verdict: Winner::Best,
    },
    Rule {
        name: "best skips a header",
        evidence: |contest| contest.best.skips_header_of(&contest.challenger),
        verdict: Winner::Challenger,
    },
    Rule {
        name: "challenger skips a header",
        evidence: challenger_skips_header,
        verdict: Winner::Best,
    },
    Rule {
        name: "challenger fits first rows better",
        evidence: |contest| contest.challenger.compare_score(&contest.best).is_gt(),
        verdict: Winner::Challenger,
    },
    Rule {
        name: "best fits first rows better",
        evidence: best_scores_higher,
        verdict: Winner::Best,
    },
    Rule {
        name: "challenger fits sample better",
        evidence: challenger_leads_in_sample,
        verdict: Winner::Challenger,
    },
    Rule {
        name: "best fits sample better",
        evidence: best_leads_in_sample,
        verdict: Winner::Best,
    },
    // A tab is hardly ever data, so it wins a tie without a warning.
    Rule {
        name: "best is a tab",
        evidence: |contest| contest.best.trial.dialect.delimiter == b"\t",
        verdict: Winner::Best,
    },
    Rule {
        name: "challenger is a tab",
        evidence: |contest| contest.challenger.trial.dialect.delimiter == b"\t",
        verdict: Winner::Challenger,
    },
];

/// For a delimiter of several bytes. It wins unless one of these rules holds.
const LONG_CONTEST: &[ContestRule] = &[
    Rule {
        name: "long delimiter splits nothing",
        evidence: |contest| !contest.challenger.splits,
        verdict: Winner::Best,
    },
    Rule {
        name: "long delimiter fits worse",
        evidence: best_scores_higher,
        verdict: Winner::Best,
    },
    Rule {
        name: "long delimiter skips a header",
        evidence: challenger_skips_header,
        verdict: Winner::Best,
    },
    Rule {
        name: "long delimiter is within cells",
        evidence: best_splits_at_other_byte,
        verdict: Winner::Best,
    },
];

type ChoiceRule = Rule<fn(&Choice) -> bool, Message<fn(&Choice) -> String>>;

/// What the user is told of the choice. Every rule that holds applies.
const MESSAGES: &[ChoiceRule] = &[
    Rule {
        name: "delimiter that ids hold",
        evidence: may_split_ids,
        verdict: says(DELIMITER_GUESSED, describe_guess),
    },
    Rule {
        name: "tie",
        evidence: |choice| !choice.tied_with.is_empty(),
        verdict: says(AMBIGUOUS_DELIMITER, describe_tie),
    },
];

/// Who wins a [`Contest`].
#[derive(Clone, Copy)]
enum Winner {
    Best,
    Challenger,
}

/// The best trial so far against one with another delimiter.
struct Contest<'a> {
    detector: &'a Detector<'a>,
    best: Contestant<'a>,
    challenger: Contestant<'a>,
}

/// One side of a [`Contest`], and how well it fits.
struct Contestant<'a> {
    trial: &'a Trial,
    /// The first row has more than one field.
    splits: bool,
    /// How many of the trial's rows have the first row's width.
    percent_of_first_rows: usize,
    /// The same for the whole sample, which is read only if the first rows leave it open.
    percent_of_sample: OnceCell<usize>,
}

/// The outcome of the contests so far.
struct Choice {
    best: Trial,
    /// A delimiter that fits as well. Empty if there is none.
    tied_with: Vec<u8>,
}

/// Excel's first line, as in `sep=;`.
pub(super) struct Declaration {
    pub(super) delimiter: u8,
    /// With its line end.
    pub(super) length: usize,
}

impl Declaration {
    /// The line may be quoted, and padded with the delimiter.
    pub(super) fn parse(text: &[u8]) -> Option<Self> {
        const QUOTE_OR_LINE_END: &[u8] = b"\"\r\n";
        let length = after_line(text)?;
        let line = &text[..length];
        let line = line.strip_prefix(b"\"").unwrap_or(line);
        let rest = strip_prefix_in_any_case(line, DECLARATION)?;
        let (&delimiter, padding) = rest.split_first()?;
        if QUOTE_OR_LINE_END.contains(&delimiter) {
            return None;
        }
        let is_padding = |byte: &u8| QUOTE_OR_LINE_END.contains(byte) || *byte == delimiter;
        if !padding.iter().all(is_padding) {
            return None;
        }
        Some(Self { delimiter, length })
    }
}

/// `base` has the delimiter that stands if no other does better.
pub(super) fn choose(
    detector: &Detector,
    base: &Dialect,
    findings: &mut Vec<FileFinding>,
) -> Trial {
    let mut choice = Choice::clear(try_delimiter(detector, base, &base.delimiter));
    let text = detector.sample.text;
    let searched = &text[..text.len().min(choice.best.table_start() + SEARCHED_BYTES)];

    for &byte in USUAL_DELIMITERS {
        if base.delimiter == [byte] || memchr::memchr(byte, searched).is_none() {
            continue;
        }
        let challenger = try_delimiter(detector, base, &[byte]);
        match judge(USUAL_CONTEST, detector, &choice.best, &challenger) {
            Some(Winner::Best) => {}
            Some(Winner::Challenger) => choice = Choice::clear(challenger),
            None => choice = Choice::tie(choice.best, challenger),
        }
    }
    if let Some(delimiter) = find_long_delimiter(searched) {
        let challenger = try_delimiter(detector, base, delimiter);
        match judge(LONG_CONTEST, detector, &choice.best, &challenger) {
            Some(Winner::Best) => {}
            Some(Winner::Challenger) | None => choice = Choice::clear(challenger),
        }
    }

    for message in all_verdicts(MESSAGES, &choice) {
        findings.push(FileFinding::new(message.kind, (message.text)(&choice)));
    }
    choice.best
}

/// Reads the sample with one delimiter. If a blank follows it everywhere, that is part of it.
pub(super) fn try_delimiter(detector: &Detector, base: &Dialect, delimiter: &[u8]) -> Trial {
    let trial = detector.try_dialect(Dialect {
        delimiter: delimiter.to_vec(),
        ..base.clone()
    });
    let is_exact = detector.options.delimiter.is_some() || delimiter.len() > 1;
    if is_exact || !has_blank_after_some_delimiter(&trial) {
        return trial;
    }
    // A quote after a blank opens its field only if blanks are skipped, so it takes a second
    // reading to see the true fields.
    let spaced = detector.try_dialect(Dialect {
        skips_blanks: true,
        ..trial.dialect.clone()
    });
    if has_blank_after_every_delimiter(&spaced) {
        spaced
    } else {
        trial
    }
}

/// Looks only at the first row.
fn has_blank_after_some_delimiter(trial: &Trial) -> bool {
    let Some(first) = trial.first_row() else {
        return false;
    };
    first.cells[1..].iter().any(|cell| cell.starts_with(' '))
}

fn has_blank_after_every_delimiter(trial: &Trial) -> bool {
    let Some(first) = trial.first_row() else {
        return false;
    };
    let mut rows = trial.table().iter().filter(|row| !row.starts_with_hash);
    first.spacing == FieldSpacing::Spaced && rows.all(|row| row.spacing != FieldSpacing::Unspaced)
}

fn find_long_delimiter(text: &[u8]) -> Option<&[u8]> {
    filled_lines(text)
        .take(LONG_DELIMITER_LINES)
        .find_map(long_delimiter_in)
}

/// A run of punctuation such as `||`, if the line has no other run. `;;` is an empty field.
fn long_delimiter_in(line: &[u8]) -> Option<&[u8]> {
    let mut runs = line
        .split(|byte| !LONG_DELIMITER_BYTES.contains(byte))
        .filter(|run| !run.is_empty());
    let first = runs.next()?;
    if first.len() == 1 || first.iter().all(|&byte| byte == b';') {
        return None;
    }
    runs.all(|run| run == first).then_some(first)
}

fn judge(
    rules: &[ContestRule],
    detector: &Detector,
    best: &Trial,
    challenger: &Trial,
) -> Option<Winner> {
    let contest = Contest {
        detector,
        best: Contestant::new(best),
        challenger: Contestant::new(challenger),
    };
    first_verdict(rules, &contest).copied()
}

impl Choice {
    fn clear(best: Trial) -> Self {
        Self {
            best,
            tied_with: Vec::new(),
        }
    }

    /// Takes the trial with more columns, or else the earlier.
    fn tie(mut best: Trial, mut other: Trial) -> Self {
        if other.width() > best.width() {
            std::mem::swap(&mut best, &mut other);
        }
        Self {
            best,
            tied_with: other.dialect.delimiter,
        }
    }
}

impl<'a> Contestant<'a> {
    fn new(trial: &'a Trial) -> Self {
        let width = trial.width();
        let agreeing = trial.table().iter().filter(|row| row.fields() == width);
        Self {
            trial,
            splits: width > 1,
            percent_of_first_rows: agreeing.count() * 100 / trial.rows.len().max(1),
            percent_of_sample: OnceCell::new(),
        }
    }

    /// The query's names count most, then having several columns, then rows of equal width.
    fn compare_score(&self, other: &Self) -> Ordering {
        let by_names = self.trial.names_found.cmp(&other.trial.names_found);
        let by_splitting = self.splits.cmp(&other.splits);
        let by_widths = self.percent_of_first_rows.cmp(&other.percent_of_first_rows);
        by_names.then(by_splitting).then(by_widths)
    }

    fn percent_of_sample(&self, detector: &Detector) -> usize {
        *self.percent_of_sample.get_or_init(|| {
            let survey = Survey::new(
                detector.sample,
                &self.trial.dialect,
                detector.options.backend,
            );
            survey.percent_of_width(self.trial.width())
        })
    }

    fn leads_in_sample(&self, other: &Self, detector: &Detector) -> bool {
        self.percent_of_sample(detector) >= other.percent_of_sample(detector) + CLEAR_LEAD_PERCENT
    }

    /// Whether this reading skips, as a title, a row that is plainly the header in `other`.
    ///
    /// That happens if rows are shorter than the header and have this delimiter in a cell.
    fn skips_header_of(&self, other: &Self) -> bool {
        if !self.splits || self.trial.names_found != other.trial.names_found {
            return false;
        }
        let Some(own_header) = self.trial.first_row() else {
            return false;
        };
        let table @ [header, first, ..] = other.trial.table() else {
            return false;
        };
        let is_skipped = header.start < own_header.start && !own_header.follows_blank_line;
        let is_prose = header.starts_with_hash || header.spacing == FieldSpacing::Spaced;
        let has_short_row = first.fields() > 1 && first.fields() < header.filled_width;
        let fitting_widths = 2..=header.fields();
        let fitting = table
            .iter()
            .filter(|row| fitting_widths.contains(&row.fields()));
        is_skipped && !is_prose && has_short_row && 2 * fitting.count() > table.len()
    }
}

// Evidence

fn challenger_is_useless(contest: &Contest) -> bool {
    let finds_more_names = contest.challenger.trial.names_found > contest.best.trial.names_found;
    !contest.challenger.splits && !finds_more_names
}

fn challenger_skips_header(contest: &Contest) -> bool {
    contest.challenger.skips_header_of(&contest.best)
}

fn best_scores_higher(contest: &Contest) -> bool {
    contest.best.compare_score(&contest.challenger).is_gt()
}

fn challenger_leads_in_sample(contest: &Contest) -> bool {
    contest
        .challenger
        .leads_in_sample(&contest.best, contest.detector)
}

fn best_leads_in_sample(contest: &Contest) -> bool {
    contest
        .best
        .leads_in_sample(&contest.challenger, contest.detector)
}

/// `||` may take over from `|`, but not from a comma that already makes a table.
fn best_splits_at_other_byte(contest: &Contest) -> bool {
    let short = &contest.best.trial.dialect.delimiter;
    let long = &contest.challenger.trial.dialect.delimiter;
    contest.best.splits && !long.iter().any(|&byte| *short == [byte])
}

/// Ids such as `auth0|17` and `fe80::1` hold this delimiter, and no name has confirmed the split.
fn may_split_ids(choice: &Choice) -> bool {
    let delimiter = &choice.best.dialect.delimiter;
    choice.best.names_found == 0 && (delimiter == b"|" || delimiter.len() > 1)
}

// Messages

fn describe_guess(choice: &Choice) -> String {
    let taken = quoted(&choice.best.dialect.delimiter);
    format!("split at {taken}, which is a guess; see --delimiter")
}

fn describe_tie(choice: &Choice) -> String {
    let taken = quoted(&choice.best.dialect.delimiter);
    let other = quoted(&choice.tied_with);
    format!("split at {taken}, but {other} fits as well; choose with --delimiter")
}
