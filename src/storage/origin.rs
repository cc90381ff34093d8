//! Which file of which object some bytes are.

use super::archive_kind::ArchiveKind;
use super::extension::extension_of;
use super::object::Object;
use crate::base::error::{Error, printable};

/// Where a file is: it is an object, or a member of one.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) object: Object,
    pub(crate) member: Option<MemberPath>,
}

/// A file's place within an archive.
#[derive(Clone, Debug)]
pub(crate) struct MemberPath {
    pub(crate) archive: ArchiveKind,
    /// The whole path as the archive has it, with `/` between its parts.
    pub(crate) path: Vec<u8>,
}

impl Origin {
    /// What messages call the file, such as `logs.zip: 2024/a.csv`.
    pub(crate) fn name(&self) -> String {
        match self.member_name() {
            Some(member) => format!("{}: {member}", self.object.name()),
            None => self.object.name(),
        }
    }

    /// What messages call the file within its archive, if it is in one.
    pub(crate) fn member_name(&self) -> Option<String> {
        self.member.as_ref().map(|member| printable(&member.path))
    }

    /// See [`extension_of`].
    pub(crate) fn extension(&self) -> Option<String> {
        match &self.member {
            Some(member) => extension_of(member.path.rsplit(|&byte| byte == b'/').next()?),
            None => extension_of(self.object.file_name()),
        }
    }

    /// Completes the error for a file that does not suit the query. In an archive it may be a
    /// README that nobody meant to count.
    pub(crate) fn with_advice(&self, error: Error) -> Error {
        match (&self.member, error) {
            (Some(member), Error::Input(cause)) => Error::input(format!(
                "{cause} (every member is counted; to pick one, pipe it in with `{}`)",
                member.archive.extract_command()
            )),
            (_, error) => error,
        }
    }
}
