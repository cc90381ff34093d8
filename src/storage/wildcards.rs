//! Expands the braces and the wildcards in a path or a key, as a shell would.

use std::io;
use std::path::{Path, PathBuf, is_separator};

use glob::{MatchOptions, Pattern};

use super::address::Address;
use super::remote::{Entry, driver_matches_of, keys_under, look_up};
use super::url::{Service, Url};
use crate::base::utf8::to_text;

const WILDCARDS: [char; 3] = ['*', '?', '['];
const WITHIN_NAMES: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: false,
};
/// Each may take a request.
const MAX_WORDS: usize = 100_000;

/// Whose globs they are.
#[derive(Clone, Copy)]
pub(crate) enum GlobRules {
    /// A dot hides a name.
    Shell,
    /// The function tells which names are hidden. Braces may have a single choice, and may also be part of a name.
    Spark(fn(&[u8]) -> bool),
}

impl GlobRules {
    fn hide(self, name: &str) -> bool {
        match self {
            Self::Shell => name.starts_with('.'),
            Self::Spark(is_hidden) => is_hidden(name.as_bytes()),
        }
    }

    fn are_of_spark(self) -> bool {
        matches!(self, Self::Spark(_))
    }
}

/// The text to expand, if it may stand for anything but itself. A local path that exists does not.
pub(crate) fn glob_in(address: &Address) -> Option<&str> {
    let text = match address {
        Address::Remote(url) if url.service.is_store() => url.key(),
        Address::File(path) => path.to_str()?,
        Address::Remote(_) | Address::Stdin => return None,
    };
    let is_absent = || address.is_remote() || Path::new(text).symlink_metadata().is_err();
    ((text.contains(WILDCARDS) || text.contains('{')) && is_absent()).then_some(text)
}

/// The files and folders that `address` stands for, in order. A word without a match stands for itself, so
/// that one that is missing is an error.
pub(crate) fn expand(address: &Address, rules: GlobRules) -> io::Result<Vec<Address>> {
    let Some(text) = glob_in(address) else {
        return Ok(vec![address.clone()]);
    };
    let mut words = expand_braces(text, rules)?;
    // Hadoop would expand the braces of a URL again.
    if rules.are_of_spark() && !address.is_remote() && words != [text] {
        words.push(text.to_owned());
    }
    let mut addresses = Vec::new();
    for word in words {
        // A last `**/` matches the folder that it is in, which has all the others.
        let word = word
            .strip_suffix("**/")
            .filter(|folder| folder.ends_with('/'))
            .unwrap_or(&word);
        let (literal, mut matches) = match address {
            Address::Remote(url) => {
                let url = url.with_key(word);
                let matches = keys_matching(&url)?;
                (url.into(), matches)
            }
            _ => (Address::File(word.into()), paths_matching(word)?),
        };
        drop_hidden(&mut matches, &literal, rules);
        if matches.is_empty() {
            addresses.push(literal);
        }
        addresses.extend(matches);
    }
    Ok(addresses)
}

/// A hidden name matches only a part of the `pattern` that is hidden too, such as `.old*`.
fn drop_hidden(matches: &mut Vec<Address>, pattern: &Address, rules: GlobRules) {
    let text_of = |address: &Address| to_text(address.path().unwrap_or_default());
    let pattern = text_of(pattern);
    let hidden_parts = pattern.split(is_separator).filter(|part| rules.hide(part));
    let spelled: Vec<_> = hidden_parts.filter_map(pattern_of).collect();
    let is_wanted = |name: &str| !rules.hide(name) || spelled.iter().any(|part| part.matches(name));
    matches.retain(|found| text_of(found).split(is_separator).all(is_wanted));
}

/// `None` if it is malformed, as a name with a lone bracket is.
fn pattern_of(text: &str) -> Option<Pattern> {
    // Only by itself does `**` match folders.
    let mend = |part: &str| {
        if part == "**" {
            part.to_owned()
        } else {
            part.replace("**", "*")
        }
    };
    let parts: Vec<_> = text.split('/').map(mend).collect();
    Pattern::new(&parts.join("/").replace("[^", "[!")).ok()
}

/// `glob` has a walk of its own, which passes over the names that are not UTF-8.
fn paths_matching(text: &str) -> io::Result<Vec<Address>> {
    // A last `**` matches the files too, and a folder has all that is below it.
    let text = text
        .strip_suffix('*')
        .filter(|rest| rest.ends_with('*'))
        .unwrap_or(text);
    let mut paths = vec![PathBuf::new()];
    for part in Path::new(text).components() {
        let name = part.as_os_str().to_string_lossy();
        paths = match pattern_of(&name) {
            _ if name == "**" => with_folders_below(paths)?,
            Some(pattern) if name.contains(WILDCARDS) => children_matching(&paths, &pattern)?,
            _ => paths.iter().map(|path| path.join(part)).collect(),
        };
    }
    let wants_folders = text.ends_with(is_separator);
    paths.retain(|path| path.symlink_metadata().is_ok() && (!wants_folders || path.is_dir()));
    paths.sort();
    paths.dedup_by(|later, earlier| later.starts_with(earlier));
    Ok(paths.into_iter().map(Address::File).collect())
}

fn with_folders_below(mut pending: Vec<PathBuf>) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    while let Some(path) = pending.pop() {
        let children = children_of(&path)?.into_iter();
        pending.extend(children.filter(|child| child.is_dir() && !leads_back(child)));
        paths.push(path);
    }
    Ok(paths)
}

fn children_matching(folders: &[PathBuf], pattern: &Pattern) -> io::Result<Vec<PathBuf>> {
    let mut matches = Vec::new();
    for folder in folders {
        for child in children_of(folder)? {
            let name = child.file_name().unwrap_or_default();
            if pattern.matches(&name.to_string_lossy()) {
                matches.push(child);
            }
        }
    }
    Ok(matches)
}

/// Whether it is a link to a folder that is on the way to it.
fn leads_back(path: &Path) -> bool {
    let is_same =
        |outer: &Path| same_file::is_same_file(Path::new(".").join(outer), path).unwrap_or(false);
    path.is_symlink() && path.ancestors().skip(1).any(is_same)
}

/// There are none unless it is a folder. The empty path is the current one.
fn children_of(path: &Path) -> io::Result<Vec<PathBuf>> {
    let folder = Path::new(".").join(path);
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let unreadable = |cause| io::Error::other(format!("{}: {cause}", path.display()));
    let entries = folder.read_dir().map_err(unreadable)?;
    entries
        .map(|entry| Ok(path.join(entry?.file_name())))
        .collect()
}

fn keys_matching(pattern: &Url) -> io::Result<Vec<Address>> {
    let text = pattern.key().trim_end_matches('/');
    let Some(first_wildcard) = text.find(WILDCARDS) else {
        return Ok(Vec::new());
    };
    let Some(glob) = pattern_of(text) else {
        return Ok(Vec::new());
    };
    if pattern.service == Service::Command {
        return Ok(driver_matches_of(pattern)?
            .into_iter()
            .map(Address::from)
            .collect());
    }
    let mut prefix = text[..first_wildcard].to_owned();
    let folder_length = prefix.rfind('/').map_or(0, |slash| slash + 1);
    // A listing of Azure leaves out the key that is all of its prefix.
    if prefix.len() > folder_length {
        prefix.pop();
    }
    let is_match = |path: &str| {
        let is_of_right_kind = path.ends_with('/') || !pattern.is_prefix();
        is_of_right_kind && glob.matches_with(path.trim_end_matches('/'), WITHIN_NAMES)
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
    Ok(urls.into_iter().map(Address::from).collect())
}

/// The words that `{a,b}` and `{01..12}` make of `text`, in order.
fn expand_braces(text: &str, rules: GlobRules) -> io::Result<Vec<String>> {
    let mut words = Vec::new();
    let mut pending = vec![text.to_owned()];
    while let Some(word) = pending.pop() {
        let mut opening_braces = word.match_indices('{').map(|(start, _)| start);
        match opening_braces.find_map(|start| Some((start, choices_in(&word[start + 1..], rules)?)))
        {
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
fn choices_in(text: &str, rules: GlobRules) -> Option<(Vec<String>, &str)> {
    // `[{]` is an escaped brace.
    if text.starts_with(']') {
        return None;
    }
    let mut choices = vec![String::new()];
    let mut depth = 0;
    for (index, c) in text.char_indices() {
        match c {
            '}' if depth == 0 => {
                if let [only] = &choices[..] {
                    choices = numbers_in(only)
                        .or_else(|| rules.are_of_spark().then(|| vec![only.clone()]))?;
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
