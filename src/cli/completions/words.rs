//! Splits and quotes words as a shell does, with no expansion of any kind.

/// The words of a command line that may be cut short, and the quote that is open at its end.
///
/// There is always a last word, the one being typed, even if it is still empty.
pub(super) fn split(line: &str) -> (Vec<String>, Option<char>) {
    let (mut words, mut word, mut has_word, mut quote) = (Vec::new(), String::new(), false, None);
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        match (quote, c) {
            (None, ' ' | '\t' | '\n') => {
                words.extend(std::mem::take(&mut has_word).then(|| std::mem::take(&mut word)));
                continue;
            }
            (None, '\'' | '"') => quote = Some(c),
            (Some(open), _) if open == c => quote = None,
            (None, '\\') => word.extend(chars.next()),
            (Some('"'), '\\') => word.push(chars.next_if(|next| "$`\"\\".contains(*next)).unwrap_or(c)),
            _ => word.push(c),
        }
        has_word = true;
    }
    words.push(word);
    (words, quote)
}

/// What bash must put in place of `replaced`, the end of `line`, for the last word to become `candidate`.
///
/// Bash inserts it as it is, so this is where a name like `$(reboot)` is made harmless.
pub(super) fn for_bash(line: &str, replaced: &str, candidate: &str) -> Option<String> {
    let (kept, quote) = split(line.strip_suffix(replaced)?);
    let mut text = String::new();
    for c in candidate.strip_prefix(kept.last()?)?.chars() {
        match (quote, c) {
            (Some('\''), '\'') => text.push_str(r"'\''"),
            (Some('"'), '!') => text.push_str(r#""\!""#),
            (Some('"'), '$' | '`' | '"' | '\\') => text.extend(['\\', c]),
            (None, _) if !c.is_alphanumeric() && !"_-.,:=/+@%".contains(c) => text.extend(['\\', c]),
            _ => text.push(c),
        }
    }
    Some(text)
}
