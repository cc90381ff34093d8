//! The constants, codes, encodings and rules of the sketch file, which `docs/file-format.md`
//! specifies. None of them may ever change.

use std::io;

use crate::distinct::sketch::{HashKind, SketchParams};
use crate::exec::{LooseGroup, Schema};
use crate::plan::{Folding, Part, ValueType};
use crate::time::Unit;

/// The first bytes of every sketch file. As in PNG, the high bit and the line end are there to be
/// damaged by a transfer that treats the file as text.
pub(super) const MAGIC: &[u8; 8] = b"\x89HLLC\r\n\x1a";
/// The version of a file that has none of the [`Features`], and so opens in every hllc.
pub(super) const PLAIN_VERSION: u16 = 1;
pub(super) const VERSION_WITH_FEATURES: u16 = 2;
pub(super) const KIND_HYPERLOGLOG: u8 = 1;
/// The longest name or key. It bounds what a damaged length can make a reader allocate.
pub(super) const MAX_TEXT_BYTES: usize = 0xffff;
pub(super) const MAX_HEADER_BYTES: usize = 1 << 20;
/// For the manifest of a tracked file, compressed or not.
pub(super) const MAX_MANIFEST_BYTES: usize = 1 << 30;

// The first byte of a sketch says in which form it is stored.
/// A list of the distinct hashes.
pub(super) const FORM_HASHES: u8 = 0;
/// A [`SparseEntry`] for each register that is not zero.
pub(super) const FORM_SPARSE: u8 = 1;
/// All registers, at six bits each.
pub(super) const FORM_DENSE: u8 = 2;
/// All registers at a byte each, compressed with Zstandard.
pub(super) const FORM_COMPACT: u8 = 3;

/// How a file stores registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Packing {
    #[default]
    Plain,
    /// `--compact`.
    Compact,
}

/// What version 2 adds.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Features {
    pub(crate) packing: Packing,
    /// The file has [`Tracking`].
    pub(crate) is_tracked: bool,
}

/// What a tracked file has besides its groups.
pub(crate) struct Tracking {
    /// JSON, which [`track`](crate::track) gives its meaning.
    pub(crate) manifest: Vec<u8>,
    pub(crate) last_lines: Vec<LastLineGroup>,
}

/// What a last line without a line end adds to a group. It counts, but can be taken back.
#[derive(Clone)]
pub(crate) struct LastLineGroup {
    /// An index into the files of the manifest.
    pub(crate) file: usize,
    pub(crate) group: LooseGroup,
}

/// A setting that the header stores as one byte.
pub(super) trait Coded: Sized {
    /// What a message writes before a code that it does not know.
    const DESCRIPTION: &str;

    fn code(self) -> u8;

    fn from_code(code: u8) -> Option<Self>;
}

impl Coded for HashKind {
    const DESCRIPTION: &str = "hash number";

    fn code(self) -> u8 {
        match self {
            Self::Xxh3 => 0,
            Self::Postgres => 1,
            Self::Redis => 2,
            Self::DataSketches => 3,
        }
    }

    fn from_code(code: u8) -> Option<Self> {
        match code {
            0 => Some(Self::Xxh3),
            1 => Some(Self::Postgres),
            2 => Some(Self::Redis),
            3 => Some(Self::DataSketches),
            _ => None,
        }
    }
}

impl Coded for ValueType {
    const DESCRIPTION: &str = "value type number";

    fn code(self) -> u8 {
        match self {
            Self::Text => 0,
            Self::Int2 => 1,
            Self::Int4 => 2,
            Self::Int8 => 3,
            Self::Uuid => 4,
        }
    }

    fn from_code(code: u8) -> Option<Self> {
        match code {
            0 => Some(Self::Text),
            1 => Some(Self::Int2),
            2 => Some(Self::Int4),
            3 => Some(Self::Int8),
            4 => Some(Self::Uuid),
            _ => None,
        }
    }
}

/// The unit of a key, which is `None` unless the key is a time.
impl Coded for Option<Unit> {
    const DESCRIPTION: &str = "time unit number";

    fn code(self) -> u8 {
        match self {
            None => 0,
            Some(Unit::Minute) => 1,
            Some(Unit::Hour) => 2,
            Some(Unit::Day) => 3,
            Some(Unit::Week) => 4,
            Some(Unit::Month) => 5,
            Some(Unit::Quarter) => 6,
            Some(Unit::Year) => 7,
            // `check_schema` refuses these.
            Some(Unit::Minutes(_) | Unit::WeekFrom(_)) => u8::MAX,
        }
    }

    fn from_code(code: u8) -> Option<Self> {
        let unit = match code {
            0 => None,
            1 => Some(Unit::Minute),
            2 => Some(Unit::Hour),
            3 => Some(Unit::Day),
            4 => Some(Unit::Week),
            5 => Some(Unit::Month),
            6 => Some(Unit::Quarter),
            7 => Some(Unit::Year),
            _ => return None,
        };
        Some(unit)
    }
}

const FOLDING_TRIM: u8 = 1;
const FOLDING_IGNORE_CASE: u8 = 2;
const FOLDING_NORMALIZE: u8 = 4;

impl Coded for Folding {
    const DESCRIPTION: &str = "normalising flags";

    fn code(self) -> u8 {
        let mut code = 0;
        if self.trim {
            code |= FOLDING_TRIM;
        }
        if self.ignore_case {
            code |= FOLDING_IGNORE_CASE;
        }
        if self.normalize {
            code |= FOLDING_NORMALIZE;
        }
        code
    }

    fn from_code(code: u8) -> Option<Self> {
        let known_flags = FOLDING_TRIM | FOLDING_IGNORE_CASE | FOLDING_NORMALIZE;
        if code & !known_flags != 0 {
            return None;
        }
        Some(Self {
            trim: code & FOLDING_TRIM != 0,
            ignore_case: code & FOLDING_IGNORE_CASE != 0,
            normalize: code & FOLDING_NORMALIZE != 0,
        })
    }
}

const FEATURE_COMPACT: u8 = 1;
const FEATURE_TRACKED: u8 = 2;

impl Coded for Features {
    const DESCRIPTION: &str = "feature flags";

    fn code(self) -> u8 {
        let mut code = 0;
        if self.packing == Packing::Compact {
            code |= FEATURE_COMPACT;
        }
        if self.is_tracked {
            code |= FEATURE_TRACKED;
        }
        code
    }

    fn from_code(code: u8) -> Option<Self> {
        if code & !(FEATURE_COMPACT | FEATURE_TRACKED) != 0 {
            return None;
        }
        let packing = match code & FEATURE_COMPACT {
            0 => Packing::Plain,
            _ => Packing::Compact,
        };
        Some(Self {
            packing,
            is_tracked: code & FEATURE_TRACKED != 0,
        })
    }
}

impl Features {
    /// The lowest that can have them.
    pub(super) fn version(self) -> u16 {
        if self == Self::default() {
            PLAIN_VERSION
        } else {
            VERSION_WITH_FEATURES
        }
    }
}

/// One register of a sketch in the sparse form. It is stored as the `u32` `index * 64 + rank`.
#[derive(Clone, Copy)]
pub(super) struct SparseEntry {
    pub(super) index: usize,
    pub(super) rank: u8,
}

impl SparseEntry {
    pub(super) const BYTES: usize = 4;

    pub(super) fn to_bytes(self) -> [u8; Self::BYTES] {
        let word = (self.index as u32) << 6 | u32::from(self.rank);
        word.to_le_bytes()
    }

    pub(super) fn from_bytes(bytes: [u8; Self::BYTES]) -> Self {
        let word = u32::from_le_bytes(bytes);
        Self {
            index: (word >> 6) as usize,
            rank: (word & 63) as u8,
        }
    }
}

/// The size of the dense form, in which four registers take three bytes.
pub(super) fn dense_bytes(registers: usize) -> usize {
    registers / 4 * 3
}

const MAX_VARINT_BYTES: usize = 9;
/// Set in every byte of a varint but its last.
const VARINT_CONTINUES: u8 = 0x80;

/// Reads a varint, calling `next_byte` for each of its bytes. `None` if it is too long.
#[inline]
pub(super) fn read_varint(
    mut next_byte: impl FnMut() -> io::Result<u8>,
) -> io::Result<Option<u64>> {
    let mut value = 0;
    for position in 0..MAX_VARINT_BYTES {
        let byte = next_byte()?;
        value |= u64::from(byte & !VARINT_CONTINUES) << (7 * position);
        if byte & VARINT_CONTINUES == 0 {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

// The rules for a valid file, beyond its layout. The reader and the writer both apply them, so that
// hllc cannot write a file that it would refuse.

/// The words for a rule that is broken, as they appear in a message.
pub(super) type BrokenRule = &'static str;

pub(super) fn check_schema(schema: &Schema) -> Result<(), BrokenRule> {
    let params = schema.params;
    let highest_limit = match SketchParams::new(params.hash, params.precision) {
        Ok(unrestricted) => unrestricted.rank_limit,
        Err(_) => 0,
    };
    if !(1..=highest_limit).contains(&params.rank_limit) {
        return Err("its rank limit is out of range");
    }
    let is_known = |part: Part| part.unit().is_some_and(Unit::is_basic);
    if !schema.keys.iter().all(|key| key.part.is_none_or(is_known)) {
        return Err("a key has a unit that the format lacks");
    }

    let has_zone = !schema.zone.is_empty();
    let is_zone_right = has_zone == schema.has_time_key() || (has_zone && schema.counts_buckets());
    if schema.columns.is_empty() || !is_zone_right {
        return Err("its header is inconsistent");
    }
    Ok(())
}

/// Checks the members of a group's key. `previous` has those of the group before, if there is one.
pub(super) fn check_key<M: AsRef<[u8]> + Ord>(
    schema: &Schema,
    members: &[M],
    previous: Option<&[M]>,
) -> Result<(), BrokenRule> {
    for (position, (member, key)) in members.iter().zip(&schema.keys).enumerate() {
        let Some(unit) = key.unit() else { continue };
        // Many groups in a row share a time, which need be parsed only once.
        if previous.is_some_and(|previous| previous[position] == *member) {
            continue;
        }
        let label = member.as_ref();
        if !label.is_empty() && unit.start_of_label(label).is_none() {
            return Err("a time key is no time");
        }
    }
    if previous.is_some_and(|previous| members <= previous) {
        return Err("the groups are out of order");
    }
    Ok(())
}

/// Checks the hashes of a sketch that is small enough to be a list of them.
pub(super) fn check_hashes(params: SketchParams, hashes: &[u64]) -> Result<(), BrokenRule> {
    if hashes.len() > params.hash_limit() {
        return Err("a length is out of range");
    }
    let ascend_strictly = hashes.is_sorted_by(|a, b| a < b);
    let are_possible = hashes.iter().all(|&hash| params.hash.can_produce(hash));
    if !ascend_strictly || !are_possible {
        return Err("its hashes are out of order");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::varint::push_varint;

    /// Checks that exactly the codes below `count` are known, and that each is written as it is
    /// read.
    fn assert_has_codes<T: Coded>(count: u8) {
        for code in 0..count {
            assert_eq!(T::from_code(code).map(T::code), Some(code));
        }
        for code in count..=u8::MAX {
            assert!(T::from_code(code).is_none(), "{code}");
        }
    }

    fn varint_in(bytes: &[u8]) -> Option<u64> {
        let mut rest = bytes.iter();
        read_varint(|| Ok(*rest.next().unwrap())).unwrap()
    }

    #[test]
    fn hash_codes_are_written_as_they_are_read() {
        assert_has_codes::<HashKind>(4);
    }

    #[test]
    fn value_type_codes_are_written_as_they_are_read() {
        assert_has_codes::<ValueType>(5);
    }

    #[test]
    fn unit_codes_are_written_as_they_are_read() {
        assert_has_codes::<Option<Unit>>(8);
    }

    #[test]
    fn folding_codes_are_written_as_they_are_read() {
        assert_has_codes::<Folding>(8);
    }

    #[test]
    fn feature_codes_are_written_as_they_are_read() {
        assert_has_codes::<Features>(4);
    }

    #[test]
    fn a_varint_is_leb128() {
        let mut bytes = Vec::new();
        push_varint(624_485, &mut bytes);
        assert_eq!(bytes, [0xe5, 0x8e, 0x26]);
        assert_eq!(varint_in(&bytes), Some(624_485));
    }

    #[test]
    fn a_varint_has_at_most_nine_bytes() {
        let mut longest = Vec::new();
        push_varint(u64::MAX >> 1, &mut longest);
        assert_eq!(longest.len(), 9);
        assert_eq!(varint_in(&longest), Some(u64::MAX >> 1));
        assert_eq!(varint_in(&[0x80; 9]), None);
    }
}
