//! `hllc inspect`.

use std::path::PathBuf;

use serde_json::json;

use super::args::{GlobalArgs, one_of};
use crate::error::{Result, printable};
use crate::query::Unit;
use crate::report;
use crate::store::{Group, Reader};

/// Check a sketch file, and say what is in it
#[derive(clap::Args)]
#[command(before_help = "Example:\n  hllc inspect visits.hll")]
pub(super) struct Inspect {
    /// The sketch file; - is standard input
    #[arg(value_name = "IN", value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,

    /// text or json
    #[arg(long = "format", value_name = "FORMAT", default_value = "text", value_parser = one_of(&[("text", false), ("json", true)]))]
    #[arg(action = clap::ArgAction::Set, hide_possible_values = true)]
    is_json: bool,
}

impl Inspect {
    pub(super) fn run(self, global: &GlobalArgs) -> Result<()> {
        let mut reader = Reader::open(&global.start(vec![self.file])?.list[0])?;
        let mut group = Group::default();
        while reader.read_group(&mut group)? {}

        let (schema, size) = (&reader.schema, reader.position());
        let (shape, flags) = (schema.shape, schema.folding.flags());
        if self.is_json {
            let keys: Vec<_> =
                schema.keys.iter().map(|key| json!({"name": key.name, "unit": key.unit.map(Unit::name)})).collect();
            let facts = json!({
                "version": reader.version,
                "hash": shape.hash.name(),
                "seed": shape.hash.seed(),
                "value_type": schema.value_type.name(),
                "precision": shape.precision,
                "normalising": flags,
                "columns": schema.columns,
                "keys": keys,
                "zone": schema.has_time_key().then_some(&schema.zone),
                "groups": reader.groups,
                "size": size,
            });
            return report::print_bytes(&[report::without_controls(&facts.to_string()) + "\n"]);
        }
        let listed = |items: Vec<String>| if items.is_empty() { "none".to_owned() } else { items.join(", ") };
        let facts = [
            ("version", reader.version.to_string()),
            ("hash", format!("{} (seed {})", shape.hash.name(), shape.hash.seed())),
            ("value type", schema.value_type.name().to_owned()),
            ("precision", format!("{} (standard error {:.2}%)", shape.precision, 100.0 * shape.standard_error())),
            ("normalising", listed(flags.into_iter().map(str::to_owned).collect())),
            ("columns", listed(schema.columns.clone())),
            ("keys", listed(schema.keys.iter().map(ToString::to_string).collect())),
            ("zone", listed(schema.has_time_key().then(|| schema.zone.clone()).into_iter().collect())),
            ("groups", reader.groups.to_string()),
            ("size", format!("{size} bytes")),
        ];
        report::print_bytes(
            &facts.map(|(name, fact)| format!("{:<13}{}\n", format!("{name}:"), printable(fact.as_bytes()))),
        )
    }
}
