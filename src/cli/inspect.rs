//! `hllc inspect`.

use std::path::PathBuf;

use serde_json::json;

use super::args::one_of;
use crate::base::error::{Result, printable};
use crate::commands::{self, Context, Inspection};
use crate::report;
use crate::store::Packing;
use crate::time::Unit;
use crate::track::Manifest;

/// Check a sketch file, and say what is in it
#[derive(clap::Args)]
#[command(before_help = "Example:\n  hllc inspect visits.hll")]
pub(super) struct InspectCommand {
    /// The sketch file; - is standard input
    #[arg(value_name = "IN", value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,

    /// text or json
    #[arg(
        long = "format",
        value_name = "FORMAT",
        default_value = "text",
        hide_possible_values = true
    )]
    #[arg(value_parser = one_of(&[("text", FactsFormat::Text), ("json", FactsFormat::Json)]))]
    style: FactsFormat,
}

/// How the facts are printed.
#[derive(Clone, Copy)]
enum FactsFormat {
    Text,
    Json,
}

impl InspectCommand {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let file = commands::inspect(context, self.file)?;
        let text = match self.style {
            FactsFormat::Text => as_text(&file),
            FactsFormat::Json => as_json(&file),
        };
        report::print_bytes(&[text])
    }
}

fn as_json(file: &Inspection) -> String {
    let schema = &file.schema;
    let keys: Vec<_> = schema
        .keys
        .iter()
        .map(|key| json!({"name": key.name, "unit": key.unit().as_ref().map(Unit::to_string)}))
        .collect();
    let mut facts = json!({
        "version": file.version,
        "hash": schema.params.hash.name(),
        "seed": schema.params.hash.seed(),
        "value_type": schema.value_type.name(),
        "precision": schema.params.precision,
        "normalising": schema.folding.flags(),
        "columns": schema.columns,
        "keys": keys,
        "zone": (!schema.zone.is_empty()).then_some(&schema.zone),
        "groups": file.groups,
        "size": file.bytes,
    });
    if file.features.packing == Packing::Compact {
        facts["compact"] = true.into();
    }
    if let Some(manifest) = &file.manifest {
        facts["recipe"] = json!(manifest.recipe);
        facts["files"] = manifest.files.len().into();
        facts["tables"] = json!(manifest.tables);
    }
    report::without_controls(&facts.to_string()) + "\n"
}

fn as_text(file: &Inspection) -> String {
    let schema = &file.schema;
    let params = schema.params;
    let mut facts = vec![
        ("version:", file.version.to_string()),
        (
            "hash:",
            format!("{} (seed {})", params.hash.name(), params.hash.seed()),
        ),
        ("value type:", schema.value_type.name().to_owned()),
        (
            "precision:",
            format!(
                "{} (standard error {:.2}%)",
                params.precision,
                100.0 * params.standard_error()
            ),
        ),
        ("normalising:", listed(&schema.folding.flags())),
        ("columns:", listed(&schema.columns)),
        ("keys:", listed(&schema.keys)),
        (
            "zone:",
            if schema.zone.is_empty() {
                NONE.to_owned()
            } else {
                schema.zone.clone()
            },
        ),
        ("groups:", file.groups.to_string()),
        ("size:", format!("{} bytes", file.bytes)),
    ];
    if file.features.packing == Packing::Compact {
        facts.push(("compact:", "yes".to_owned()));
    }
    if let Some(manifest) = &file.manifest {
        facts.extend(facts_of(manifest));
    }
    let line_of =
        |(name, fact): (&str, String)| format!("{name:<13}{}\n", printable(fact.as_bytes()));
    facts.into_iter().map(line_of).collect()
}

fn facts_of(manifest: &Manifest) -> Vec<(&'static str, String)> {
    let recipe = &manifest.recipe;
    let mut flags = recipe.describe_flags();
    if let Some(count) = recipe.keep {
        flags += &format!(" --keep {count}");
    }
    if recipe.anonymous {
        flags += " --anonymous";
    }
    let mut facts = vec![
        ("inputs:", recipe.describe_inputs()),
        ("flags:", flags),
        ("folder:", recipe.folder.to_address().name()),
        ("files:", manifest.files.len().to_string()),
    ];
    for table in &manifest.tables {
        let mut fact = format!(
            "{}, version {}",
            table.root.to_address().name(),
            table.version
        );
        if table.has_deleted_rows {
            fact += "; rows that it has deleted are still counted";
        }
        facts.push(("table:", fact));
    }
    facts
}

const NONE: &str = "none";

fn listed(items: &[impl ToString]) -> String {
    if items.is_empty() {
        return NONE.to_owned();
    }
    items
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(", ")
}
