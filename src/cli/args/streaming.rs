//! The flag by which a plan and its shards read what hllc has no client for.

use crate::storage;

#[derive(clap::Args)]
#[command(next_help_heading = "Shards")]
pub(crate) struct StreamArgs {
    /// Read each URL by this command, such as 'hdfs dfs -cat', which gets it as a last word
    ///
    /// It is run without a shell. A plan does not hold it, so give it to each shard too.
    #[arg(long, hide_short_help = true, value_name = "COMMAND", value_parser = Words::parse)]
    stream_command: Option<Words>,
}

/// There is at least one.
#[derive(Clone)]
struct Words(Vec<String>);

impl Words {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let words = shlex::split(text).filter(|words| !words.is_empty());
        words
            .map(Self)
            .ok_or("expected a command, with its quotes closed")
    }
}

impl StreamArgs {
    /// Call it before any URL is looked at.
    pub(crate) fn apply(&self) {
        if let Some(Words(words)) = &self.stream_command {
            storage::stream_through(words.clone());
        }
    }
}
