//! Expands the braces and the wildcards in a key, as a shell does those in a path.

use std::io;

use glob::{MatchOptions, Pattern};

use super::listing::{Entry, keys_under, look_up};
use crate::storage::url::Url;

const AS_IN_A_SHELL: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: true,
};
/// Each may take a request.
const MAX_WORDS: usize = 100_000;

/// The objects and the prefixes that `url` stands for, in order. A word without a match stands for
/// itself, so that one that is missing is an error.
pub(in crate::storage) fn expand(url: &Url) -> io::Result<Vec<Url>> {
    let mut urls = Vec::new();
    for word in expand_braces(url.key())? {
        // A last `**/` matches the folder that it is in, which has all the others.
        let word = match word.strip_suffix("/**/") {
            Some(folder) => url.with_key(folder).to_prefix(),
            None => url.with_key(&word),
        };
        let matches = matches_of(&word)?;
        if matches.is_empty() {
            urls.push(word);
        }
        urls.extend(matches);
    }
    Ok(urls)
}

fn matches_of(pattern: &Url) -> io::Result<Vec<Url>> {
    let text = pattern.key().trim_end_matches('/');
    let Some(first_wildcard) = text.find(['*', '?', '[']) else {
        return Ok(Vec::new());
    };
    // A key may hold a lone bracket.
    let Ok(glob) = Pattern::new(&text.replace("[^", "[!")) else {
        return Ok(Vec::new());
    };
    let mut prefix = text[..first_wildcard].to_owned();
    let folder_length = prefix.rfind('/').map_or(0, |slash| slash + 1);
    // A listing of Azure leaves out the key that is all of its prefix.
    if prefix.len() > folder_length {
        prefix.pop();
    }
    let is_match = |path: &str| {
        let is_of_right_kind = path.ends_with('/') || !pattern.is_prefix();
        is_of_right_kind && glob.matches_with(path.trim_end_matches('/'), AS_IN_A_SHELL)
    };

    let mut matches = Vec::new();
    let keys = keys_under(&pattern.with_key(&prefix))?;
    for key in &keys {
        let folder_ends = key.match_indices('/').map(|(slash, _)| slash + 1);
        let ends = folder_ends
            .chain([key.len()])
            .filter(|&end| end > folder_length);
        matches.extend(ends.map(|end| &key[..end]).find(|path| is_match(path)));
    }
    matches.dedup();
    let mut urls: Vec<_> = matches
        .into_iter()
        .map(|path| pattern.with_key(path))
        .collect();
    // The mark of a folder is listed without its slash, and would bring that folder a second time.
    urls.retain(|url| url.is_prefix() || !matches!(look_up(url), Ok(Entry::Folder)));
    Ok(urls)
}

/// The words that `{a,b}` and `{01..12}` make of `text`, in order.
fn expand_braces(text: &str) -> io::Result<Vec<String>> {
    let mut words = Vec::new();
    let mut pending = vec![text.to_owned()];
    while let Some(word) = pending.pop() {
        let mut opening_braces = word.match_indices('{').map(|(start, _)| start);
        match opening_braces.find_map(|start| Some((start, choices_in(&word[start + 1..])?))) {
            Some((start, (choices, after))) => {
                pending.extend(
                    choices
                        .iter()
                        .rev()
                        .map(|choice| [&word[..start], choice, after].concat()),
                );
            }
            None => words.push(word),
        }
        if words.len() + pending.len() > MAX_WORDS {
            return Err(io::Error::other(format!(
                "its braces make more than {MAX_WORDS} names"
            )));
        }
    }
    Ok(words)
}

/// The choices of the braces that `text` starts within, and what follows those. `None` if they are just text.
fn choices_in(text: &str) -> Option<(Vec<String>, &str)> {
    let mut choices = vec![String::new()];
    let mut depth = 0;
    for (index, c) in text.char_indices() {
        match c {
            '}' if depth == 0 => {
                if let [only] = &choices[..] {
                    choices = numbers_in(only)?;
                }
                return Some((choices, &text[index + 1..]));
            }
            ',' if depth == 0 => choices.push(String::new()),
            _ => {
                depth += i32::from(c == '{') - i32::from(c == '}');
                choices.last_mut()?.push(c);
            }
        }
    }
    None
}

/// Those of `8..12`, or of `08..12` with their zeros.
fn numbers_in(range: &str) -> Option<Vec<String>> {
    let (first, last) = range.split_once("..")?;
    let width = if first.starts_with('0') {
        first.len()
    } else {
        0
    };
    let numbers = first.parse::<u64>().ok()?..=last.parse().ok()?;
    let texts: Vec<_> = numbers
        .take(MAX_WORDS + 1)
        .map(|number| format!("{number:0width$}"))
        .collect();
    (!texts.is_empty()).then_some(texts)
}
