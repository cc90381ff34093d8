//! Picks the delimiter.

use super::{Options, Sample, Trial, Wanted, filled_lines};
use crate::error::quoted;
use crate::findings::Kind;
use crate::scan::odd_rows::DECLARATION;
use crate::scan::{Dialect, after_line};

/// The last two are Hive's delimiter and ASCII's unit separator.
const USUAL: &[u8] = b",\t;|\x01\x1f";
const SEARCHED_BYTES: usize = 16 << 10;

/// The delimiter that Excel's `sep=;` line declares, and the length of that line.
pub(super) fn declared(text: &[u8]) -> Option<(u8, usize)> {
    let length = after_line(text)?;
    let line = text[..length].strip_prefix(b"\"").unwrap_or(&text[..length]);
    let (keyword, [delimiter, rest @ ..]) = line.split_at_checked(DECLARATION.len())? else { return None };
    let is_padding = |byte: &u8| b"\"\r\n".contains(byte) || byte == delimiter;
    (keyword.eq_ignore_ascii_case(DECLARATION) && !b"\"\r\n".contains(delimiter) && rest.iter().all(is_padding))
        .then_some((*delimiter, length))
}

/// `base` has the delimiter that stands if no other does better.
pub(super) fn choose(
    sample: Sample,
    base: Dialect,
    chosen: Option<Vec<u8>>,
    options: &Options,
    wanted: Wanted,
    remarks: &mut Vec<(Kind, String)>,
) -> Trial {
    let attempt = |delimiter: Vec<u8>| {
        let trial = Trial::with_header(sample, Dialect { delimiter, ..base.clone() }, options, wanted);
        if options.delimiter.is_some() || trial.dialect.delimiter.len() > 1 {
            return trial;
        }
        // Without the blanks a quote does not open its field, so only the second reading can judge the rows.
        let spaced = trial.is_first_row_spaced().then(|| {
            Trial::with_header(sample, Dialect { skips_blanks: true, ..trial.dialect.clone() }, options, wanted)
        });
        spaced.filter(Trial::is_spaced).unwrap_or(trial)
    };
    if let Some(delimiter) = chosen {
        return attempt(delimiter);
    }

    let mut best = attempt(base.delimiter.clone());
    let start = &sample.text[..sample.text.len().min(best.first_row().map_or(0, |row| row.start) + SEARCHED_BYTES)];
    let mut rival = None;
    let others = USUAL.iter().filter(|&&byte| [byte] != *base.delimiter && memchr::memchr(byte, start).is_some());
    for trial in others.map(|&byte| attempt(vec![byte])) {
        let (merit, fields) = (trial.merit(), |trial: &Trial| trial.first_row().map_or(0, |row| row.fields()));
        if merit > best.merit() && (merit.1 || merit.0 > best.merit().0) {
            (best, rival) = (trial, None);
        } else if merit == best.merit() && merit.1 && best.dialect.delimiter != b"\t" {
            // A tab is hardly ever data. Any other may be, so a tie is worth a warning.
            let is_tab = trial.dialect.delimiter == b"\t";
            let loser =
                if is_tab || fields(&trial) > fields(&best) { std::mem::replace(&mut best, trial) } else { trial };
            rival = (!is_tab).then_some(loser.dialect.delimiter);
        }
    }
    if let Some(trial) = long_delimiter(start).map(attempt)
        && trial.merit() >= best.merit()
        && trial.merit().1
        && trial.dialect.delimiter.iter().any(|byte| !best.merit().1 || best.dialect.delimiter == [*byte])
    {
        (best, rival) = (trial, None);
    }
    // Ids such as `auth0|17` and `fe80::1` hold these, and no name has confirmed the split.
    if best.merit().0 == 0 && matches!(best.dialect.delimiter[..], [b'|'] | [_, _, ..]) {
        let cause = format!("split at {}, which is a guess; see --delimiter", quoted(&best.dialect.delimiter));
        remarks.push((Kind::DelimiterGuessed, cause));
    }
    if let Some(rival) = rival {
        let (taken, rival) = (quoted(&best.dialect.delimiter), quoted(rival));
        remarks.push((
            Kind::AmbiguousDelimiter,
            format!("split at {taken}, but {rival} fits as well; choose with --delimiter"),
        ));
    }
    best
}

/// A run of punctuation such as `||` or `~|~`, if the first line that has any has no other.
fn long_delimiter(start: &[u8]) -> Option<Vec<u8>> {
    let is_mark = |byte: &u8| b"|~^:;@!$%&*".contains(byte);
    filled_lines(start).take(8).find_map(|line| {
        let mut runs = line.chunk_by(|a, b| is_mark(a) == is_mark(b)).filter(|run| is_mark(&run[0]));
        let first = runs.next().filter(|run| run.len() > 1 && run.iter().any(|&byte| byte != b';'))?;
        runs.all(|run| run == first).then(|| first.to_vec())
    })
}
