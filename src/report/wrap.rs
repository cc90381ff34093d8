//! Breaks a message between its words, where a terminal would break it within one.

use console::measure_text_width;

/// What the lines after the first start with.
const INDENT: &str = "  ";

/// A word that is wider than `width` stays whole.
pub(super) fn wrap(text: &str, width: usize) -> String {
    let mut wrapped = String::new();
    let mut used = 0;
    for word in words(text) {
        let word_width = measure_text_width(word);
        if used + 1 + word_width > width && !wrapped.is_empty() {
            wrapped.push('\n');
            wrapped.push_str(INDENT);
            used = INDENT.len();
        } else if !wrapped.is_empty() {
            wrapped.push(' ');
            used += 1;
        }
        wrapped.push_str(word);
        used += word_width;
    }
    wrapped
}

/// A quoted value or command is one word, so that it can be copied.
fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut rest = text;
    loop {
        let search_start = quoted_length(rest).unwrap_or(0);
        let Some(offset) = rest[search_start..].find(' ') else {
            words.push(rest);
            return words;
        };
        let blank = search_start + offset;
        words.push(&rest[..blank]);
        rest = &rest[blank + 1..];
    }
}

/// If `text` starts with a quote, the number of bytes before the one that closes it.
fn quoted_length(text: &str) -> Option<usize> {
    let quote = text.chars().next().filter(|c| matches!(c, '\'' | '`'))?;
    Some(1 + text[1..].find(quote)?)
}

#[cfg(test)]
mod tests {
    use super::wrap;

    #[test]
    fn lines_are_filled_to_the_width() {
        assert_eq!(wrap("one two three four", 9), "one two\n  three\n  four");
        assert_eq!(wrap("one two", 7), "one two");
        assert_eq!(wrap("東京 東京", 8), "東京\n  東京");
    }

    #[test]
    fn color_takes_no_room() {
        let text = "\x1b[36mnote:\x1b[0m one";
        assert_eq!(wrap(text, 9), text);
    }

    #[test]
    fn long_words_and_quotes_stay_whole() {
        assert_eq!(wrap("a/long/path b", 4), "a/long/path\n  b");
        assert_eq!(
            wrap("run `hllc man`, 'a  b'", 6),
            "run\n  `hllc man`,\n  'a  b'"
        );
        assert_eq!(wrap("it's 'open a", 6), "it's\n  'open\n  a");
    }
}
