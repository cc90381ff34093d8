//! Groups become a table of sketches, a stream of Redis commands, or one sketch's bytes.

use csv::QuoteStyle;
use rayon::prelude::*;

use super::postgres::PostgresOptions;
use super::redis_commands;
use super::system::System;
use crate::base::error::{Error, Result, printable, quoted, shell_word};
use crate::base::tuple;
use crate::exec::{Groups, Schema};
use crate::rollup::{KeyOrder, SortedGroups};

/// The name of the field that holds the sketches.
pub(super) const SKETCH_FIELD: &str = "sketch";
/// The name of the field that says which column a sketch counts, if there are several.
pub(super) const COLUMN_FIELD: &str = "column";
pub(super) const DEFAULT_KEY_PREFIX: &[u8] = b"hllc:";

/// What to write, and for which system.
pub(crate) struct ExportOptions {
    pub(crate) system: System,
    /// The output is the bytes of one sketch.
    pub(crate) raw: bool,
    /// A table starts with the names of its fields.
    pub(crate) header: bool,
    pub(crate) postgres: PostgresOptions,
    /// What Redis keys start with, if not the default.
    pub(crate) key_prefix: Option<Vec<u8>>,
    /// Redis keys that exist are added to instead of replaced.
    pub(crate) merge: bool,
    /// Control characters in a table are escaped, because it goes to a terminal.
    pub(crate) escapes_controls: bool,
}

/// The output, in pieces. All of it is made before any is written, so that a failure leaves nothing
/// half loaded. `name` is what messages call the groups.
pub(crate) fn export(name: &str, groups: &Groups, options: &ExportOptions) -> Result<Vec<Vec<u8>>> {
    let schema = &groups.schema;
    if schema.params.hash != options.system.hash() {
        return Err(Error::at(name, wrong_hash(schema, options.system)));
    }
    let exporter = Exporter {
        name,
        groups,
        sorted: SortedGroups::new(groups, KeyOrder::Natural),
        options,
    };
    if options.raw {
        return Ok(vec![exporter.only_sketch()?]);
    }
    if options.system == System::Redis {
        return exporter.map_sketches(|id| exporter.redis_command(id));
    }
    let mut lines = Vec::new();
    if options.header {
        lines.push(exporter.table_header()?);
    }
    lines.extend(exporter.map_sketches(|id| exporter.table_row(id))?);
    Ok(lines)
}

/// Makes the pieces of one export.
struct Exporter<'a> {
    name: &'a str,
    groups: &'a Groups,
    sorted: SortedGroups<'a>,
    options: &'a ExportOptions,
}

/// Which sketch: that of the group at a position, in one column.
#[derive(Clone, Copy, Default)]
struct SketchId {
    position: usize,
    column: usize,
}

impl Exporter<'_> {
    /// Makes a piece for each sketch on all threads, and returns the pieces in order.
    fn map_sketches(
        &self,
        make_piece: impl Fn(SketchId) -> Result<Vec<u8>> + Sync,
    ) -> Result<Vec<Vec<u8>>> {
        let columns = self.groups.columns();
        let id_at = |number: usize| SketchId {
            position: number / columns,
            column: number % columns,
        };
        (0..self.groups.count_len())
            .into_par_iter()
            .map(|number| make_piece(id_at(number)))
            .collect()
    }

    /// The bytes that the system stores for one sketch.
    fn encode(&self, id: SketchId) -> Result<Vec<u8>> {
        let system = self.options.system;
        let sketch = self.sorted.sketch(id.position, id.column).to_sketch();
        match system.encode(&sketch, &self.options.postgres) {
            Ok(bytes) => Ok(bytes),
            Err(cause) => {
                let message = format!("cannot be exported to {}: {cause}", system.name());
                Err(Error::at(self.name, message))
            }
        }
    }

    /// The output of `--raw`.
    fn only_sketch(&self) -> Result<Vec<u8>> {
        let count = self.groups.count_len();
        if count != 1 {
            let message = format!(
                "--raw writes one sketch, not {count}; pick one with --where and --col, or join \
                 all with --total"
            );
            return Err(Error::at(self.name, message));
        }
        self.encode(SketchId::default())
    }

    fn column_name(&self, id: SketchId) -> &[u8] {
        self.groups.schema.columns[id.column].as_bytes()
    }

    /// What tells a sketch from the others: the members of its key, and the name of its column if
    /// there are several.
    fn labels(&self, id: SketchId) -> Vec<&[u8]> {
        let key = self.sorted.key(id.position);
        let mut labels: Vec<_> = tuple::split(key, self.groups.schema.keys.len()).collect();
        if self.groups.schema.columns.len() > 1 {
            labels.push(self.column_name(id));
        }
        labels
    }

    fn redis_command(&self, id: SketchId) -> Result<Vec<u8>> {
        let given_prefix = self.options.key_prefix.as_deref();
        let mut parts = self.labels(id);
        // A lone sketch has no labels. Its key is just the prefix if one was given, and otherwise
        // the default prefix and the name of its column.
        if parts.is_empty() && given_prefix.is_none() {
            parts.push(self.column_name(id));
        }
        let key = redis_commands::join_key(given_prefix.unwrap_or(DEFAULT_KEY_PREFIX), &parts);
        let sketch = self.encode(id)?;
        if self.options.merge {
            Ok(redis_commands::merge(&key, &sketch))
        } else {
            Ok(redis_commands::set(&key, &sketch))
        }
    }

    fn table_header(&self) -> Result<Vec<u8>> {
        let schema = &self.groups.schema;
        let mut names = schema.key_names();
        let mut quoting = QuoteStyle::Necessary;
        if schema.columns.len() > 1 {
            names.push(COLUMN_FIELD.to_owned());
        } else if names.last().is_some_and(|name| name == COLUMN_FIELD) {
            // `import` would take this key for the names of the columns. Quotes around the keys,
            // but not around `sketch`, tell it otherwise, and change nothing for other readers.
            quoting = QuoteStyle::Always;
        }
        let mut line = Vec::new();
        if !names.is_empty() {
            line = self.csv_line(&names, quoting)?;
            // The line goes on, so a comma replaces its end.
            line.pop();
            line.push(b',');
        }
        line.extend_from_slice(SKETCH_FIELD.as_bytes());
        line.push(b'\n');
        Ok(line)
    }

    fn table_row(&self, id: SketchId) -> Result<Vec<u8>> {
        let sketch = self.options.system.spell(&self.encode(id)?);
        let mut fields = self.labels(id);
        fields.push(sketch.as_bytes());
        self.csv_line(&fields, QuoteStyle::Necessary)
    }

    fn csv_line(&self, fields: &[impl AsRef<[u8]>], quoting: QuoteStyle) -> Result<Vec<u8>> {
        if self.options.system == System::Postgres
            && let Some(key) = fields.iter().find(|field| would_end_copy(field.as_ref()))
        {
            let message = format!(
                "the key {} has a line of only \\. at which psql would end the COPY, and take the \
                 rest for commands; leave it out with --where",
                quoted(key)
            );
            return Err(Error::at(self.name, message));
        }
        let fields = fields.iter().map(|field| self.escape(field.as_ref()));
        let mut line = Vec::new();
        csv::WriterBuilder::new()
            .quote_style(quoting)
            .from_writer(&mut line)
            .write_record(fields)
            .map_err(|cause| Error::input(cause.to_string()))?;
        Ok(line)
    }

    fn escape(&self, field: &[u8]) -> Vec<u8> {
        if self.options.escapes_controls {
            printable(field).into_bytes()
        } else {
            field.to_vec()
        }
    }
}

/// Quotes do not hide such a line from psql. A key's first and last line have a quote on them.
fn would_end_copy(key: &[u8]) -> bool {
    let mut later_lines = key.split_inclusive(|&byte| byte == b'\n').skip(1);
    later_lines.any(|line| matches!(line, b"\\.\n" | b"\\.\r\n"))
}

/// Says why sketches with another hash than the system's are refused, and how to make them again.
fn wrong_hash(schema: &Schema, system: System) -> String {
    let mut flags = vec![format!("--hash {}", system.name())];
    for name in &schema.columns {
        // Whole lines are counted under this name, and without --col.
        if name != "line" {
            flags.push(format!("--col {}", shell_word(name)));
        }
    }
    for key in &schema.keys {
        flags.push(format!("--by {}", shell_word(&key.to_string())));
    }
    if !matches!(schema.zone.as_str(), "" | "UTC") {
        flags.push(format!("--tz={}", shell_word(&schema.zone)));
    }
    for flag in schema.folding.flags() {
        flags.push(flag.to_owned());
    }
    format!(
        "was made with the {} hash, so {} would count its values twice in a union; sketch the data \
         again: hllc sketch FILE {} -o OUT",
        schema.params.hash.name(),
        system.name(),
        flags.join(" ")
    )
}
