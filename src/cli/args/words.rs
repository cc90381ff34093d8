//! The flags of a query as words that can be stored, and back.

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::job::{MachineFlags, QueryArgs};
use crate::track::flag_of;

fn definition() -> Command {
    let command = Command::new("hllc")
        .no_binary_name(true)
        .disable_help_flag(true);
    QueryArgs::augment_args(command)
}

/// Those that are given in `matches`, in their order, each as one word such as `--col=user`.
pub(crate) fn query_words(matches: &ArgMatches) -> Vec<String> {
    let mut placed = Vec::new();
    for flag in definition().get_arguments() {
        let id = flag.get_id().as_str();
        if matches.value_source(id) != Some(ValueSource::CommandLine) {
            continue;
        }
        let Some(name) = flag.get_long() else {
            continue;
        };
        let places = matches.indices_of(id).into_iter().flatten();
        for (place, value) in places.zip(matches.get_raw(id).into_iter().flatten()) {
            let word = if flag.get_action().takes_values() {
                format!("--{name}={}", value.display())
            } else {
                format!("--{name}")
            };
            placed.push((place, word));
        }
    }
    placed.sort();
    placed.into_iter().map(|(_, word)| word).collect()
}

/// Those of the [`query_words`] that bear on the result.
pub(crate) fn result_words(matches: &ArgMatches) -> Vec<String> {
    let mut words = query_words(matches);
    words.retain(|word| !MachineFlags::NAMES.contains(&flag_of(word)));
    words
}

/// Any other flag is an error, so stored words cannot make hllc write a file or run a command.
pub(crate) fn query_of_words(words: &[String]) -> Result<QueryArgs, String> {
    let matches = definition().try_get_matches_from(words);
    let query = matches.and_then(|matches| QueryArgs::from_arg_matches(&matches));
    query.map_err(|error| {
        let message = error.to_string();
        let first_line = message.lines().next().unwrap_or_default();
        first_line.trim_start_matches("error: ").to_owned()
    })
}

#[cfg(test)]
mod tests {
    use super::query_of_words;

    #[test]
    fn stored_words_can_only_be_those_of_a_query() {
        assert!(query_of_words(&["--col=a".to_owned()]).is_ok());
        for word in ["--stream-command=sh", "--output=a", "a.csv"] {
            assert!(query_of_words(&[word.to_owned()]).is_err(), "{word}");
        }
    }
}
