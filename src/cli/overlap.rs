//! `hllc overlap`.

use std::path::PathBuf;

use clap::ArgMatches;
use clap::parser::ValueSource;

use super::args::{FormatArgs, QueryArgs, one_of};
use crate::base::error::{Error, Result};
use crate::commands::{self, Context, OverlapRequest};
use crate::exec::Mode;
use crate::plan::{Condition, Scope, Side};
use crate::report::Sheet;
use crate::rollup::{Overlaps, Region};

const EXAMPLES: &str = "\
Examples:
  hllc overlap orders.csv users.parquet -c user_id --col-b id --list only_a
  hllc overlap events.csv -c user_id --where-a event=cart --where-b event=buy";

const REGIONS: &[(&str, Region)] = &[
    ("only_a", Region::Only(Side::A)),
    ("only_b", Region::Only(Side::B)),
    ("both", Region::Both),
];

/// The flags of `count` that mean something for a sketch file too.
const FLAGS_FOR_SKETCHES: &[&str] = &[
    "col",
    "all-cols",
    "by",
    "where",
    "or",
    "week-start",
    "memory",
];

/// Count what two files, or two parts of one, share
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
#[command(mut_arg("by", |flag| flag.help("Compare within groups, by keys that both sides have")))]
pub(super) struct OverlapCommand {
    /// The first side: data, a folder or a sketch file; - is standard input
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    a: PathBuf,

    /// The second side; without it, both come from A in one pass
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    b: Option<PathBuf>,

    #[command(flatten)]
    query: QueryArgs,

    /// The second side's column, if it is not that of --col
    #[arg(long, help_heading = "What to count", value_name = "COL")]
    col_b: Vec<String>,

    /// Like --where, for the first side only; also --where-b
    #[arg(long, help_heading = "What to count", value_name = "EXPR")]
    where_a: Vec<Condition>,

    /// Like --where, for the second side only
    #[arg(
        long,
        hide_short_help = true,
        help_heading = "What to count",
        value_name = "EXPR"
    )]
    where_b: Vec<Condition>,

    /// The true counts, if both sides are data
    #[arg(long, help_heading = "Output")]
    exact: bool,

    /// Print the values themselves: only_a, only_b or both
    ///
    /// They are sorted. It is exact, so both sides must be data.
    #[arg(
        long,
        help_heading = "Output",
        value_name = "WHICH",
        conflicts_with = "bounds"
    )]
    #[arg(value_parser = one_of(REGIONS), hide_possible_values = true)]
    list: Option<Region>,

    #[command(flatten)]
    format: FormatArgs,
}

impl OverlapCommand {
    /// `matches` are those that it was made from.
    pub(super) fn run(mut self, matches: &ArgMatches, context: &Context) -> Result<()> {
        let messages = &context.messages;
        check_or(matches)?;
        for (side, conditions) in [(Side::A, self.where_a), (Side::B, self.where_b)] {
            self.query
                .add_conditions(Condition::any_of(vec![conditions], Scope::Side(side)));
        }
        let is_exact = self.exact || self.list.is_some();
        let mode = if is_exact {
            Mode::Exact
        } else {
            Mode::Estimate
        };
        let paths = [&self.a].into_iter().chain(&self.b).cloned().collect();
        let memory = self.query.memory(messages);
        let mut data = self.query.request(paths, None, mode, messages);
        if let Ok(data) = &mut data {
            data.memory = memory;
            data.are_paths_sides = true;
        }
        let request = OverlapRequest {
            a: self.a,
            b: self.b,
            selection: self.query.selection(),
            data,
            columns_b: self.col_b,
            is_exact,
            is_precision_given: self.query.has_precision(),
            flag_for_data: flag_for_data(matches),
            memory,
        };
        if request.b.is_none() && !request.tells_sides_apart() {
            return Err(Error::usage(
                "give a second file, or tell the sides apart with --where-a, --where-b or --col-b",
            ));
        }
        let checks = self.format.print.checks();
        let mut printer = self.format.print.printer(messages);
        if let Some(region) = self.list {
            checks.validate(&[])?;
            return commands::list_overlap(context, &request, region, |page| {
                printer.print(Sheet::of_list(page))
            });
        }
        checks.validate(&Overlaps::FIELDS.map(str::to_owned))?;
        commands::overlap(context, &request, |overlaps| {
            printer.print(Sheet::of_overlaps(overlaps, self.format.bounds))
        })
    }
}

/// Fails if an `--or` could be taken to belong to one side.
fn check_or(matches: &ArgMatches) -> Result<()> {
    let places_of = |id| matches.indices_of(id).into_iter().flatten();
    for or_place in places_of("or") {
        let last_before = |id| places_of(id).filter(|&place| place < or_place).max();
        if last_before("where_a").max(last_before("where_b")) > last_before("conditions") {
            return Err(Error::usage(
                "--or goes with --where, for both sides; for one side, write --col 'user where a=1 or b=2' \
                 and --col-b likewise",
            ));
        }
    }
    Ok(())
}

/// A flag that is given, and that a sketch file could not heed.
fn flag_for_data(matches: &ArgMatches) -> Option<String> {
    let flags = <QueryArgs as clap::Args>::augment_args(clap::Command::new("flags"));
    let mut given = flags
        .get_arguments()
        .filter(|flag| {
            matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine)
        })
        .filter_map(clap::Arg::get_long);
    let name = given.find(|name| !FLAGS_FOR_SKETCHES.contains(name))?;
    Some(format!("--{name}"))
}
