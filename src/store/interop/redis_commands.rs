//! The commands that `redis-cli --pipe` takes, and the keys in them.

use crate::base::utf8::to_text;

/// Merges the sketch in `ARGV[1]` into the key `KEYS[1]`. PFMERGE takes only keys, so the sketch
/// passes through the scratch key `KEYS[2]`.
///
/// A transaction would be atomic too, but its error would be hidden in the reply to EXEC. A
/// script's error is the reply itself, so `redis-cli --pipe` counts it.
const MERGE_SCRIPT: &str = "redis.call('SET',KEYS[2],ARGV[1]) \
    local reply=redis.pcall('PFMERGE',KEYS[1],KEYS[2]) \
    redis.call('DEL',KEYS[2]) \
    return reply";

/// The polynomial of CRC-16/XMODEM, from which a cluster takes a key's slot.
const CRC_POLYNOMIAL: u16 = 0x1021;
const CRC_TOP_BIT: u16 = 0x8000;
/// How far to look for the end of a line that holds a length. A `u64` has at most 20 digits.
const MAX_LENGTH_LINE_BYTES: usize = 24;

/// The command that replaces `key` with a sketch.
pub(super) fn set(key: &[u8], sketch: &[u8]) -> Vec<u8> {
    command(&[b"SET", key, sketch])
}

/// The command that adds a sketch to `key`.
pub(super) fn merge(key: &[u8], sketch: &[u8]) -> Vec<u8> {
    command(&[
        b"EVAL",
        MERGE_SCRIPT.as_bytes(),
        b"2",
        key,
        &scratch_key(key),
        sketch,
    ])
}

/// Another key in the same slot of a cluster, as the keys of one script must be. It starts with
/// `key`, so access rules by prefix cover it too.
///
/// The slot comes from the CRC of the key's `{hash tag}`, or of the whole key if it has no tag. Not
/// every key can be made a tag. So this adds a suffix without a closing brace, which leaves any tag
/// as it is, and picks the suffix's last two bytes so that the whole key keeps its CRC.
fn scratch_key(key: &[u8]) -> Vec<u8> {
    // Appending two bytes is the same as XORing them into the CRC and appending two zeros.
    let wanted = rewind_crc(crc16(key));
    let mut scratch = [key, b":hllc-incoming:"].concat();
    loop {
        let ending = (crc16(&scratch) ^ wanted).to_be_bytes();
        if !ending.contains(&b'}') {
            scratch.extend(ending);
            return scratch;
        }
        // Tries again with a longer suffix. Its digits vary, because appending the same byte each
        // time could leave the CRC unchanged for ever.
        scratch.extend(scratch.len().to_string().bytes());
    }
}

fn crc16(bytes: &[u8]) -> u16 {
    let mut crc = 0;
    for &byte in bytes {
        crc ^= u16::from(byte) << 8;
        for _ in 0..8 {
            crc = if crc & CRC_TOP_BIT == 0 {
                crc << 1
            } else {
                crc << 1 ^ CRC_POLYNOMIAL
            };
        }
    }
    crc
}

/// The CRC that becomes `crc` when two zero bytes are appended.
fn rewind_crc(mut crc: u16) -> u16 {
    for _ in 0..16 {
        crc = if crc & 1 == 0 {
            crc >> 1
        } else {
            (crc ^ CRC_POLYNOMIAL) >> 1 | CRC_TOP_BIT
        };
    }
    crc
}

/// A command in the Redis protocol: `*` and the number of words, then for each word `$`, its
/// length and its bytes.
fn command(words: &[&[u8]]) -> Vec<u8> {
    let mut out = format!("*{}\r\n", words.len()).into_bytes();
    for word in words {
        out.extend(format!("${}\r\n", word.len()).bytes());
        out.extend_from_slice(word);
        out.extend(b"\r\n");
    }
    out
}

/// Takes the first command off a stream, and returns its words. `None` if it is not a whole one.
pub(super) fn take_command<'a>(stream: &mut &'a [u8]) -> Option<Vec<&'a [u8]>> {
    let count = take_length(stream, b'*')?;
    let mut words = Vec::new();
    for _ in 0..count {
        let length = take_length(stream, b'$')?;
        words.push(stream.split_off(..length)?);
        *stream = stream.strip_prefix(b"\r\n")?;
    }
    Some(words)
}

/// Takes a line that holds `marker` and a number.
fn take_length(stream: &mut &[u8], marker: u8) -> Option<usize> {
    let mut start = stream.iter().take(MAX_LENGTH_LINE_BYTES);
    let line_length = start.position(|&byte| byte == b'\r')?;
    let (line, rest) = stream.split_at(line_length);
    let digits = line.strip_prefix(&[marker])?;
    let length = to_text(digits).parse().ok()?;
    *stream = rest.strip_prefix(b"\r\n")?;
    Some(length)
}

/// Joins the parts of a key with `:`. In all but the last, `:` and `%` are escaped, so that
/// different parts never give the same key.
pub(super) fn join_key(prefix: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    let mut key = prefix.to_vec();
    let Some((last, others)) = parts.split_last() else {
        return key;
    };
    for part in others {
        for &byte in *part {
            match byte {
                b':' => key.extend(b"%3A"),
                b'%' => key.extend(b"%25"),
                _ => key.push(byte),
            }
        }
        key.push(b':');
    }
    key.extend_from_slice(last);
    key
}

/// Undoes [`join_key`] for a key whose prefix has been removed. `None` unless it has `count` parts.
pub(super) fn split_key(key: &[u8], count: usize) -> Option<Vec<Vec<u8>>> {
    let mut parts = Vec::new();
    for part in key.splitn(count, |&byte| byte == b':') {
        let is_last = parts.len() + 1 == count;
        if is_last {
            parts.push(part.to_vec());
        } else {
            parts.push(unescape(part));
        }
    }
    if parts.len() != count {
        return None;
    }
    Some(parts)
}

fn unescape(mut part: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(part.len());
    loop {
        let (byte, rest) = match part {
            [b'%', b'3', b'A', rest @ ..] => (b':', rest),
            [b'%', b'2', b'5', rest @ ..] => (b'%', rest),
            [byte, rest @ ..] => (*byte, rest),
            [] => return bytes,
        };
        bytes.push(byte);
        part = rest;
    }
}
