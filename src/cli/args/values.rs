//! Parsers for the values of flags.

use std::ops::RangeInclusive;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;

use crate::distinct::sketch::{PRECISIONS, precision_for_error};
use crate::format::detect::FORMATS;
use crate::format::text::Format;
use crate::plan::ValueType;
use crate::store::interop::System;
use crate::time::Weekday;

pub(crate) const SYSTEMS: &[(&str, System)] = &[
    ("postgres", System::Postgres),
    ("redis", System::Redis),
    ("starrocks", System::StarRocks),
    ("doris", System::Doris),
    ("datasketches", System::DataSketches),
];

pub(crate) const VALUE_TYPES: &[(&str, ValueType)] = &[
    ("text", ValueType::Text),
    ("int2", ValueType::Int2),
    ("int4", ValueType::Int4),
    ("int8", ValueType::Int8),
    ("uuid", ValueType::Uuid),
];

/// Picks a value by its name, so that the types outside `cli` need not know of clap.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(choices.iter().map(|&(name, _)| name));
    names.try_map(
        |name| match choices.iter().find(|(known, _)| *known == name) {
            Some(&(_, value)) => Ok(value),
            None => Err("unknown"),
        },
    )
}

pub(super) fn input_format() -> impl TypedValueParser<Value = &'static Format> {
    let names = FORMATS
        .iter()
        .map(|format| PossibleValue::new(format.name).help(format.help));
    PossibleValuesParser::new(names).try_map(|name| {
        FORMATS
            .iter()
            .copied()
            .find(|format| format.name == name)
            .ok_or("unknown")
    })
}

pub(super) fn weekday() -> impl TypedValueParser<Value = Weekday> {
    let days = Weekday::MONDAY.week();
    let names = days.map(|day| PossibleValue::new(day.name()).alias(day.label()));
    PossibleValuesParser::new(names)
        .try_map(|name| Weekday::from_name(name.as_bytes()).ok_or("unknown"))
}

pub(crate) fn precision(text: &str) -> Result<u8, String> {
    match text.parse() {
        Ok(precision) if PRECISIONS.contains(&precision) => Ok(precision),
        _ => Err(format!(
            "expected {} to {}",
            PRECISIONS.start(),
            PRECISIONS.end()
        )),
    }
}

/// The precision that a relative standard error asks for.
pub(super) fn error_as_precision(text: &str) -> Result<u8, &'static str> {
    let error = match text.strip_suffix('%') {
        Some(percent) => percent
            .trim_end()
            .parse()
            .map(|percent: f64| percent / 100.0),
        None => text.parse(),
    };
    match error {
        Ok(error) if error > 0.0 && error < 1.0 => {
            precision_for_error(error).ok_or("the lowest error is 0.072%; --exact has none")
        }
        _ => Err("expected a fraction such as 0.005, or a percentage such as 0.5%"),
    }
}

pub(crate) fn buckets(text: &str) -> Result<u64, &'static str> {
    match text.parse() {
        Ok(buckets @ 1..) => Ok(buckets),
        _ => Err("expected a number of buckets, such as 7 with --by ts:day"),
    }
}

/// The lengths in one `--window`. A bare `Vec` would make clap join those of all.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct WindowLengths(pub(super) Vec<u64>);

pub(super) fn window_lengths(text: &str) -> Result<WindowLengths, &'static str> {
    let mut lengths = Vec::new();
    for length in text.split(',') {
        let length = buckets(length.trim())?;
        if !lengths.contains(&length) {
            lengths.push(length);
        }
    }
    Ok(WindowLengths(lengths))
}

/// `500ms`, `2s`, `1.5m`, `1h` or a number of seconds.
pub(crate) fn interval(text: &str) -> Result<Duration, &'static str> {
    const SECONDS: RangeInclusive<f64> = 0.05..=365.0 * 86_400.0;
    let unit_start = text.find(char::is_alphabetic).unwrap_or(text.len());
    let (number, unit) = text.split_at(unit_start);
    let unit_seconds = match unit {
        "ms" => 0.001,
        "" | "s" | "sec" => 1.0,
        "m" | "min" => 60.0,
        "h" => 3600.0,
        "d" => 86_400.0,
        _ => f64::NAN,
    };
    match number
        .trim()
        .parse()
        .map(|number: f64| number * unit_seconds)
    {
        Ok(seconds) if SECONDS.contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("expected a time such as 2s, 1m or 1h, and at least 50ms"),
    }
}

/// `64M`, `1.5GiB` or a number of bytes. Every unit is a power of 1024.
pub(crate) fn size(text: &str) -> Result<usize, String> {
    let unit_start = text
        .find(|c: char| c.is_ascii_alphabetic())
        .unwrap_or(text.len());
    let (number, unit) = text.split_at(unit_start);
    let unit = unit.to_ascii_lowercase();
    let is_unit = |prefix: &&str| matches!(unit.strip_prefix(prefix), Some("" | "b" | "ib"));
    if let Some(power) = ["", "k", "m", "g", "t"].iter().position(is_unit)
        && let Ok(number) = number.trim().parse::<f64>()
    {
        let bytes = number * 1024f64.powi(power as i32);
        if bytes >= 1.0 {
            return Ok(bytes as usize);
        }
    }
    Err("expected a size such as 512K, 64M or 2G".to_owned())
}

/// Offsets within a record are 32 bits wide, and so are those in a set of exact values.
pub(super) fn record_size(text: &str) -> Result<usize, String> {
    let bytes = size(text)?;
    if bytes > 1 << 30 {
        return Err("the highest limit is 1G".to_owned());
    }
    Ok(bytes)
}

/// The bytes of `--delimiter`. A bare `Vec` would make clap take the flag several times.
#[derive(Clone)]
pub(super) struct Delimiter(pub(super) Vec<u8>);

pub(super) fn delimiter(text: &str) -> Result<Delimiter, String> {
    let bytes = match text {
        "tab" | "TAB" => b"\t".to_vec(),
        _ => match text.strip_prefix("\\x").map(hex::decode) {
            Some(Ok(bytes)) => bytes,
            _ => unescape(text),
        },
    };
    if bytes.is_empty() || bytes.iter().any(|byte| b"\r\n".contains(byte)) {
        return Err("a delimiter cannot be empty or hold a line end".to_owned());
    }
    Ok(Delimiter(bytes))
}

/// Reads `\t`, and a character by its number: `\001`, `\x01` or `\u0001`. Any other backslash stays.
fn unescape(mut text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some(first) = text.chars().next() {
        let (character, length) = escape_at_start_of(text).unwrap_or((first, first.len_utf8()));
        bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        text = &text[length..];
    }
    bytes
}

/// The character that an escape stands for, and the escape's length.
fn escape_at_start_of(text: &str) -> Option<(char, usize)> {
    let is_octal = |digit: &&u8| matches!(digit, b'0'..=b'7');
    let (digits, radix) = match text.as_bytes() {
        [b'\\', b't', ..] => return Some(('\t', 2)),
        [b'\\', b'x', ..] => (2..4, 16),
        [b'\\', b'u', ..] => (2..6, 16),
        [b'\\', rest @ ..] => (1..1 + rest.iter().take(3).take_while(is_octal).count(), 8),
        _ => return None,
    };
    let number = u32::from_str_radix(text.get(digits.clone())?, radix).ok()?;
    Some((char::from_u32(number)?, digits.end))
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
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        "expected a name such as utf-8, utf-16le, windows-1252, shift_jis or gbk".to_owned()
    })
}

pub(super) fn pattern(text: &str) -> Result<regex::bytes::Regex, String> {
    let regex = regex::bytes::Regex::new(text).map_err(|cause| cause.to_string())?;
    if regex.captures_len() < 2 {
        return Err("it needs a group for each column, such as (?<ip>\\S+)".to_owned());
    }
    Ok(regex)
}
