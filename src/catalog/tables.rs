//! Folders in which only a log says which files are current: Delta, Iceberg and Hudi tables, and the
//! output of Spark's streaming jobs. To count all their files would count rows that are not there.

use std::io;
use std::path::{Path, PathBuf};

use ahash::AHashMap;
use memchr::memmem;
use percent_encoding::percent_decode_str;

use crate::base::utf8::to_text;
use crate::storage::{Address, MAX_REQUESTS, side_by_side};

pub(super) const DELTA_LOG: &str = "_delta_log";
pub(super) const STREAM_LOG: &str = "_spark_metadata";
const LOG_FOLDERS: [(&str, TableKind); 3] = [
    (DELTA_LOG, TableKind::Delta),
    (".hoodie", TableKind::Hudi),
    (STREAM_LOG, TableKind::Stream),
];
const ICEBERG_FOLDER: &str = "metadata";
/// A part of the name of some file in that folder.
const ICEBERG_FILE: &str = ".metadata.json";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum TableKind {
    Delta,
    Hudi,
    Iceberg,
    Stream,
}

/// A table on a disk or in a bucket.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Table {
    pub(super) root: Address,
    pub(super) kind: TableKind,
}

impl TableKind {
    /// The kind of table whose log has the archive's member at `path`.
    pub(super) fn of_member(path: &[u8]) -> Option<Self> {
        let path = to_text(path);
        let (folders, name) = path.rsplit_once('/')?;
        for (log_folder, kind) in LOG_FOLDERS {
            if folders.split('/').any(|folder| folder == log_folder) {
                return Some(kind);
            }
        }
        let parent = folders.rsplit('/').next()?;
        (parent == ICEBERG_FOLDER && name.contains(ICEBERG_FILE)).then_some(Self::Iceberg)
    }

    /// Completes "this is".
    pub(super) fn describe(self) -> String {
        let name = match self {
            Self::Delta => "a Delta",
            Self::Hudi => "a Hudi",
            Self::Iceberg => "an Iceberg",
            Self::Stream => {
                return format!(
                    "a streaming job's output, whose {STREAM_LOG} says which files count"
                );
            }
        };
        format!("{name} table, whose folder also holds deleted rows and old versions")
    }

    /// Why its files cannot just be counted, and what to do.
    pub(super) fn objection(self) -> String {
        let remedy = match self {
            Self::Delta | Self::Stream => "extract the archive, and name the folder",
            Self::Hudi | Self::Iceberg => {
                "have its own engine list the current data files, and pass that list to --files-from"
            }
        };
        format!("this is {}; {remedy}", self.describe())
    }
}

impl Table {
    /// The table whose root is `folder`.
    pub(super) fn at(folder: &Address) -> io::Result<Option<Self>> {
        let table = |kind| Self {
            root: folder.clone(),
            kind,
        };
        for (name, kind) in LOG_FOLDERS {
            if folder.subfolder(name).is_folder()? {
                return Ok(Some(table(kind)));
            }
        }
        Ok(has_iceberg_log(folder)?.then(|| table(TableKind::Iceberg)))
    }

    /// The table of which `folder` is the root, a partition, or Iceberg's folder of data. Its root
    /// is canonical if `folder` is.
    pub(super) fn around(folder: &Address) -> io::Result<Option<Self>> {
        let outer = |inner: &Address| {
            let name = inner.file_name();
            if name != b"data" && !name.contains(&b'=') {
                return None;
            }
            inner.parent()
        };
        let folders: Vec<_> = std::iter::successors(Some(folder.clone()), outer).collect();
        let names = LOG_FOLDERS
            .iter()
            .map(|&(name, _)| name)
            .chain([ICEBERG_FOLDER]);
        let logs = names.flat_map(|name| folders.iter().map(|folder| folder.subfolder(name)));
        Address::look_up_all(logs);
        for folder in &folders {
            if let Some(table) = Self::at(folder)? {
                return Ok(Some(table));
            }
        }
        Ok(None)
    }

    /// The way from its root to a `folder` that it is [around](Self::around).
    pub(super) fn path_to<'f>(&self, folder: &'f Address) -> &'f [u8] {
        let root_length = self.root.path().unwrap_or_default().len();
        folder
            .path()
            .unwrap_or_default()
            .get(root_length..)
            .unwrap_or_default()
    }

    /// Whether its folder may hold files that are not current. Only a Delta log that is all there,
    /// and has never removed a file, rules that out.
    pub(super) fn may_have_old_files(&self) -> bool {
        let log = self
            .root
            .subfolder(DELTA_LOG)
            .children()
            .unwrap_or_default();
        let files = log.into_iter().map(|child| child.address);
        let commits: Vec<_> = files
            .filter(|file| file.file_name().ends_with(b".json"))
            .collect();
        let first_name = format!("{:020}.json", 0);
        let is_whole = commits
            .iter()
            .any(|commit| commit.file_name() == first_name.as_bytes());
        !is_whole || side_by_side(&commits, removes_files).contains(&true)
    }

    /// The files that a streaming job has committed.
    pub(super) fn commits(&self) -> io::Result<Commits> {
        let mut batches = self.root.subfolder(STREAM_LOG).children()?;
        // Any other is a batch that is still being written.
        batches.retain(|batch| {
            batch
                .name()
                .trim_end_matches(".compact")
                .parse::<u64>()
                .is_ok()
        });
        let batches: Vec<_> = batches.into_iter().map(|batch| batch.address).collect();
        let mut commits = Commits::default();
        for some in batches.chunks(MAX_REQUESTS) {
            for (batch, text) in some.iter().zip(side_by_side(some, Address::read_all)) {
                if commits.add_batch(&to_text(&text?)).is_none() {
                    let name = to_text(batch.file_name());
                    return Err(io::Error::other(format!(
                        "{STREAM_LOG}/{name} is no commit log of version 1"
                    )));
                }
            }
        }
        Ok(commits)
    }
}

/// Whether a commit of a Delta log takes files out of the table.
fn removes_files(commit: &Address) -> bool {
    commit
        .read_all()
        .is_ok_and(|text| memmem::find(&text, br#""remove""#).is_some())
}

fn has_iceberg_log(folder: &Address) -> io::Result<bool> {
    let log = folder.subfolder(ICEBERG_FOLDER);
    if !log.is_folder()? {
        return Ok(false);
    }
    match log.children() {
        Ok(children) => Ok(children
            .iter()
            .any(|child| child.name().contains(ICEBERG_FILE))),
        Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => Ok(false),
        Err(cause) => Err(cause),
    }
}

/// The folders of the committed files, by the names of those.
#[derive(Default)]
pub(super) struct Commits(AHashMap<Vec<u8>, Vec<PathBuf>>);

impl Commits {
    fn add_batch(&mut self, text: &str) -> Option<()> {
        let mut lines = text.lines();
        lines.next().filter(|&version| version == "v1")?;
        for line in lines.filter(|line| !line.is_empty()) {
            let entry: serde_json::Value = serde_json::from_str(line).ok()?;
            let url = percent_decode_str(entry["path"].as_str()?).decode_utf8_lossy();
            let (folder, name) = url.rsplit_once('/').unwrap_or(("", &url));
            self.0.entry(name.into()).or_default().push(folder.into());
        }
        Some(())
    }

    /// `folder` starts at the table's root, which may have moved since the log was written.
    pub(super) fn contain(&self, folder: &[u8], name: &[u8]) -> bool {
        let folder = to_text(folder);
        let folder = Path::new(folder.trim_start_matches(std::path::is_separator));
        self.0
            .get(name)
            .is_some_and(|known| known.iter().any(|known| known.ends_with(folder)))
    }
}
