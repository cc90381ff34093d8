//! Reads the rows of one data page, a batch at a time.
//!
//! A page has a *definition level* for each row, unless its column is required, and then a value
//! for each row whose level is the highest. Any lower level is a null, at some depth of nesting.

use std::ops::Range;
use std::sync::Arc;

use bumpalo::Bump;
use bytes::Bytes;
use parquet::basic::{Encoding, Type as Physical};
use parquet::column::page::Page;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::guard::Guard;
use super::rare::RarePage;
use super::schema::{Meaning, StoredType};
use super::{Checked, plain, rle};
use crate::base::bytes::WIDE_COPY_BYTES;
use crate::base::sys::with_wide_vectors;
use crate::column::{Column, Dictionary, ScalarType, Scalars, Text, Values};

/// A column that is read.
#[derive(Clone)]
pub(super) struct WantedColumn {
    /// The crate's number for it.
    pub(super) leaf: usize,
    /// It describes a flat column, even of a leaf within lists.
    pub(super) descriptor: ColumnDescPtr,
    pub(super) max_repetition: i16,
    pub(super) value_type: StoredType,
}

impl WantedColumn {
    pub(super) fn new(leaf: usize, column: &ColumnDescriptor) -> Self {
        let flat = ColumnDescriptor::new(
            column.self_type_ptr(),
            column.max_def_level(),
            0,
            column.path().clone(),
        );
        Self {
            leaf,
            descriptor: Arc::new(flat),
            max_repetition: column.max_rep_level(),
            value_type: StoredType::of(column),
        }
    }
}

/// Those of each entry of a page.
pub(super) struct Levels {
    pub(super) repetitions: Vec<u8>,
    /// Empty unless they are asked for.
    pub(super) definitions: Vec<u8>,
}

/// A data page, and how far it has been read. A clone shares its bytes.
#[derive(Clone)]
pub(super) struct DataPage {
    pub(super) rows_left: usize,
    /// `None` if the column is required, or the crate reads the levels.
    levels: Option<rle::Decoder>,
    values: Encoded,
}

/// The encodings of values.
#[derive(Clone)]
enum Encoded {
    Plain { bytes: Bytes, offset: usize },
    Codes(rle::Decoder),
    Rare(Box<RarePage>),
}

/// The entries of a dictionary page, followed by one for null.
pub(super) fn read_dictionary(value_type: StoredType, page: &Page) -> Checked<Dictionary> {
    // So many entries stay in the cache until they are copied.
    const STEP: usize = 1024;
    let count = page.num_values() as usize;
    let mut bytes = &page.buffer()[..];
    let is_plain = matches!(
        page.encoding(),
        Encoding::PLAIN | Encoding::PLAIN_DICTIONARY
    );
    if !is_plain || count > bytes.len().max(1) {
        return Err("a dictionary does not fit its header".into());
    }
    // Whether these fit into words, and into which, shows only once all are read.
    let is_wide = matches!(
        value_type.meaning,
        Meaning::WideDecimal { .. }
            | Meaning::Int96
            | Meaning::Scalar(ScalarType::Timestamp { .. })
    );
    let step = if is_wide { count.max(1) } else { STEP };
    let mut word_type = None;
    let mut words = Vec::new();
    let mut texts = None;
    let mut arena = Bump::new();
    for first in (0..count).step_by(step) {
        arena.reset();
        let mut rest = bytes;
        match plain::take_values(value_type, &mut rest, step.min(count - first), &arena)? {
            Values::Scalars(scalars) => {
                word_type = Some(scalars.scalar_type);
                words.reserve_exact(count + 1 - first);
                words.extend_from_slice(scalars.words);
            }
            Values::Text(text) => {
                let new = || Dictionary::with_capacity(count + 1, bytes.len() + WIDE_COPY_BYTES);
                texts.get_or_insert_with(new).extend(text);
            }
        }
        bytes = &bytes[bytes.len() - rest.len()..];
    }
    if let Some(scalar_type) = word_type {
        return Ok(Dictionary::of_scalars(scalar_type, words));
    }
    let mut texts = texts.unwrap_or_default();
    texts.push(&[]);
    Ok(texts)
}

impl DataPage {
    /// `dictionary` is the column chunk's dictionary page, if it has one.
    pub(super) fn new(
        column: &WantedColumn,
        page: Page,
        dictionary: Option<&Page>,
    ) -> Checked<Self> {
        let rows_left = page.num_values() as usize;
        let max_level = column.descriptor.max_def_level();
        let has_codes = is_coded(&page);
        let has_rare_levels = matches!(page, Page::DataPage { def_level_encoding, .. } if def_level_encoding != Encoding::RLE);
        let is_rare = !(has_codes || page.encoding() == Encoding::PLAIN)
            || max_level > 0 && has_rare_levels
            // Its plain values are bits.
            || column.descriptor.physical_type() == Physical::BOOLEAN;
        if is_rare {
            return Ok(Self::by_crate(column, page, dictionary));
        }

        let mut bytes = page.buffer().clone();
        let level_bytes = take_levels(&page, &mut bytes, max_level)
            .ok_or("a page's levels are longer than it is")?;
        let mut levels = None;
        if max_level > 0 {
            levels = Some(rle::Decoder::new(level_bytes, max_level.ilog2() as u8 + 1)?);
        }
        let values = match bytes.first() {
            _ if !has_codes => Encoded::Plain { bytes, offset: 0 },
            Some(&width) => Encoded::Codes(rle::Decoder::new(bytes.slice(1..), width)?),
            // All its rows are null.
            None => Encoded::Codes(rle::Decoder::new(bytes, 0)?),
        };
        Ok(Self {
            rows_left,
            levels,
            values,
        })
    }

    /// Like [`Self::new`], but the crate decodes it.
    pub(super) fn by_crate(column: &WantedColumn, page: Page, dictionary: Option<&Page>) -> Self {
        let rows_left = page.num_values() as usize;
        let mut pages = Vec::new();
        if is_coded(&page) {
            pages.extend(dictionary.cloned());
        }
        pages.push(page);
        Self {
            rows_left,
            levels: None,
            values: Encoded::Rare(Box::new(RarePage::new(column.descriptor.clone(), pages))),
        }
    }

    /// The page so many `rows` further on.
    pub(super) fn later_by(
        &self,
        rows: usize,
        column: &WantedColumn,
        dictionary: Option<&Dictionary>,
        guard: &Guard,
    ) -> Checked<Self> {
        let mut later = self.clone();
        if let Encoded::Rare(page) = &mut later.values {
            page.skip(rows);
            later.rows_left -= rows;
        } else if rows > 0 {
            later.take(rows, column, dictionary, guard, &Bump::new())?;
        }
        Ok(later)
    }

    /// The next rows, of which the page has at least so many.
    pub(super) fn take<'a>(
        &'a mut self,
        rows: usize,
        column: &WantedColumn,
        dictionary: Option<&'a Dictionary>,
        guard: &Guard,
        arena: &'a Bump,
    ) -> Checked<Column<'a>> {
        self.rows_left -= rows;
        let max_level = column.descriptor.max_def_level() as u32;
        let mut levels: &[u32] = &[];
        if let Some(decoder) = &mut self.levels
            && !decoder.take_if_all(max_level, rows)?
        {
            let decoded = arena.alloc_slice_fill_copy(rows, 0);
            decoder.read(decoded)?;
            levels = decoded;
        }

        let nulls = Nulls::new(rows, levels, max_level)?;
        match &mut self.values {
            Encoded::Plain { bytes, offset } => {
                let mut rest = &bytes[*offset..];
                let values = take_plain(column, &mut rest, &nulls, arena)?;
                *offset = bytes.len() - rest.len();
                Ok(values)
            }
            Encoded::Codes(decoder) => {
                let dictionary =
                    dictionary.ok_or("a page refers to a dictionary that its column lacks")?;
                take_coded(decoder, dictionary, &nulls, arena)
            }
            Encoded::Rare(page) => {
                let decoded = guard.call(|| page.read(rows))?;
                let levels = decoded.levels.iter().map(|&level| level as u32);
                let nulls = Nulls::new(rows, arena.alloc_slice_fill_iter(levels), max_level)?;
                take_plain(column, &mut &decoded.plain[..], &nulls, arena)
            }
        }
    }
}

fn is_coded(page: &Page) -> bool {
    matches!(
        page.encoding(),
        Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY
    )
}

/// Takes the definition levels off the start of a page's `bytes`.
fn take_levels(page: &Page, bytes: &mut Bytes, max_level: i16) -> Option<Bytes> {
    // Version 2 has their lengths in the header.
    let Page::DataPageV2 {
        rep_levels_byte_len,
        def_levels_byte_len,
        ..
    } = *page
    else {
        return take_sized_levels(bytes, max_level);
    };
    let start = rep_levels_byte_len as usize;
    split_range(bytes, start..start + def_levels_byte_len as usize)
}

/// For version 1, in which levels follow their length.
fn take_sized_levels(bytes: &mut Bytes, max_level: i16) -> Option<Bytes> {
    if max_level == 0 {
        return Some(Bytes::new());
    }
    let length = u32::from_le_bytes(*bytes.first_chunk()?) as usize;
    split_range(bytes, 4..4 + length)
}

/// Takes all up to the end of `range` off `bytes`, and returns that range.
fn split_range(bytes: &mut Bytes, range: Range<usize>) -> Option<Bytes> {
    (range.end <= bytes.len()).then(|| bytes.split_to(range.end).slice(range.start..))
}

/// Takes the repetition levels out of a page, which then is one of a flat column.
pub(super) fn split_levels(
    page: &mut Page,
    column: &WantedColumn,
    wants_definitions: bool,
) -> Checked<Levels> {
    const TOO_LONG: &str = "a page's levels are longer than it is";
    const DEPRECATED: &str =
        "it has lists in the deprecated encoding BIT_PACKED, which hllc does not read";
    let max_definition = column.descriptor.max_def_level();
    let repetitions = match page {
        Page::DataPageV2 {
            buf,
            rep_levels_byte_len,
            num_rows,
            num_values,
            ..
        } => {
            *num_rows = *num_values;
            split_range(buf, 0..std::mem::take(rep_levels_byte_len) as usize)
        }
        Page::DataPage {
            buf,
            rep_level_encoding,
            def_level_encoding,
            ..
        } => {
            let is_packed = |encoding, max_level| encoding != Encoding::RLE && max_level > 0;
            if is_packed(*rep_level_encoding, column.max_repetition)
                || is_packed(*def_level_encoding, max_definition)
            {
                return Err(DEPRECATED.into());
            }
            take_sized_levels(buf, column.max_repetition)
        }
        Page::DictionaryPage { .. } => None,
    };
    let entries = page.num_values() as usize;
    let mut levels = Levels {
        repetitions: decode_levels(repetitions.ok_or(TOO_LONG)?, column.max_repetition, entries)?,
        definitions: Vec::new(),
    };
    if wants_definitions {
        let bytes = take_levels(page, &mut page.buffer().clone(), max_definition);
        levels.definitions = decode_levels(bytes.ok_or(TOO_LONG)?, max_definition, entries)?;
    }
    Ok(levels)
}

fn decode_levels(bytes: Bytes, max_level: i16, entries: usize) -> Checked<Vec<u8>> {
    let max_level = u8::try_from(max_level).map_err(|_| "it is nested too deeply")?;
    let mut levels = vec![0; entries];
    if max_level == 0 {
        return Ok(levels);
    }
    let mut decoder = rle::Decoder::new(bytes, max_level.ilog2() as u8 + 1)?;
    let mut decoded = [0; 1024];
    for levels in levels.chunks_mut(decoded.len()) {
        decoder.read(&mut decoded[..levels.len()])?;
        for (level, &decoded) in levels.iter_mut().zip(&decoded) {
            *level = decoded as u8;
        }
    }
    if levels.iter().copied().max() > Some(max_level) {
        return Err("a level is out of range".into());
    }
    Ok(levels)
}

/// Which rows of a batch are null.
struct Nulls<'l> {
    rows: usize,
    /// How many are not null.
    present: usize,
    /// Empty if none is null.
    levels: &'l [u32],
    max_level: u32,
}

impl<'l> Nulls<'l> {
    fn new(rows: usize, levels: &'l [u32], max_level: u32) -> Checked<Self> {
        if levels.iter().copied().max() > Some(max_level) {
            return Err("a definition level is out of range".into());
        }
        let nulls = levels.iter().filter(|&&level| level != max_level).count();
        Ok(Self {
            rows,
            present: rows - nulls,
            levels: if nulls > 0 { levels } else { &[] },
            max_level,
        })
    }

    /// The `present` values in their rows, and the default in the others.
    fn spread_copy<'a, T: Copy + Default>(&self, present: &[T], arena: &'a Bump) -> &'a [T] {
        let values = arena.alloc_slice_fill_default(self.rows);
        values[..present.len()].copy_from_slice(present);
        self.spread(values, T::default());
        values
    }

    /// Moves the values at the start of `values` to their rows, and puts `null` in the others.
    fn spread<T: Copy>(&self, values: &mut [T], null: T) {
        let mut unmoved = self.present;
        for (row, &level) in self.levels.iter().enumerate().rev() {
            let is_present = level == self.max_level;
            unmoved -= usize::from(is_present);
            values[row] = std::hint::select_unpredictable(is_present, values[unmoved], null);
        }
    }
}

fn take_plain<'a>(
    column: &WantedColumn,
    bytes: &mut &'a [u8],
    nulls: &Nulls,
    arena: &'a Bump,
) -> Checked<Column<'a>> {
    let present = plain::take_values(column.value_type, bytes, nulls.present, arena)?;
    if nulls.levels.is_empty() {
        return Ok(Column::Flat(present));
    }
    Ok(Column::Flat(match present {
        Values::Text(text) => Values::Text(Text {
            cells: nulls.spread_copy(text.cells, arena),
            may_be_empty: true,
            ..text
        }),
        Values::Scalars(scalars) => {
            let is_present = nulls.levels.iter().map(|&level| level == nulls.max_level);
            Values::Scalars(Scalars {
                words: nulls.spread_copy(scalars.words, arena),
                validity: Some(arena.alloc_slice_fill_iter(is_present)),
                ..scalars
            })
        }
    }))
}

fn take_coded<'a>(
    decoder: &mut rle::Decoder,
    dictionary: &'a Dictionary,
    nulls: &Nulls,
    arena: &'a Bump,
) -> Checked<Column<'a>> {
    let null_code = dictionary.len() as u32 - 1;
    let codes = arena.alloc_slice_fill_copy(nulls.rows, 0);
    let present = &mut codes[..nulls.present];
    decoder.read(present)?;
    let highest = with_wide_vectors(
        #[inline(always)]
        || present.iter().copied().max(),
    );
    if highest >= Some(null_code) {
        return Err("a dictionary code is out of range".into());
    }
    nulls.spread(codes, null_code);
    Ok(Column::Coded { dictionary, codes })
}
