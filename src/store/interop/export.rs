//! Groups become a table of sketches, a stream of Redis commands, or one sketch's bytes.

use rayon::prelude::*;

use super::{PostgresOptions, System, redis};
use crate::engine::{Groups, Schema};
use crate::error::{Error, Result, printable, shell_word};

pub(super) const SKETCH_FIELD: &str = "sketch";
pub(super) const COLUMN_FIELD: &str = "column";
pub(super) const DEFAULT_KEY_PREFIX: &str = "hllc:";

pub(crate) struct ExportOptions {
    pub(crate) system: System,
    pub(crate) raw: bool,
    pub(crate) header: bool,
    pub(crate) postgres: PostgresOptions,
    pub(crate) key_prefix: Option<Vec<u8>>,
    /// Redis keys that exist are added to instead of replaced.
    pub(crate) merge: bool,
    /// The table goes to a terminal.
    pub(crate) escapes_controls: bool,
}

/// The output in pieces. All of it is made before any is written, so a failure leaves nothing half loaded.
pub(crate) fn export(name: &str, groups: &Groups, options: &ExportOptions) -> Result<Vec<Vec<u8>>> {
    let (schema, system) = (&groups.schema, options.system);
    let width = schema.columns.len();
    if schema.shape.hash != system.hash() {
        return Err(Error::at(name, wrong_hash(schema, system)));
    }
    let encode = |at: usize| {
        let encoded = system.encode(&groups.tallies(at / width)[at % width].sketch, &options.postgres);
        encoded.map_err(|cause| Error::at(name, format!("cannot be exported to {}: {cause}", system.name())))
    };
    let count = groups.len() * width;
    if options.raw {
        if count != 1 {
            return Err(Error::at(
                name,
                format!(
                    "--raw writes one sketch, not {count}; pick one with --where and --col, or join all with --total"
                ),
            ));
        }
        return Ok(vec![encode(0)?]);
    }

    let row = |at: usize| {
        let column = schema.columns[at % width].as_bytes();
        let mut fields: Vec<_> = groups.members(at / width).chain((width > 1).then_some(column)).collect();
        if system == System::Redis {
            // A single sketch takes the prefix for its whole key, or else its column's name.
            fields.extend((fields.is_empty() && options.key_prefix.is_none()).then_some(column));
            let key = redis::join_key(options.key_prefix.as_deref().unwrap_or(DEFAULT_KEY_PREFIX.as_bytes()), &fields);
            return Ok(redis_commands(&key, &encode(at)?, options.merge));
        }
        let text = system.spell(&encode(at)?);
        fields.push(text.as_bytes());
        csv_line(&fields, options)
    };
    let mut pieces = Vec::with_capacity(count + 1);
    if options.header && system != System::Redis {
        let mut names = schema.key_names();
        names.extend((width > 1).then_some(COLUMN_FIELD).into_iter().chain([SKETCH_FIELD]).map(str::to_owned));
        pieces.push(csv_line(&names, options)?);
    }
    pieces.extend((0..count).into_par_iter().map(row).collect::<Result<Vec<_>>>()?);
    Ok(pieces)
}

fn csv_line(fields: &[impl AsRef<[u8]>], options: &ExportOptions) -> Result<Vec<u8>> {
    let shown = |field: &[u8]| if options.escapes_controls { printable(field).into_bytes() } else { field.to_vec() };
    let fields = fields.iter().map(|field| shown(field.as_ref()));
    let mut line = Vec::new();
    csv::Writer::from_writer(&mut line).write_record(fields).map_err(|cause| Error::input(cause.to_string()))?;
    Ok(line)
}

fn redis_commands(key: &[u8], sketch: &[u8], merge: bool) -> Vec<u8> {
    let mut out = Vec::new();
    if merge {
        // PFMERGE takes keys only. The transaction keeps other clients from ever seeing the extra one.
        let extra = [key, b":hllc-incoming"].concat();
        let commands: [&[&[u8]]; 5] =
            [&[b"MULTI"], &[b"SET", &extra, sketch], &[b"PFMERGE", key, &extra], &[b"DEL", &extra], &[b"EXEC"]];
        commands.iter().for_each(|command| redis::push_command(command, &mut out));
    } else {
        redis::push_command(&[b"SET", key, sketch], &mut out);
    }
    out
}

fn wrong_hash(schema: &Schema, system: System) -> String {
    let mut flags = vec![format!("--hash {}", system.name())];
    flags
        .extend(schema.columns.iter().filter(|name| *name != "line").map(|name| format!("--col {}", shell_word(name))));
    flags.extend(schema.keys.iter().map(|key| format!("--by {}", shell_word(&key.to_string()))));
    flags.extend((!matches!(schema.zone.as_str(), "" | "UTC")).then(|| format!("--tz={}", shell_word(&schema.zone))));
    flags.extend(schema.folding.flags().into_iter().map(str::to_owned));
    format!(
        "was made with the {} hash, so {} would count its values twice in a union; sketch the data again: hllc sketch FILE {} -o OUT",
        schema.shape.hash.name(),
        system.name(),
        flags.join(" ")
    )
}
