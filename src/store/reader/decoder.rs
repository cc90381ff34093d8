//! Reads the basic fields of a sketch file: bytes, varints, texts, codes and checksums.

use std::io::{self, Read};

use xxhash_rust::xxh3::Xxh3Default;

use crate::store::format::{self, Coded};

/// The most that is read at once.
const READ_BYTES: u64 = 256 << 10;

/// The error for a file that breaks the format.
pub(super) fn damaged(what: &str) -> io::Error {
    io::Error::other(format!("the sketch file is damaged ({what})"))
}

/// The error for a value that a later version of the format may allow.
pub(super) fn too_new(what: String) -> io::Error {
    io::Error::other(format!(
        "the sketch file has {what}, which this hllc does not know; a newer one wrote it"
    ))
}

/// A stream, with the checksum of all that has been taken from it.
pub(super) struct ChecksummedStream<R> {
    stream: R,
    /// What has been read, and is not yet in the checksum.
    buffer: Vec<u8>,
    /// How much of the buffer has been taken.
    taken: usize,
    checksum: Xxh3Default,
    /// How many bytes are in the checksum.
    summed: u64,
}

impl<R: Read> ChecksummedStream<R> {
    pub(super) fn new(stream: R) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            taken: 0,
            checksum: Xxh3Default::new(),
            summed: 0,
        }
    }

    /// How many bytes have been taken.
    pub(super) fn position(&self) -> u64 {
        self.summed + self.taken as u64
    }

    /// Takes `length` bytes, or fewer at the end of the stream.
    #[inline]
    pub(super) fn take_up_to(&mut self, length: usize) -> io::Result<&[u8]> {
        if self.buffer.len() - self.taken < length {
            self.fill(length)?;
        }
        let start = self.taken;
        self.taken = self.buffer.len().min(start + length);
        Ok(&self.buffer[start..self.taken])
    }

    /// Reads until `length` bytes are ready or the stream ends.
    ///
    /// Memory is allocated only for bytes that arrive, so a damaged length cannot exhaust it.
    #[inline(never)]
    fn fill(&mut self, length: usize) -> io::Result<()> {
        self.sum_taken();
        while self.buffer.len() < length {
            let mut part = (&mut self.stream).take(READ_BYTES);
            if part.read_to_end(&mut self.buffer)? == 0 {
                break;
            }
        }
        Ok(())
    }

    /// Moves what has been taken from the buffer into the checksum.
    fn sum_taken(&mut self) {
        self.checksum.update(&self.buffer[..self.taken]);
        self.summed += self.taken as u64;
        self.buffer.drain(..self.taken);
        self.taken = 0;
    }

    /// Takes exactly `length` bytes.
    #[inline]
    pub(super) fn take(&mut self, length: usize) -> io::Result<&[u8]> {
        let bytes = self.take_up_to(length)?;
        if bytes.len() < length {
            return Err(damaged("it is cut short"));
        }
        Ok(bytes)
    }

    pub(super) fn array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut array = [0; N];
        array.copy_from_slice(self.take(N)?);
        Ok(array)
    }

    pub(super) fn byte(&mut self) -> io::Result<u8> {
        let [byte] = self.array()?;
        Ok(byte)
    }

    /// Takes a length or a count, which may be at most `limit`.
    pub(super) fn varint(&mut self, limit: usize) -> io::Result<usize> {
        match format::read_varint(|| self.byte())? {
            Some(value) if value <= limit as u64 => Ok(value as usize),
            _ => Err(damaged("a length is out of range")),
        }
    }

    /// Takes a length, and then that many bytes.
    pub(super) fn text(&mut self) -> io::Result<&[u8]> {
        let length = self.varint(format::MAX_TEXT_BYTES)?;
        self.take(length)
    }

    /// Takes a text that must be UTF-8.
    pub(super) fn name(&mut self) -> io::Result<String> {
        String::from_utf8(self.text()?.to_vec()).map_err(|_| damaged("a name is not UTF-8"))
    }

    /// Takes the one-byte code of a setting.
    pub(super) fn setting<T: Coded>(&mut self) -> io::Result<T> {
        setting_of(self.byte()?)
    }

    /// Takes a checksum, which must be that of all bytes before it.
    pub(super) fn verify_checksum(&mut self) -> io::Result<()> {
        self.sum_taken();
        let computed = self.checksum.digest();
        let stored = u64::from_le_bytes(self.array()?);
        if stored != computed {
            return Err(damaged("its checksum is wrong"));
        }
        Ok(())
    }
}

/// The setting that `code` stands for.
pub(super) fn setting_of<T: Coded>(code: u8) -> io::Result<T> {
    T::from_code(code).ok_or_else(|| too_new(format!("{} {code}", T::DESCRIPTION)))
}
