//! Warns of group keys that a person would take for one.

use bumpalo::Bump;
use rayon::prelude::*;
use unicode_normalization::UnicodeNormalization;

use super::Groups;
use crate::error::quoted;
use crate::findings::{Findings, Kind, Position};
use crate::partition::table_hasher;
use crate::query::Folding;

/// Looks for values of one key that differ only in case, blanks or Unicode form.
pub(super) fn check(groups: &Groups, findings: &mut Findings) {
    for (part, spec) in groups.schema.keys.iter().enumerate().filter(|(_, spec)| spec.unit.is_none()) {
        let member = |rank: usize| groups.members(rank).nth(part).unwrap_or_default();
        let is_plain = |member: &[u8]| member.iter().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase());
        if groups.all_members(part, is_plain) {
            continue;
        }
        let hashes = |arena: &mut Bump, rank: usize| {
            arena.reset();
            // Full-width letters and ligatures look alike too, though no flag joins them.
            let text = str::from_utf8(member(rank)).ok().filter(|text| !text.is_ascii());
            let plain = text.map_or(member(rank), |text| arena.alloc_str(&text.nfkc().collect::<String>()).as_bytes());
            (table_hasher().bytes(Folding::ALL.apply(plain, arena)), rank)
        };
        let mut folded: Vec<_> = (0..groups.len()).into_par_iter().map_init(Bump::new, hashes).collect();
        folded.par_sort_unstable();
        let pair = |alike: &[(_, usize)]| {
            Some((alike[0].1, alike[1..].iter().find(|other| member(other.1) != member(alike[0].1))?.1))
        };
        let pairs: Vec<_> = folded.par_chunk_by(|a, b| a.0 == b.0).filter_map(pair).collect();
        let Some(&(first, second)) = pairs.iter().min() else { continue };

        let (first, second, arena) = (member(first), member(second), Bump::new());
        let unites = |folding: Folding| folding.apply(first, &arena) == folding.apply(second, &arena);
        let needed = Folding {
            trim: !unites(Folding { trim: false, ..Folding::ALL }),
            ignore_case: !unites(Folding { ignore_case: false, ..Folding::ALL }),
            normalize: !unites(Folding { normalize: false, ..Folding::ALL }),
        };
        let remedy = match unites(Folding::ALL) {
            true => format!("; {} makes them one", needed.flags().join(" ")),
            false => ", though they look alike".to_owned(),
        };
        let cause = format!(
            "{} and {} in column {} are separate groups{remedy}",
            quoted(first),
            quoted(second),
            quoted(&spec.name)
        );
        findings.add_many(Kind::SimilarKeys, pairs.len() as u64, Position::NOWHERE, || (None, cause));
    }
}
