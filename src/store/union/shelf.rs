//! Large sketches that stay in their files, and are read again when a window reaches them.

use std::io;
use std::sync::{Arc, Mutex};

use xxhash_rust::xxh3::xxh3_64;

use crate::base::error::{Error, Result};
use crate::base::sys::lock;
use crate::distinct::sketch::{Sketch, SketchParams};
use crate::exec::{CountId, OnDiskSketches};
use crate::storage::{Object, Ranges};
use crate::store::reader::{Form, Reader, SketchDecoder, StoredSketch};

/// So many files are kept open, which lets another run replace them meanwhile. Further ones are
/// opened for each read, since a process may hold only a few hundred.
const MAX_OPEN_FILES: usize = 100;

/// The sketches that have been shelved so far.
#[derive(Default)]
pub(super) struct FileShelf(Mutex<ShelvedSketches>);

/// The way to the shelf for the sketches of one file.
pub(super) struct Shelving {
    shelf: Arc<FileShelf>,
    /// An index into [`ShelvedSketches::files`].
    file: usize,
}

/// Where shelved sketches are.
#[derive(Default)]
pub(super) struct ShelvedSketches {
    files: Vec<ShelfFile>,
    /// Once all are there, they are sorted by their counts.
    extents: Vec<Extent>,
}

/// A file whose sketches can be shelved.
struct ShelfFile {
    object: Object,
    open: Option<Ranges>,
    params: SketchParams,
}

/// One sketch in a file, and the count that it belongs to.
struct Extent {
    id: CountId,
    file: usize,
    form: Form,
    offset: u64,
    length: usize,
    /// Shows that the bytes are still those that were checked.
    checksum: u64,
}

impl FileShelf {
    /// `None` if the input cannot be read a second time.
    pub(super) fn add_file(self: &Arc<Self>, input: &Object, reader: &Reader) -> Option<Shelving> {
        if !input.can_reopen() {
            return None;
        }
        let files = &mut lock(&self.0).files;
        let mut open = None;
        if files.len() < MAX_OPEN_FILES {
            open = Some(input.ranges().ok()?);
        }
        files.push(ShelfFile {
            object: input.clone(),
            open,
            params: reader.schema.params,
        });
        Some(Shelving {
            shelf: Arc::clone(self),
            file: files.len() - 1,
        })
    }

    /// `None` if no sketch was shelved.
    pub(super) fn finish(&self) -> Option<ShelvedSketches> {
        let mut shelved = std::mem::take(&mut *lock(&self.0));
        shelved.extents.sort_unstable_by_key(|extent| extent.id);
        (!shelved.extents.is_empty()).then_some(shelved)
    }
}

impl Shelving {
    pub(super) fn add(&self, id: CountId, stored: StoredSketch) {
        let extent = Extent {
            id,
            file: self.file,
            form: stored.form,
            offset: stored.offset,
            length: stored.bytes.len(),
            checksum: xxh3_64(stored.bytes),
        };
        lock(&self.shelf.0).extents.push(extent);
    }
}

impl ShelvedSketches {
    fn extents_of(&self, id: CountId) -> impl Iterator<Item = &Extent> {
        let start = self.extents.partition_point(|extent| extent.id < id);
        let from_start = self.extents[start..].iter();
        from_start.take_while(move |extent| extent.id == id)
    }
}

impl OnDiskSketches for ShelvedSketches {
    fn has(&self, id: CountId) -> bool {
        self.extents_of(id).next().is_some()
    }

    fn merge_into(&self, id: CountId, sketch: &mut Sketch) -> Result<()> {
        for extent in self.extents_of(id) {
            let file = &self.files[extent.file];
            file.merge_into(extent, sketch)
                .map_err(|cause| Error::at(file.object.name(), cause))?;
        }
        Ok(())
    }
}

impl ShelfFile {
    fn merge_into(&self, extent: &Extent, sketch: &mut Sketch) -> io::Result<()> {
        let mut bytes = vec![0; extent.length];
        match &self.open {
            Some(ranges) => ranges.read_exact_at(&mut bytes, extent.offset)?,
            None => self
                .object
                .ranges()?
                .read_exact_at(&mut bytes, extent.offset)?,
        }
        if xxh3_64(&bytes) != extent.checksum {
            return Err(io::Error::other("the file changed while it was read"));
        }
        let stored = StoredSketch {
            form: extent.form,
            bytes: &bytes,
            offset: extent.offset,
        };
        sketch.merge_view(SketchDecoder::default().decode(stored, self.params)?);
        Ok(())
    }
}
