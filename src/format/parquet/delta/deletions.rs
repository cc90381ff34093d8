//! Deletion vectors: the rows of a file that its table no longer has.

use std::io;

use roaring::RoaringTreemap;

use crate::storage::Address;

/// It starts a bitmap in Roaring's portable format.
const MAGIC: u32 = 1_681_511_377;
/// In a file, a bitmap stands between its length and its checksum.
const FIELD_BYTES: usize = 4;

#[derive(Debug)]
pub(crate) struct DeletionVector {
    pub(crate) place: VectorPlace,
    pub(crate) size: usize,
    /// How many rows it has.
    pub(crate) cardinality: u64,
}

#[derive(Debug)]
pub(crate) enum VectorPlace {
    /// The bytes may be padded.
    Inline(Vec<u8>),
    File {
        address: Address,
        offset: u64,
    },
}

impl DeletionVector {
    /// The error is a whole message.
    pub(super) fn read(&self) -> Result<RoaringTreemap, String> {
        let (rows, place) = match &self.place {
            VectorPlace::Inline(bytes) => (self.decode(bytes), "the log".to_owned()),
            VectorPlace::File { address, offset } => {
                let bytes = self.read_checked(address, *offset);
                (bytes.and_then(|bytes| self.decode(&bytes)), address.name())
            }
        };
        rows.map_err(|cause| format!("cannot read its deletion vector in {place}: {cause}"))
    }

    fn read_checked(&self, address: &Address, offset: u64) -> io::Result<Vec<u8>> {
        let file = address.find()?.ranges()?;
        let length = self.size.saturating_add(2 * FIELD_BYTES);
        if offset.saturating_add(length as u64) > file.len() {
            return Err(io::Error::other("the file is cut short"));
        }
        let stored = file.read_at(offset, length)?;
        let (bitmap, checksum) = stored[FIELD_BYTES..].split_at(self.size);
        let mut crc = flate2::Crc::new();
        crc.update(bitmap);
        if checksum != crc.sum().to_be_bytes() {
            return Err(io::Error::other("its checksum is wrong"));
        }
        Ok(bitmap.to_vec())
    }

    fn decode(&self, bytes: &[u8]) -> io::Result<RoaringTreemap> {
        let Some(bitmap) = bytes.strip_prefix(&MAGIC.to_le_bytes()) else {
            return Err(io::Error::other("it is in an unknown format"));
        };
        let rows = RoaringTreemap::deserialize_from(bitmap)?;
        if rows.len() != self.cardinality {
            let cause = format!(
                "it has {} rows, where the log says {}",
                rows.len(),
                self.cardinality
            );
            return Err(io::Error::other(cause));
        }
        Ok(rows)
    }
}
