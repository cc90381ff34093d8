//! Documents and programs that are zip archives inside. Their members are no data to count.

use std::io;

use super::workbook::WorkbookKind;
use crate::storage::magic::{self, CHECK_THE_NAME, SAVE_AS_CSV};

/// A kind that is refused, and how it is recognised.
struct Package {
    /// Completes "this is".
    what: &'static str,
    /// What the user can do about it.
    remedy: &'static str,
    /// It has all these members, in upper or lower case.
    members: &'static [&'static str],
}

/// Office files have it, and so do other packages by the same conventions.
const CONTENT_TYPES: &str = "[Content_Types].xml";

/// The first that matches counts.
const PACKAGES: &[Package] = &[
    Package {
        what: "a binary workbook of Excel",
        remedy: "save it as xlsx or CSV first",
        members: &["xl/workbook.bin"],
    },
    Package {
        what: "a Word document",
        remedy: SAVE_AS_CSV,
        members: &["word/document.xml"],
    },
    Package {
        what: "a PowerPoint presentation",
        remedy: SAVE_AS_CSV,
        members: &["ppt/presentation.xml"],
    },
    Package {
        what: "an Office file or a package like one",
        remedy: SAVE_AS_CSV,
        members: &[CONTENT_TYPES],
    },
    Package {
        what: "a Numbers spreadsheet or another iWork file",
        remedy: SAVE_AS_CSV,
        members: &["Index/Document.iwa"],
    },
    Package {
        what: "an EPUB book",
        remedy: CHECK_THE_NAME,
        members: &["mimetype", "META-INF/container.xml"],
    },
    Package {
        what: "an Android package",
        remedy: CHECK_THE_NAME,
        members: &["AndroidManifest.xml"],
    },
    Package {
        what: "a Java archive",
        remedy: "pipe a member in with `unzip -p`",
        members: &["META-INF/MANIFEST.MF"],
    },
];

/// The kind of workbook that has members at these paths. It fails if they are another package's.
pub(super) fn recognize(paths: &[&[u8]]) -> io::Result<Option<WorkbookKind>> {
    let has = |member: &&str| {
        paths
            .iter()
            .any(|path| path.eq_ignore_ascii_case(member.as_bytes()))
    };
    if has(&"xl/workbook.xml") {
        return Ok(Some(WorkbookKind::Xlsx));
    }
    if has(&"mimetype") && has(&"content.xml") {
        return Ok(Some(WorkbookKind::Ods));
    }
    match PACKAGES
        .iter()
        .find(|package| package.members.iter().all(has))
    {
        Some(package) => Err(magic::refusal(package.what, package.remedy)),
        None => Ok(None),
    }
}
