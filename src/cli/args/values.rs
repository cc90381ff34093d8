//! Parsers for the values of flags.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;

use crate::query::ValueType;
use crate::sketch::{PRECISIONS, precision_for_error};
use crate::store::interop::System;

pub(in crate::cli) const SYSTEMS: &[(&str, System)] = &[
    ("postgres", System::Postgres),
    ("redis", System::Redis),
    ("starrocks", System::StarRocks),
    ("doris", System::Doris),
    ("datasketches", System::DataSketches),
];

pub(in crate::cli) const VALUE_TYPES: &[(&str, ValueType)] = &[
    ("text", ValueType::Text),
    ("int2", ValueType::Int2),
    ("int4", ValueType::Int4),
    ("int8", ValueType::Int8),
    ("uuid", ValueType::Uuid),
];

/// Picks a value by its name, so that the types outside `cli` need not know of clap.
pub(in crate::cli) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let value_of =
        |name: String| choices.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or("unknown");
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(value_of)
}

pub(in crate::cli) fn precision(text: &str) -> Result<u8, String> {
    let range = || format!("expected {} to {}", PRECISIONS.start(), PRECISIONS.end());
    text.parse().ok().filter(|precision| PRECISIONS.contains(precision)).ok_or_else(range)
}

/// The precision that a relative standard error asks for.
pub(super) fn error_as_precision(text: &str) -> Result<u8, String> {
    let (number, scale) = text.strip_suffix('%').map_or((text, 1.0), |number| (number.trim_end(), 100.0));
    let error = number.parse::<f64>().ok().map(|number| number / scale).filter(|error| *error > 0.0 && *error < 1.0);
    precision_for_error(error.ok_or("expected a fraction such as 0.005, or a percentage such as 0.5%")?)
        .ok_or_else(|| "the lowest error is 0.072%; --exact has none".to_owned())
}

pub(super) fn window(text: &str) -> Result<u64, &'static str> {
    text.parse().ok().filter(|&buckets| buckets > 0).ok_or("expected a number of buckets, such as 7 with --by ts:day")
}

/// `64M`, `1.5GiB` or a number of bytes. Every unit is a power of 1024.
pub(super) fn size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let unit = unit.to_ascii_lowercase();
    let power =
        ["", "k", "m", "g", "t"].iter().position(|prefix| matches!(unit.strip_prefix(prefix), Some("" | "b" | "ib")));
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024f64.powi(power as i32));
    bytes
        .filter(|bytes| *bytes >= 1.0)
        .map(|bytes| bytes as usize)
        .ok_or_else(|| "expected a size such as 512K, 64M or 2G".to_owned())
}

/// Offsets within a record are 32 bits wide, and so are those in a set of exact values.
pub(super) fn record_size(text: &str) -> Result<usize, String> {
    Some(size(text)?).filter(|&bytes| bytes <= 1 << 30).ok_or_else(|| "the highest limit is 1G".to_owned())
}

#[derive(Clone)]
pub(super) struct Delimiter(pub(super) Vec<u8>);

pub(super) fn delimiter(text: &str) -> Result<Delimiter, String> {
    let bytes = match text {
        "tab" | "TAB" => b"\t".to_vec(),
        _ => match text.strip_prefix("\\x").map(hex::decode) {
            Some(Ok(bytes)) => bytes,
            _ => text.replace("\\t", "\t").into_bytes(),
        },
    };
    if bytes.is_empty() || bytes.iter().any(|byte| b"\r\n".contains(byte)) {
        return Err("a delimiter cannot be empty or hold a line end".to_owned());
    }
    Ok(Delimiter(bytes))
}

pub(super) fn mark(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        [mark] if mark.is_ascii_graphic() => Ok(*mark),
        _ => Err("expected one ASCII character".to_owned()),
    }
}

pub(super) fn encoding(label: &str) -> Result<&'static Encoding, String> {
    let label = match label.to_ascii_lowercase().replace('_', "-").as_str() {
        "latin-1" => "latin1".to_owned(),
        "cp932" => "shift_jis".to_owned(),
        "cp936" => "gbk".to_owned(),
        "cp949" => "euc-kr".to_owned(),
        "cp950" => "big5".to_owned(),
        "utf16" | "utf16le" | "utf-16-le" => "utf-16le".to_owned(),
        "utf16be" | "utf-16-be" => "utf-16be".to_owned(),
        "utf-8-sig" => "utf-8".to_owned(),
        "mac-roman" | "macroman" => "macintosh".to_owned(),
        _ => label.to_owned(),
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "expected a name such as utf-8, utf-16le, windows-1252, shift_jis or gbk".to_owned())
}

pub(super) fn pattern(text: &str) -> Result<regex::bytes::Regex, String> {
    let regex = regex::bytes::Regex::new(text).map_err(|cause| cause.to_string())?;
    if regex.captures_len() < 2 {
        return Err("it needs a group for each column, such as (?<ip>\\S+)".to_owned());
    }
    Ok(regex)
}
