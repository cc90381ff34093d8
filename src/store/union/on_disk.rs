//! Large sketches that stay in their files, and are read again when a window reaches them.

use std::io;
use std::sync::{Arc, Mutex};

use xxhash_rust::xxh3::xxh3_64;

use crate::base::error::{Error, Result};
use crate::base::sys::lock;
use crate::distinct::sketch::{Sketch, SketchParams};
use crate::exec::{CountId, OnDiskSketches};
use crate::storage::{Object, Ranges};
use crate::store::reader::{SketchDecoder, SketchFileReader, StoredForm, StoredSketch};

/// So many files are kept open, which lets another run replace them meanwhile. Further ones are
/// opened for each read, since a process may hold only a few hundred.
const MAX_OPEN_FILES: usize = 100;

/// Makes an [`OnDiskIndex`] while the files are read.
#[derive(Default)]
pub(super) struct OnDiskIndexer(Mutex<OnDiskIndex>);

/// Adds the sketches of one file to the index.
pub(super) struct FileIndexer {
    indexer: Arc<OnDiskIndexer>,
    /// An index into [`OnDiskIndex::files`].
    file: usize,
}

/// Where the sketches that were left on disk are.
#[derive(Default)]
pub(super) struct OnDiskIndex {
    files: Vec<IndexedFile>,
    /// Once all are there, they are sorted by their counts.
    extents: Vec<SketchExtent>,
}

/// A file whose sketches can be left in it.
struct IndexedFile {
    object: Object,
    open: Option<Ranges>,
    params: SketchParams,
}

/// One sketch in a file, and the count that it belongs to.
struct SketchExtent {
    id: CountId,
    file: usize,
    form: StoredForm,
    offset: u64,
    length: usize,
    /// Shows that the bytes are still those that were checked.
    checksum: u64,
}

impl OnDiskIndexer {
    /// `None` if the input cannot be read a second time, or only by a request for each sketch.
    pub(super) fn add_file(
        self: &Arc<Self>,
        input: &Object,
        reader: &SketchFileReader,
    ) -> Option<FileIndexer> {
        if !input.can_reopen() || input.is_remote() {
            return None;
        }
        let files = &mut lock(&self.0).files;
        let mut open = None;
        if files.len() < MAX_OPEN_FILES {
            open = Some(input.ranges().ok()?);
        }
        files.push(IndexedFile {
            object: input.clone(),
            open,
            params: reader.schema.params,
        });
        Some(FileIndexer {
            indexer: Arc::clone(self),
            file: files.len() - 1,
        })
    }

    /// `None` if no sketch was left on disk.
    pub(super) fn finish(&self) -> Option<OnDiskIndex> {
        let mut index = std::mem::take(&mut *lock(&self.0));
        index.extents.sort_unstable_by_key(|extent| extent.id);
        (!index.extents.is_empty()).then_some(index)
    }
}

impl FileIndexer {
    pub(super) fn add(&self, id: CountId, stored: StoredSketch) {
        let extent = SketchExtent {
            id,
            file: self.file,
            form: stored.form,
            offset: stored.offset,
            length: stored.bytes.len(),
            checksum: xxh3_64(stored.bytes),
        };
        lock(&self.indexer.0).extents.push(extent);
    }
}

impl OnDiskIndex {
    fn extents_of(&self, id: CountId) -> impl Iterator<Item = &SketchExtent> {
        let start = self.extents.partition_point(|extent| extent.id < id);
        let from_start = self.extents[start..].iter();
        from_start.take_while(move |extent| extent.id == id)
    }
}

impl OnDiskSketches for OnDiskIndex {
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

impl IndexedFile {
    fn merge_into(&self, extent: &SketchExtent, sketch: &mut Sketch) -> io::Result<()> {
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
