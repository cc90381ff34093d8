//! The values after `in` and `not in`.

use std::fmt;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, OnceLock};

use bumpalo::Bump;
use encoding_rs::Encoding;
use indicatif::BinaryBytes;

use super::fold::Folding;
use super::number::as_stored;
use crate::base::bytes::trim;
use crate::base::error::{Error, Result};
use crate::base::ip::{BadPrefix, Network, NetworkSet, parse_ip};
use crate::base::partition::{KeySet, MemoryLimit, table_hasher};
use crate::base::sys::lock;
use crate::base::utf8::decode;
use crate::storage::Address;

/// A set with more values than this is taken not to fit the cache.
const CACHED_VALUES: usize = 10_000;

/// Values that cells are looked up among. One such as `10.0.0.0/8` also stands for the addresses in
/// that network.
#[derive(Default)]
pub(crate) struct ValueSet {
    values: KeySet,
    networks: NetworkSet,
    /// Beside networks, it has single addresses.
    has_addresses: bool,
    /// Some value is not ASCII.
    pub(super) needs_utf8: bool,
    /// Its values as stored numbers are written, if that changes any.
    respelled: OnceLock<Option<Arc<Self>>>,
}

/// The memory that the lists of one command share.
#[derive(Debug)]
pub(crate) struct ListRoom {
    limit: MemoryLimit,
    free_bytes: Mutex<usize>,
}

impl ListRoom {
    pub(crate) fn new(limit: MemoryLimit) -> Arc<Self> {
        let free_bytes = Mutex::new(limit.bytes());
        Arc::new(Self { limit, free_bytes })
    }

    /// Takes `bytes` for the list in the file at `path`.
    pub(super) fn take(&self, bytes: usize, path: &str) -> Result<()> {
        let mut free_bytes = lock(&self.free_bytes);
        *free_bytes = free_bytes
            .checked_sub(bytes)
            .ok_or_else(|| self.exceeded(path))?;
        Ok(())
    }

    fn exceeded(&self, path: &str) -> Error {
        let limit = BinaryBytes(self.limit.bytes() as u64);
        let remedy = "try a higher --memory, or `hllc overlap --exact`, which spills";
        Error::at(
            path,
            format!("the lists need more than {limit} of memory; {remedy}"),
        )
    }
}

impl ValueSet {
    pub(super) fn of<V: AsRef<[u8]>>(values: impl Iterator<Item = V>, folding: Folding) -> Self {
        let mut set = Self::default();
        set.extend(values, folding);
        set
    }

    /// The copy has its full size from the start, since growing takes more memory for a while.
    pub(super) fn folded(&self, folding: Folding) -> Self {
        let mut copy = Self {
            values: KeySet::with_room_for(&self.values),
            ..Self::default()
        };
        copy.extend(self.iter(), folding);
        copy
    }

    fn extend<V: AsRef<[u8]>>(&mut self, values: impl Iterator<Item = V>, folding: Folding) {
        let mut arena = Bump::new();
        for value in values {
            arena.reset();
            self.insert(folding.apply(value.as_ref(), &arena));
        }
        self.find_networks();
    }

    /// The lines of a file, but for the empty ones.
    pub(super) fn read(path: &str, room: &ListRoom) -> Result<Self> {
        let too_large = || room.exceeded(path);
        let mut free_bytes = lock(&room.free_bytes);
        let mut bytes = read_file(path, free_bytes.saturating_add(1))?;
        let most_bytes = free_bytes.checked_sub(bytes.len()).ok_or_else(too_large)?;
        let (encoding, bom_bytes) = Encoding::for_bom(&bytes).unwrap_or((encoding_rs::UTF_8, 0));
        let (text, is_malformed) = decode(encoding, &mut bytes[bom_bytes..]);
        if is_malformed || text.contains('\0') {
            let cause =
                "a list of values must be uncompressed text, in UTF-8 or with a byte-order mark";
            return Err(Error::at(path, cause));
        }
        let mut set = Self::default();
        for line in text.split(['\n', '\r']).filter(|line| !line.is_empty()) {
            set.insert(line.as_bytes());
            if set.bytes() > most_bytes {
                return Err(too_large());
            }
        }
        set.find_networks();
        *free_bytes = free_bytes.checked_sub(set.bytes()).ok_or_else(too_large)?;
        Ok(set)
    }

    fn insert(&mut self, value: &[u8]) {
        self.needs_utf8 |= !value.is_ascii();
        self.values.intern(value, table_hasher().bytes(value).tag());
    }

    fn find_networks(&mut self) {
        let networks = self.iter().filter_map(|value| Network::parse(value)?.ok());
        self.networks = NetworkSet::new(networks.collect());
        self.has_addresses =
            self.has_networks() && self.iter().any(|value| parse_ip(trim(value)).is_some());
    }

    pub(crate) fn has_networks(&self) -> bool {
        !self.networks.is_empty()
    }

    /// Whether the cell is among its values or in one of its networks. `None` if it is no address.
    #[inline]
    pub(crate) fn has_address(&self, cell: &[u8]) -> Option<bool> {
        let address = parse_ip(trim(cell))?;
        Some(self.networks.contains(address) || (self.has_addresses && self.has_text(cell)))
    }

    /// The memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        let respelled = self.respelled.get().and_then(Option::as_deref);
        self.values.bytes() + self.networks.bytes() + respelled.map_or(0, Self::bytes)
    }

    /// The set for a column of stored numbers.
    pub(super) fn as_stored_numbers(self: &Arc<Self>) -> Arc<Self> {
        let respell = || {
            let has_other_spelling = self.iter().any(|value| as_stored(value) != value);
            has_other_spelling
                .then(|| Self::of(self.iter().map(as_stored), Folding::default()).into())
        };
        Arc::clone(self.respelled.get_or_init(respell).as_ref().unwrap_or(self))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.values.len() as u32).map(|id| self.values.key(id))
    }

    #[inline]
    pub(crate) fn has_text(&self, cell: &[u8]) -> bool {
        let tag = table_hasher().bytes(cell).tag();
        self.values.find(cell, tag).is_some()
    }

    pub(crate) fn contains(&self, cell: &[u8]) -> bool {
        self.has_text(cell) || (self.has_networks() && self.has_address(cell) == Some(true))
    }

    /// Whether each cell is among the values, taken as texts.
    pub(crate) fn find_each(&self, cells: &[&[u8]]) -> impl ExactSizeIterator<Item = bool> {
        let hasher = table_hasher();
        let tags: Vec<_> = cells.iter().map(|cell| hasher.bytes(cell).tag()).collect();
        if self.values.len() > CACHED_VALUES {
            self.values.prefetch_lookups(tags.iter().copied());
        }
        cells
            .iter()
            .zip(tags)
            .map(|(cell, tag)| self.values.find(cell, tag).is_some())
    }
}

impl fmt::Debug for ValueSet {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} values", self.values.len())
    }
}

/// The values of `a, b`. An error says what is wrong with the list.
pub(super) fn split_list(list: &str) -> Result<Vec<&str>, &'static str> {
    let values: Vec<_> = list.split(',').map(str::trim).collect();
    for (open, close) in [('(', ')'), ('[', ']')] {
        let is_opened = values[0].starts_with(open) && !values[0].contains(close);
        if is_opened && list.trim_end().ends_with(close) {
            return Err("write the values without brackets or quotes, as in COL in a,b");
        }
    }
    let has_bad_prefix =
        |value: &&str| matches!(Network::parse(value.as_bytes()), Some(Err(BadPrefix)));
    // Among other texts, it is just a text.
    let is_of_addresses = |value: &&str| {
        Network::parse(value.as_bytes()).is_some() || parse_ip(value.as_bytes()).is_some()
    };
    if values.iter().any(has_bad_prefix) && values.iter().all(is_of_addresses) {
        return Err(
            "write a network as in 10.0.0.0/8 or 2001:db8::/32, with at most 32 or 128 bits",
        );
    }
    Ok(values)
}

/// The start of a file, up to `most_bytes`.
fn read_file(path: &str, most_bytes: usize) -> Result<Vec<u8>> {
    let unreadable = |cause: io::Error| {
        let remedy = if cause.kind() == io::ErrorKind::NotFound {
            "; a value that starts with @ has to be in such a file"
        } else {
            ""
        };
        Error::at(path, format!("{cause}{remedy}"))
    };
    let mut bytes = Vec::new();
    let object = Address::of_named(path.into()).find().map_err(unreadable)?;
    let mut file = object.stream().map_err(unreadable)?.take(most_bytes as u64);
    file.read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}
