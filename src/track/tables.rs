//! Tells whether a tracked table has deleted rows, which stay counted.

use ahash::AHashSet;

use super::changes::ListedFile;
use super::manifest::{Manifest, SeenTable};
use super::recipe::REBUILD;
use crate::base::findings::{Findings, Kind};
use crate::catalog::{Catalog, Name, has_only_moved_rows};

const DELETED_ROWS: Kind = Kind::warning("deleted rows", "tables");

/// The tables of `catalog`. One that has dropped a file, or changed its deletion vector, has deleted rows unless its
/// log shows otherwise.
pub(super) fn current_tables(
    old: &Manifest,
    files: &[ListedFile],
    catalog: &Catalog,
    findings: &mut Findings,
) -> Vec<SeenTable> {
    let with_dropped_files = roots_with_dropped_files(old, files);
    let mut tables = Vec::new();
    for (address, &version) in &catalog.table_versions {
        let root = Name::of(address);
        let has_deleted_rows = match old.tables.iter().find(|table| table.root == root) {
            Some(seen) if seen.has_deleted_rows => true,
            Some(seen) if with_dropped_files.contains(&root) => {
                !has_only_moved_rows(address, seen.version, version)
            }
            _ => false,
        };
        if has_deleted_rows {
            let cause = format!(
                "{}: the table has deleted or changed rows, and a sketch cannot give up those that it has counted; \
                 {REBUILD}",
                address.name()
            );
            findings.add_for_run(DELETED_ROWS, cause);
        }
        tables.push(SeenTable {
            root,
            version,
            has_deleted_rows,
        });
    }
    tables
}

fn roots_with_dropped_files<'m>(old: &'m Manifest, files: &[ListedFile]) -> AHashSet<&'m Name> {
    let kept = files.iter().filter_map(|file| file.change.matching_entry());
    let kept = AHashSet::from_iter(kept);
    let mut roots = AHashSet::new();
    for (index, file) in old.files.iter().enumerate() {
        if !kept.contains(&index) {
            roots.extend(&file.table);
        }
    }
    roots
}
