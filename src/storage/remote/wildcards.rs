//! Expands the wildcards in a key, as a shell does those in a path.

use std::io;

use globset::GlobBuilder;

use super::listing::keys_under;
use crate::storage::url::Url;

/// The objects and the prefixes that `pattern` matches, in order. There are none if it is no glob.
pub(in crate::storage) fn matches_of(pattern: &Url) -> io::Result<Vec<Url>> {
    let text = pattern.key().trim_end_matches('/');
    let Some(first_wildcard) = text.find(['*', '?', '[', '{']) else {
        return Ok(Vec::new());
    };
    let mut builder = GlobBuilder::new(text);
    // A key may hold a lone bracket.
    let Ok(glob) = builder
        .literal_separator(true)
        .backslash_escape(true)
        .build()
    else {
        return Ok(Vec::new());
    };
    let matcher = glob.compile_matcher();
    let mut prefix = text[..first_wildcard].to_owned();
    let folder_length = prefix.rfind('/').map_or(0, |slash| slash + 1);
    // A listing of Azure leaves out the key that is all of its prefix.
    if prefix.len() > folder_length {
        prefix.pop();
    }
    let names_dot_files = has_dot_name(&text[folder_length..]);
    let is_match = |path: &str| {
        let is_of_right_kind = path.ends_with('/') || !pattern.is_prefix();
        let is_visible = names_dot_files || !has_dot_name(&path[folder_length..]);
        is_of_right_kind && is_visible && matcher.is_match(path.trim_end_matches('/'))
    };

    let mut matches: Vec<Url> = Vec::new();
    for key in keys_under(&pattern.with_key(&prefix))? {
        let folder_ends = key.match_indices('/').map(|(slash, _)| slash + 1);
        let ends = folder_ends
            .filter(|&end| end > folder_length)
            .chain([key.len()]);
        let found = ends.map(|end| &key[..end]).find(|path| is_match(path));
        if found != matches.last().map(Url::key) {
            matches.extend(found.map(|path| pattern.with_key(path)));
        }
    }
    Ok(matches)
}

fn has_dot_name(path: &str) -> bool {
    path.split('/').any(|name| name.starts_with('.'))
}
