//! Warns of group keys that a person would take for one.

use ahash::AHashSet;
use bumpalo::Bump;
use rayon::prelude::*;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfkc_quick};

use crate::base::error::quoted;
use crate::base::findings::{Findings, Kind, Place, Position};
use crate::base::partition::{TableHash, table_hasher};
use crate::base::tuple;
use crate::base::utf8::as_text;
use crate::exec::{Groups, Location, MergeScope};
use crate::plan::Folding;
use crate::rollup::{KeyOrder, Sorter, sort_by_key};

const SIMILAR_KEYS: Kind = Kind::warning("similar keys", "keys");
const SIMILAR_KEYS_APART: Kind = Kind::note("similar keys apart", "keys");

/// Fewer members do not show that their case is random.
const FEWEST_CODES: usize = 32;
/// So many members are remembered, so that one that is in many keys is seldom folded again.
const RECENT_MEMBERS: usize = 1 << 15;

/// The groups whose member at one index looks like another, in the order of their keys. A
/// *position* is an index into them.
struct Suspects<'g> {
    groups: &'g Groups,
    locations: Vec<Location>,
}

/// The hashes of a member as it looks, and as it is.
#[derive(Clone, Copy)]
struct Spelling {
    folded: TableHash,
    exact: TableHash,
}

/// One thread's list of spellings.
struct SpellingList {
    spellings: Vec<Spelling>,
    recent: Vec<TableHash>,
    arena: Bump,
}

/// A group, with the hash of what it looks like. They sort by the hash, and then by position.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FoldedMember {
    hash: TableHash,
    position: usize,
}

/// The positions of two groups whose members differ, but look alike.
struct SimilarPair {
    first: usize,
    second: usize,
}

/// Which groups are taken to look alike.
#[derive(Clone, Copy)]
struct Likeness {
    /// The index of the member in which they differ.
    index: usize,
    /// Their other members must look alike too.
    takes_whole_key: bool,
    case: Case,
}

/// Where a difference in case makes two members unlike.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Case {
    Nowhere,
    InPaths,
    Everywhere,
}

/// Looks for values of one key that differ only in case, blanks or Unicode form. That is a warning
/// if a count is probably split between them, and otherwise a note.
pub(crate) fn check(groups: &Groups, scope: MergeScope, findings: &mut Findings) {
    for (index, key) in groups.schema.keys.iter().enumerate() {
        if key.part.is_some() || groups.all_members(index, is_plain) {
            continue;
        }
        let suspects = Suspects::find(groups, index);
        let loose = Likeness {
            index,
            takes_whole_key: false,
            case: Case::Nowhere,
        };
        let pairs = similar_pairs(&suspects, loose);
        if pairs.is_empty() {
            continue;
        }
        let strict = Likeness {
            index,
            // A window, or a saved file that is rolled up, joins groups across their other members.
            takes_whole_key: matches!(scope, MergeScope::OwnGroup | MergeScope::Total),
            case: if has_random_case(groups, index) {
                Case::Everywhere
            } else {
                Case::InPaths
            },
        };
        let split_pairs = similar_pairs(&suspects, strict);
        if split_pairs.is_empty() {
            report(SIMILAR_KEYS_APART, &pairs, &suspects, index, findings);
        } else {
            report(SIMILAR_KEYS, &split_pairs, &suspects, index, findings);
        }
    }
}

impl<'g> Suspects<'g> {
    fn find(groups: &'g Groups, index: usize) -> Self {
        let mut spellings: Vec<_> = groups
            .par_locations()
            .map(|group| groups.member(group, index))
            .fold(|| SpellingList::new(groups.len()), SpellingList::with)
            .flat_map_iter(|list| list.spellings)
            .collect();
        sort_by_key(&mut spellings, |spelling| spelling.folded);
        let alike = spellings.chunk_by(|a, b| a.folded == b.folded);
        let suspect: AHashSet<_> = alike
            .filter(|alike| alike.iter().any(|other| other.exact != alike[0].exact))
            .flatten()
            .map(|spelling| spelling.exact)
            .collect();

        let mut locations = Vec::new();
        if !suspect.is_empty() {
            let is_suspect = |&group: &Location| {
                suspect.contains(&table_hasher().bytes(groups.member(group, index)))
            };
            locations = groups.par_locations().filter(is_suspect).collect();
            locations = Sorter::new(groups, KeyOrder::Natural).sort_some(&locations, usize::MAX);
        }
        Self { groups, locations }
    }

    fn member(&self, position: usize, index: usize) -> &'g [u8] {
        self.groups.member(self.locations[position], index)
    }
}

impl SpellingList {
    fn new(groups: usize) -> Self {
        Self {
            spellings: Vec::new(),
            recent: vec![TableHash::default(); groups.clamp(1, RECENT_MEMBERS).next_power_of_two()],
            arena: Bump::new(),
        }
    }

    fn with(mut self, member: &[u8]) -> Self {
        let exact = table_hasher().bytes(member);
        let slot = exact.tag() as usize & (self.recent.len() - 1);
        let recent = &mut self.recent[slot];
        if std::mem::replace(recent, exact) != exact {
            self.arena.reset();
            let folded = table_hasher().bytes(fold_member(member, Case::Nowhere, &self.arena));
            self.spellings.push(Spelling { folded, exact });
        }
        self
    }
}

fn report(
    kind: Kind,
    pairs: &[SimilarPair],
    suspects: &Suspects,
    index: usize,
    findings: &mut Findings,
) {
    let Some(example) = pairs.iter().min_by_key(|pair| pair.first) else {
        return;
    };
    let first = suspects.member(example.first, index);
    let second = suspects.member(example.second, index);
    let cause = format!(
        "{} and {} in column {} are separate groups{}",
        quoted(first),
        quoted(second),
        quoted(&suspects.groups.schema.keys[index].name),
        remedy(first, second)
    );
    let count = pairs.len() as u64;
    let describe = || (Place::WholeFile, cause);
    findings.add_many(kind, count, Position::NOWHERE, describe);
}

/// Whether the members are codes such as `aZ3xQ`, of which some differ only in case by chance.
/// After its first letter, a word is nearly all in one case, and a code half in each.
fn has_random_case(groups: &Groups, index: usize) -> bool {
    let mut codes = 0;
    let mut capitals = 0;
    let mut small_letters = 0;
    for group in groups.locations() {
        let member = groups.member(group, index);
        let tail = member.get(1..).unwrap_or_default();
        let upper = tail.iter().filter(|byte| byte.is_ascii_uppercase()).count();
        let lower = tail.iter().filter(|byte| byte.is_ascii_lowercase()).count();
        if upper > 0 && lower > 0 && !member.contains(&b' ') {
            codes += 1;
            capitals += upper;
            small_letters += lower;
        }
    }
    let are_balanced = 4 * capitals.min(small_letters) > 3 * capitals.max(small_letters);
    codes >= FEWEST_CODES && 4 * codes > groups.len() && are_balanced
}

/// Servers tell `/Admin` from `/admin`.
fn is_path(member: &[u8]) -> bool {
    let member = member.trim_ascii_start();
    let starts = [&b"/"[..], b"http://", b"https://"];
    starts.iter().any(|start| member.starts_with(start))
}

/// A quick proof that folding leaves the member as it is.
fn is_plain(member: &[u8]) -> bool {
    // Without an early way out, the compiler can test many bytes at once.
    let is_odd = |&byte: &u8| !(b' '..=b'~').contains(&byte) | byte.is_ascii_uppercase();
    let has_odd_byte = member
        .iter()
        .fold(false, |found, byte| found | is_odd(byte));
    !has_odd_byte && member.trim_ascii().len() == member.len()
}

/// One pair from each set of groups that look alike and whose members are not all equal.
fn similar_pairs(suspects: &Suspects, likeness: Likeness) -> Vec<SimilarPair> {
    let index = likeness.index;
    let fold = |arena: &mut Bump, position: usize| {
        let hash = folded_hash(
            suspects.groups,
            suspects.locations[position],
            likeness,
            arena,
        );
        FoldedMember { hash, position }
    };
    let mut folded: Vec<_> = (0..suspects.locations.len())
        .into_par_iter()
        .map_init(Bump::new, fold)
        .collect();
    folded.par_sort_unstable();
    folded
        .par_chunk_by(|a, b| a.hash == b.hash)
        .filter_map(|alike| first_unequal_pair(suspects, index, alike))
        .collect()
}

/// A hash that is the same for groups that look alike.
fn folded_hash(
    groups: &Groups,
    group: Location,
    likeness: Likeness,
    arena: &mut Bump,
) -> TableHash {
    arena.reset();
    let arena = &*arena;
    let member = groups.member(group, likeness.index);
    let folded = fold_member(member, likeness.case, arena);
    if !likeness.takes_whole_key || groups.schema.keys.len() == 1 {
        return table_hasher().bytes(folded);
    }
    let members = groups.members(group);
    let mut key = folded.to_vec();
    tuple::join(
        members.map(|member| fold_member(member, Case::Nowhere, arena)),
        &mut key,
    );
    table_hasher().bytes(&key)
}

fn fold_member<'a>(member: &'a [u8], case: Case, arena: &'a Bump) -> &'a [u8] {
    // Full-width letters and ligatures look alike too, though no flag joins them.
    let mut compatible = member;
    if !member.is_ascii()
        && let Ok(text) = as_text(arena.alloc_slice_copy(member))
        && is_nfkc_quick(text.chars()) != IsNormalized::Yes
    {
        let normalized: String = text.nfkc().collect();
        compatible = arena.alloc_slice_copy(normalized.as_bytes());
    }
    let keeps_case = case == Case::Everywhere || (case == Case::InPaths && is_path(member));
    let folding = Folding {
        ignore_case: !keeps_case,
        ..Folding::ALL
    };
    folding.apply(compatible, arena)
}

fn first_unequal_pair(
    suspects: &Suspects,
    index: usize,
    alike: &[FoldedMember],
) -> Option<SimilarPair> {
    let first = alike[0].position;
    let second = alike[1..]
        .iter()
        .map(|other| other.position)
        .find(|&other| suspects.member(other, index) != suspects.member(first, index))?;
    Some(SimilarPair { first, second })
}

/// The end of the warning, which names the flags that would make the two members one.
fn remedy(first: &[u8], second: &[u8]) -> String {
    let arena = Bump::new();
    let unites = |folding: Folding| folding.apply(first, &arena) == folding.apply(second, &arena);
    if !unites(Folding::ALL) {
        return ", though they look alike".to_owned();
    }
    // A flag is needed if all the others are not enough.
    let without_trim = Folding {
        trim: false,
        ..Folding::ALL
    };
    let without_ignore_case = Folding {
        ignore_case: false,
        ..Folding::ALL
    };
    let without_normalize = Folding {
        normalize: false,
        ..Folding::ALL
    };
    let needed = Folding {
        trim: !unites(without_trim),
        ignore_case: !unites(without_ignore_case),
        normalize: !unites(without_normalize),
    };
    format!("; {} makes them one", needed.flags().join(" "))
}
