//! Sketch files, for other Rust programs.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::base::error::Error;
use crate::base::tuple;
use crate::distinct::sketch::{Estimate, HashKind, Sketch};
use crate::exec::Schema;
use crate::plan::{Folding, ValueType};
use crate::store::{Operand, SketchFileReader, check_compatible};

/// The groups of a file that `hllc sketch`, `merge` or `import` has written, in any version of the format.
///
/// ```
/// let file = hllc::SketchFile::open("tests/fixtures/version-1/grouped.hll")?;
/// assert_eq!(file.keys(), ["at:day", "kind"]);
///
/// for group in file.groups() {
///     let day = String::from_utf8_lossy(group.key()[0]);
///     println!("{day}: {}", group.sketches()[0].estimate().distinct);
/// }
///
/// let column = file.columns().iter().position(|name| name == "other,kind").unwrap();
/// assert_eq!(file.totals()[column].estimate().distinct, 14);
/// # Ok::<(), hllc::SketchFileError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SketchFile {
    /// What errors call it.
    name: String,
    schema: Schema,
    groups: BTreeMap<Vec<Vec<u8>>, Vec<SavedSketch>>,
}

/// The sketches of all rows with one key.
#[derive(Clone, Copy, Debug)]
pub struct Group<'a> {
    key: &'a [Vec<u8>],
    sketches: &'a [SavedSketch],
}

/// The sketch of one column in one group, or a union of such.
///
/// Unlike a [`Sketch`], it knows how its values were hashed, and merges only with its like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedSketch {
    sketch: Sketch,
    value_type: ValueType,
    folding: Folding,
}

/// A file that cannot be read, or sketches that cannot be merged. Its text names the place and the cause.
#[derive(Debug)]
pub struct SketchFileError(Error);

impl SketchFile {
    /// Reads the file at `path` into memory, and checks all of it.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is no sketch file, is damaged, or is in a newer format.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, SketchFileError> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|cause| SketchFileError(Error::at(&name, cause)))?;
        Self::read(&name, file)
    }

    /// Like [`Self::open`], for the bytes of a `stream`. Errors call it by `name`.
    ///
    /// # Errors
    ///
    /// As for [`Self::open`].
    pub fn read(name: &str, stream: impl Read + Send) -> Result<Self, SketchFileError> {
        let mut reader =
            SketchFileReader::new(name.to_owned(), Box::new(stream)).map_err(SketchFileError)?;
        let mut file = Self {
            name: name.to_owned(),
            schema: reader.schema.clone(),
            groups: BTreeMap::new(),
        };
        let outcome = reader.visit_rest(|key, column, sketch| {
            let key = tuple::split(key, file.schema.keys.len()).map(<[u8]>::to_vec);
            let sketches = file
                .groups
                .entry(key.collect())
                .or_insert_with(|| empty_group(&file.schema));
            sketches[column].sketch.merge_view(sketch);
        });
        outcome.map_err(SketchFileError)?;
        Ok(file)
    }

    /// The names of the counted columns.
    #[must_use]
    pub fn columns(&self) -> Vec<String> {
        self.schema.columns.clone()
    }

    /// The keys as `--by` names them, such as `country` or `ts:day`.
    #[must_use]
    pub fn keys(&self) -> Vec<String> {
        self.schema.keys.iter().map(ToString::to_string).collect()
    }

    /// The zone of its times, such as `UTC` or `Europe/Paris`. `None` if it has none.
    #[must_use]
    pub fn zone(&self) -> Option<&str> {
        Some(self.schema.zone.as_str()).filter(|zone| !zone.is_empty())
    }

    /// In the order of their keys' bytes. A file without keys has one, or none if it has no values.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Group<'_>> {
        self.groups
            .iter()
            .map(|(key, sketches)| Group { key, sketches })
    }

    /// For each column, the union of all groups.
    #[must_use]
    pub fn totals(&self) -> Vec<SavedSketch> {
        let mut totals = empty_group(&self.schema);
        for sketches in self.groups.values() {
            merge_each(&mut totals, sketches);
        }
        totals
    }

    /// Merges the groups of `other` into these. All get the lower of the two precisions. Two files of one column
    /// may call it differently, and this one then keeps its name.
    ///
    /// # Errors
    ///
    /// If the files differ in their hash, value type, normalising, keys, zone or columns. This one is then unchanged.
    pub fn merge(&mut self, other: &Self) -> Result<(), SketchFileError> {
        check_compatible(self.operand(), other.operand()).map_err(SketchFileError)?;
        let params = self.schema.params.common(other.schema.params);
        // A file without groups may never have had a header to take its names from.
        if self.groups.is_empty() && !other.groups.is_empty() {
            self.schema = other.schema.clone();
        }
        self.schema.params = params;
        for saved in self.groups.values_mut().flatten() {
            saved.sketch.lower_to(params);
        }
        for (key, theirs) in &other.groups {
            let ours = self
                .groups
                .entry(key.clone())
                .or_insert_with(|| empty_group(&self.schema));
            merge_each(ours, theirs);
        }
        Ok(())
    }

    fn operand(&self) -> Operand<'_> {
        Operand {
            name: &self.name,
            schema: &self.schema,
            has_groups: !self.groups.is_empty(),
        }
    }
}

fn empty_group(schema: &Schema) -> Vec<SavedSketch> {
    let empty = SavedSketch {
        sketch: Sketch::empty(schema.params),
        value_type: schema.value_type,
        folding: schema.folding,
    };
    vec![empty; schema.columns.len()]
}

/// Both are of compatible schemas.
fn merge_each(ours: &mut [SavedSketch], theirs: &[SavedSketch]) {
    for (ours, theirs) in ours.iter_mut().zip(theirs) {
        ours.sketch.merge(&theirs.sketch);
    }
}

impl<'a> Group<'a> {
    /// The text of each of the file's [keys](SketchFile::keys). That of a time is its label, such as `2024-01-31`, and
    /// a missing one is empty.
    #[must_use]
    pub fn key(self) -> Vec<&'a [u8]> {
        self.key.iter().map(Vec::as_slice).collect()
    }

    /// One for each of the file's [columns](SketchFile::columns).
    #[must_use]
    pub fn sketches(self) -> &'a [SavedSketch] {
        self.sketches
    }
}

impl SavedSketch {
    /// The number of distinct values.
    #[must_use]
    pub fn estimate(&self) -> Estimate {
        self.sketch.estimate()
    }

    /// Makes this the sketch of the union of both sets, at the lower of the two precisions.
    ///
    /// # Errors
    ///
    /// If the two differ in their hash, value type or normalising, so that one value would count twice.
    pub fn merge(&mut self, other: &Self) -> Result<(), SketchFileError> {
        if self.hashing() != other.hashing() {
            let cause = "the sketches differ in their hash, value type or normalising flags";
            return Err(SketchFileError(Error::input(cause)));
        }
        self.sketch.merge(&other.sketch);
        Ok(())
    }

    /// The same as a [`Sketch`], to which a program can add values. `None` unless it has the default hash and value
    /// type and no normalising, since only then does [`Sketch::insert`] hash a value as the file did.
    #[must_use]
    pub fn as_sketch(&self) -> Option<&Sketch> {
        let default = (HashKind::Xxh3, ValueType::Text, Folding::default());
        (self.hashing() == default).then_some(&self.sketch)
    }

    fn hashing(&self) -> (HashKind, ValueType, Folding) {
        (self.sketch.params().hash, self.value_type, self.folding)
    }
}

impl fmt::Display for SketchFileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for SketchFileError {}
