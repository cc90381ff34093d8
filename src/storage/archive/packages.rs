//! Documents and programs that are zip archives inside. Their members are no data to count.

use std::io;

use crate::storage::magic::{self, CHECK_THE_NAME, EXCEL, SAVE_AS_CSV};

/// A kind of package, and how it is recognised.
struct Package {
    /// Completes "this is".
    what: &'static str,
    /// What the user can do about it.
    remedy: &'static str,
    /// It has all these members, in upper or lower case. One that ends in `/` is a folder.
    members: &'static [&'static str],
}

/// Office files have it, and so do other packages by the same conventions.
const CONTENT_TYPES: &str = "[Content_Types].xml";

/// The first that matches counts.
const PACKAGES: &[Package] = &[
    Package {
        what: EXCEL,
        remedy: SAVE_AS_CSV,
        members: &["xl/workbook.xml"],
    },
    Package {
        what: EXCEL,
        remedy: SAVE_AS_CSV,
        members: &["xl/workbook.bin"],
    },
    Package {
        what: EXCEL,
        remedy: SAVE_AS_CSV,
        members: &[CONTENT_TYPES, "xl/"],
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
        what: "an OpenDocument spreadsheet or document",
        remedy: SAVE_AS_CSV,
        members: &["mimetype", "content.xml"],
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

/// Fails if an archive with members at these paths is a package.
pub(super) fn refuse(paths: &[&[u8]]) -> io::Result<()> {
    let has = |member: &&str| paths.iter().any(|path| is_named(path, member));
    match PACKAGES
        .iter()
        .find(|package| package.members.iter().all(has))
    {
        Some(package) => Err(magic::refusal(package.what, package.remedy)),
        None => Ok(()),
    }
}

fn is_named(path: &[u8], member: &str) -> bool {
    let compared = if member.ends_with('/') {
        &path[..path.len().min(member.len())]
    } else {
        path
    };
    compared.eq_ignore_ascii_case(member.as_bytes())
}
