//! A predicate as ranges of words, which tests scalars without making text of them.
//!
//! Words are in the order of their values, so a binary search finds where the verdict changes. It
//! compares the text of each word that it tries. So the ranges agree with
//! [`Predicate::test_cell`] whatever the type, its scale or the operand's digits.

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use ahash::AHashMap;
use bumpalo::Bump;

use super::condition::Operator;
use super::number::Number;
use super::predicate::{Comparison, Predicate, Verdict};
use crate::base::sys::{lock, with_wide_vectors};
use crate::column::{ScalarType, Scalars, TimeScale, flip_negative};
use crate::time::{DAY, LOCAL_TIMES, Moment, TimeReader};

/// Each range is a pass over the words, so a longer list is looked up as text.
const MAX_RANGES: usize = 16;

type Words = RangeInclusive<i64>;

/// One filter's test for each type that it has met. Its clones share them, since making one takes
/// longer than reading a small file.
#[derive(Clone, Debug, Default)]
pub(crate) struct ScalarTests(Arc<Mutex<AHashMap<ScalarType, Option<Arc<ScalarTest>>>>>);

impl ScalarTests {
    /// `None` if such values must be tested as text.
    pub(crate) fn get(
        &self,
        predicate: &Predicate,
        scalar_type: ScalarType,
        times: &mut TimeReader,
    ) -> Option<Arc<ScalarTest>> {
        let new = || ScalarTest::new(predicate, scalar_type, times).map(Arc::new);
        lock(&self.0).entry(scalar_type).or_insert_with(new).clone()
    }
}

/// One predicate, for one type.
#[derive(Debug)]
pub(crate) struct ScalarTest {
    /// The words that it can judge. It leaves out NaN, for one.
    domain: Words,
    ranges: Vec<Words>,
    /// The verdict within the ranges. Outside them it is the other.
    passes_within: bool,
    passes_missing: bool,
    /// Set if the words are in UTC and the ranges on a wall clock, which can go back.
    localized_ticks_per_second: Option<i64>,
}

impl ScalarTest {
    fn new(predicate: &Predicate, scalar_type: ScalarType, times: &mut TimeReader) -> Option<Self> {
        let operator = predicate.operator;
        let mut test = Self {
            domain: i64::MIN..=i64::MAX,
            ranges: Vec::new(),
            passes_within: !matches!(operator, Operator::NotEqual | Operator::NotIn),
            passes_missing: predicate.test_cell(&[], times, None, &Bump::new()) == Verdict::Pass,
            localized_ticks_per_second: None,
        };
        if let Comparison::Time(limit) = predicate.comparison {
            test.add_times(operator, limit.start, scalar_type.time_scale()?, times);
            return Some(test);
        }

        test.domain = ordered_words(scalar_type)?;
        let operand = &predicate.operand[..];
        match &predicate.comparison {
            Comparison::Text => test.add_equal(operand, scalar_type)?,
            Comparison::OneOf(values) if values.iter().count() <= MAX_RANGES => {
                for value in values.iter() {
                    test.add_equal(value, scalar_type)?;
                }
            }
            Comparison::Number if scalar_type.is_number() => {
                test.add_range(operator, |word| compare_text(word, scalar_type, operand));
            }
            Comparison::Bytes if !scalar_type.is_number() => {
                test.add_range(operator, |word| compare_text(word, scalar_type, operand));
            }
            _ => return None,
        }
        Some(test)
    }

    fn add_times(
        &mut self,
        operator: Operator,
        limit: Moment,
        mut scale: TimeScale,
        times: &mut TimeReader,
    ) {
        match &mut scale {
            TimeScale::Days => self.domain = i32::MIN.into()..=i32::MAX.into(),
            TimeScale::Ticks { per_second, is_utc } => {
                if *is_utc && !limit.is_absolute && !times.is_zone_utc() {
                    self.localized_ticks_per_second = Some(*per_second);
                    *is_utc = false;
                }
            }
        }
        self.add_range(operator, |word| times.compare(scale.moment(word), limit));
        // A word must still be one when it is moved into the zone.
        if let Some(per_second) = self.localized_ticks_per_second {
            self.domain = i64::MIN + DAY * per_second..=i64::MAX - DAY * per_second;
        }
    }

    /// Adds the words whose text is `text`. `None` if it is a word such as `NaN`.
    fn add_equal(&mut self, text: &[u8], scalar_type: ScalarType) -> Option<()> {
        if text.is_empty() {
            return Some(());
        }
        if scalar_type.is_number() {
            Number::parse_extended(text)?;
        }
        let range = self.range(Operator::Equal, |word| {
            compare_text(word, scalar_type, text)
        });
        // `007` is the number 7, but no word has that text.
        let has_text = |range: &Words| text_of(*range.start(), scalar_type) == text;
        self.ranges.extend(range.filter(has_text));
        Some(())
    }

    fn add_range(&mut self, operator: Operator, compare: impl FnMut(i64) -> Ordering) {
        self.ranges.extend(self.range(operator, compare));
    }

    /// The words that pass, if any do, given how each compares with the operand.
    fn range(&self, operator: Operator, mut compare: impl FnMut(i64) -> Ordering) -> Option<Words> {
        let first_equal = first_where(&self.domain, |word| compare(word).is_ge());
        let first_greater = first_where(&self.domain, |word| compare(word).is_gt());
        let lowest = i128::from(*self.domain.start());
        let beyond_highest = i128::from(*self.domain.end()) + 1;
        let range = match operator {
            Operator::Less => lowest..first_equal,
            Operator::AtMost => lowest..first_greater,
            Operator::Greater => first_greater..beyond_highest,
            Operator::AtLeast => first_equal..beyond_highest,
            _ => first_equal..first_greater,
        };
        (!range.is_empty()).then(|| range.start as i64..=(range.end - 1) as i64)
    }

    /// Whether each value passes. `None` if some must be tested as text.
    pub(crate) fn test<'a>(
        &self,
        scalars: Scalars,
        times: &mut TimeReader,
        arena: &'a Bump,
    ) -> Option<&'a [bool]> {
        let mut words = scalars.words;
        if !self.covers(words) {
            return None;
        }
        if let Some(per_second) = self.localized_ticks_per_second {
            let scale = TimeScale::Ticks {
                per_second,
                is_utc: true,
            };
            words = arena.alloc_slice_fill_iter(words.iter().map(|&word| {
                let moment = scale.moment(word);
                word + (times.localize(moment) - moment.seconds) * per_second
            }));
        }
        let passes = arena.alloc_slice_fill_copy(words.len(), !self.passes_within);
        for range in &self.ranges {
            // No two ranges overlap, so a verdict is flipped at most once.
            with_wide_vectors(
                #[inline(always)]
                || {
                    for (passes, &word) in passes.iter_mut().zip(words) {
                        *passes ^= is_within(word, range);
                    }
                },
            );
        }
        for (passes, &is_valid) in passes.iter_mut().zip(scalars.validity.unwrap_or_default()) {
            *passes = std::hint::select_unpredictable(is_valid, *passes, self.passes_missing);
        }
        Some(passes)
    }

    fn covers(&self, words: &[i64]) -> bool {
        let is_everything = self.domain == (i64::MIN..=i64::MAX);
        is_everything
            || words
                .iter()
                .fold(true, |all, &word| all & is_within(word, &self.domain))
    }
}

#[inline(always)]
fn is_within(word: i64, range: &Words) -> bool {
    (*range.start() <= word) & (word <= *range.end())
}

/// The words whose texts are in their order: as numbers, or else as bytes.
fn ordered_words(scalar_type: ScalarType) -> Option<Words> {
    let floats = |greatest: i64, magnitude_mask: i64| {
        flip_negative(greatest | !magnitude_mask, magnitude_mask)..=greatest
    };
    Some(match scalar_type {
        ScalarType::Integer | ScalarType::Unsigned | ScalarType::Decimal { .. } => {
            i64::MIN..=i64::MAX
        }
        ScalarType::Float32 => floats(f32::INFINITY.to_bits().into(), i32::MAX.into()),
        ScalarType::Float64 => floats(f64::INFINITY.to_bits() as i64, i64::MAX),
        ScalarType::Boolean => 0..=1,
        ScalarType::Date => LOCAL_TIMES.start / DAY..=LOCAL_TIMES.end / DAY - 1,
        ScalarType::TimeOfDay { ticks_per_second } => 0..=DAY * ticks_per_second,
        ScalarType::Timestamp {
            ticks_per_second,
            is_utc: false,
        } => {
            let start = LOCAL_TIMES.start.saturating_mul(ticks_per_second);
            start..=LOCAL_TIMES.end.saturating_mul(ticks_per_second) - 1
        }
        // `00Z` sorts after `00.5Z`.
        ScalarType::Timestamp { is_utc: true, .. } => return None,
        ScalarType::Bucket(_) | ScalarType::Weekday => return None,
    })
}

fn text_of(word: i64, scalar_type: ScalarType) -> Vec<u8> {
    let mut text = Vec::new();
    scalar_type.write(word, &mut text);
    text
}

/// How the text of one of the [`ordered_words`] compares with `operand`.
fn compare_text(word: i64, scalar_type: ScalarType, operand: &[u8]) -> Ordering {
    let text = text_of(word, scalar_type);
    match (
        Number::parse_extended(&text),
        Number::parse_extended(operand),
    ) {
        (Some(number), Some(operand)) => number.compare(&operand),
        _ => text[..].cmp(operand),
    }
}

/// The first of `words` for which `test` holds, or the one after their last. It holds from there on.
fn first_where(words: &Words, mut test: impl FnMut(i64) -> bool) -> i128 {
    let mut low = i128::from(*words.start());
    let mut high = i128::from(*words.end()) + 1;
    while low < high {
        let middle = low + (high - low) / 2;
        if test(middle as i64) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::column::Values;
    use crate::plan::Folding;
    use crate::plan::value_set::ValueSet;
    use crate::time::TimeOptions;

    const OPERATORS: [Operator; 8] = [
        Operator::Equal,
        Operator::NotEqual,
        Operator::Less,
        Operator::AtMost,
        Operator::Greater,
        Operator::AtLeast,
        Operator::In,
        Operator::NotIn,
    ];
    /// Operands that are no word's own text.
    const ODD_OPERANDS: [&str; 12] = [
        "inf",
        "-Infinity",
        "",
        "-0",
        "007",
        "1.50",
        "1e3",
        "0.005",
        "NaN",
        "x",
        "1970",
        "1970-01",
    ];
    const WORDS: usize = 30;

    fn types() -> [ScalarType; 10] {
        let timestamp = |is_utc| ScalarType::Timestamp {
            ticks_per_second: 1_000,
            is_utc,
        };
        [
            ScalarType::Integer,
            ScalarType::Unsigned,
            ScalarType::Decimal { scale: 2 },
            ScalarType::Float32,
            ScalarType::Float64,
            ScalarType::Boolean,
            ScalarType::Date,
            ScalarType::TimeOfDay {
                ticks_per_second: 1_000,
            },
            timestamp(false),
            timestamp(true),
        ]
    }

    /// Words of every magnitude, so that those next to zero are common.
    fn random_word(scalar_type: ScalarType, rng: &mut fastrand::Rng) -> i64 {
        let words = ordered_words(scalar_type).unwrap_or(-(1 << 42)..=1 << 42);
        let word = rng.i64(words) >> rng.u32(..64);
        match scalar_type {
            ScalarType::Unsigned => word.saturating_abs() ^ i64::MIN,
            _ => word,
        }
    }

    fn random_predicate(
        cells: &[&[u8]],
        options: &TimeOptions,
        rng: &mut fastrand::Rng,
    ) -> Option<Predicate> {
        let operator = rng.choice(OPERATORS)?;
        let operands = [(); 3].map(|()| match rng.u8(..4) {
            0 => ODD_OPERANDS[rng.usize(..ODD_OPERANDS.len())].to_owned(),
            _ => String::from_utf8(cells[rng.usize(..cells.len())].to_vec()).unwrap(),
        });
        if operator.takes_list() {
            let values = ValueSet::of(operands.iter(), Folding::default());
            return Some(Predicate::one_of(operator, Arc::new(values)));
        }
        Predicate::new(operator, &operands[0], Folding::default(), options).ok()
    }

    #[test]
    fn words_get_the_verdicts_of_their_texts() {
        let mut rng = fastrand::Rng::with_seed(19);
        let options = TimeOptions {
            zone: "America/New_York".parse().unwrap(),
            ..TimeOptions::default()
        };
        let mut times = TimeReader::new(&options);
        for scalar_type in types() {
            let mut tested = 0;
            for _ in 0..200 {
                let arena = Bump::new();
                let scalars = Scalars {
                    scalar_type,
                    words: &[(); WORDS].map(|()| random_word(scalar_type, &mut rng)),
                    validity: Some(&[(); WORDS].map(|()| rng.u8(..8) > 0)),
                };
                let cells = Values::Scalars(scalars).to_text(&arena).cells;
                let Some(predicate) = random_predicate(cells, &options, &mut rng) else {
                    continue;
                };
                let Some(test) = ScalarTest::new(&predicate, scalar_type, &mut times) else {
                    continue;
                };
                let passes = test.test(scalars, &mut times, &arena).unwrap();
                for (cell, &passes) in cells.iter().zip(passes) {
                    let verdict = predicate.test_cell(cell, &mut times, None, &arena);
                    let case = format!("{} {predicate:?}", cell.escape_ascii());
                    assert_eq!(passes, verdict == Verdict::Pass, "{case}");
                }
                tested += 1;
            }
            assert!(tested > 20, "{scalar_type:?} is seldom tested as words");
        }
    }
}
