//! What the name of a rotated copy says of its log.

use crate::storage::name_before_compression;

/// What stands between a log's name and the number or date of a copy, and within a date.
const SEPARATORS: [char; 3] = ['.', '-', '_'];
/// A number of so many digits is a date or a time. A shorter one may as well be a port or a worker.
const DATE_DIGITS: usize = 6;

/// Java's loggers put each copy in a zip archive.
pub(super) fn without_compression(name: &str) -> &str {
    name_before_compression(name)
        .or(name.strip_suffix(".zip"))
        .unwrap_or(name)
}

/// Each start of `name` that only a number, a date or an extension of compression follows. So `app.log.1.gz` names
/// `app.log` and `app.log.1`.
pub(super) fn logs_named_in(name: &str) -> Vec<&str> {
    let is_of_date =
        |c: char| c.is_ascii_digit() || SEPARATORS.contains(&c) || matches!(c, 'T' | 'Z' | ':');
    let plain = without_compression(name);
    let mut logs = Vec::new();
    for (at, _) in plain.match_indices(SEPARATORS) {
        let stamp = &plain[at + 1..];
        if stamp.starts_with(|c: char| c.is_ascii_digit()) && stamp.chars().all(is_of_date) {
            logs.push(&plain[..at]);
        }
    }
    if plain != name {
        logs.push(plain);
    }
    logs
}

/// What the names of all copies of a `log` have in common, if this is one: around the log's stem, each number is `#`
/// and each date `##`. A name without that stem has nothing in common with others.
pub(super) fn shape_of(copy: &str, log: &str) -> String {
    let copy = without_compression(copy);
    let stem = log.rsplit_once('.').map_or(log, |(stem, _)| stem);
    match copy.split_once(stem) {
        Some((before, after)) => [&without_numbers(before), stem, &without_numbers(after)].concat(),
        None => copy.to_owned(),
    }
}

fn without_numbers(text: &str) -> String {
    let mut shape = String::new();
    let characters: Vec<_> = text.chars().collect();
    for run in characters.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        match run[0] {
            '0'..='9' if run.len() >= DATE_DIGITS => shape.push_str("##"),
            '0'..='9' => shape.push('#'),
            other => shape.push(other),
        }
    }
    shape
}

#[cfg(test)]
mod tests {
    use super::{logs_named_in, shape_of};

    #[test]
    fn the_copies_of_the_usual_rotators_name_their_log() {
        for name in [
            "app.log.1",
            "app.log.2.gz",
            "app.log.gz",
            "app.log.1.zip",
            "app.log-20240131",
            "app.log.2024-01-31_23.zst",
        ] {
            assert!(logs_named_in(name).contains(&"app.log"), "{name}");
        }
    }

    #[test]
    fn other_files_do_not() {
        for name in [
            "app.log",
            "app.log.hll",
            "app.log.md5",
            "app-2.log",
            "myapp.log.1",
        ] {
            assert!(!logs_named_in(name).contains(&"app.log"), "{name}");
        }
    }

    #[test]
    fn copies_have_one_shape_and_their_neighbours_another() {
        let shape = |name| shape_of(name, "web1.log");
        assert_eq!(shape("web1-20240131.log"), shape("web1-20240201.log.gz"));
        assert_ne!(shape("web1-20240131.log"), shape("web1-8081.log"));
        assert_ne!(shape("web1-20240131.log"), shape("web2-20240131.log"));
        assert_ne!(shape("web1-20240131.log"), shape("web10-20240131.log"));
    }
}
