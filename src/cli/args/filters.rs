//! `--where` and `--or`, whose order matters.

use clap::error::ErrorKind;
use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::plan::{Condition, Scope};

/// The conditions of both flags, each with its clause.
pub(super) struct FilterArgs {
    pub(super) conditions: Vec<Condition>,
}

/// The flags as clap reads them, each apart from the other.
#[derive(Args)]
struct Flags {
    /// Keep rows by COL=V, !=, <, >=, ~REGEX, !~, 'COL in A,B'
    ///
    /// The operators are = != < <= > >= ~ !~, in and not in.
    /// Repeated means AND. =, != and in compare text. The ordering operators compare as numbers if V is
    /// a number, as times if V is a date or time (a date is its midnight), and otherwise as bytes.
    /// An empty cell fails them, and a cell of another kind fails them with a warning.
    /// 'COL in @FILE' takes a value from each line of FILE, and 'not in' is the opposite.
    ///
    /// Also: ts:month=2024-02, 'ip in 10.0.0.0/8', '{shipped}<{ordered}' for two columns, and
    /// 'tags[]=sale' for any element of a list.
    #[arg(short = 'w', long = "where", value_name = "EXPR")]
    conditions: Vec<Condition>,

    /// Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c
    #[arg(long, hide_short_help = true, value_name = "EXPR")]
    or: Vec<Condition>,
}

impl Args for FilterArgs {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}

impl FromArgMatches for FilterArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let flags = Flags::from_arg_matches(matches)?;
        let places_of = |id| Vec::from_iter(matches.indices_of(id).into_iter().flatten());
        let or_places = places_of("or");
        let mut sets = vec![Vec::new()];
        sets.extend(flags.or.into_iter().map(|first| vec![first]));
        for (condition, place) in flags.conditions.into_iter().zip(places_of("conditions")) {
            sets[or_places.partition_point(|&or_place| or_place < place)].push(condition);
        }
        if sets.len() > 1 && sets[0].is_empty() {
            let message = "--or needs a --where before it, as in -w a=1 --or b=2\n";
            return Err(clap::Error::raw(
                ErrorKind::MissingRequiredArgument,
                message,
            ));
        }
        Ok(Self {
            conditions: Condition::any_of(sets, Scope::Query),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
