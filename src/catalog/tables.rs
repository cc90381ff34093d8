//! Folders in which only a log says which files are current: Delta, Iceberg and Hudi tables, and the
//! output of Spark's streaming jobs. To count all their files would count rows that are not there.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use ahash::AHashMap;
use memchr::memmem;
use percent_encoding::percent_decode_str;

use crate::base::utf8::to_text;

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

/// A table on the disk.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Table {
    pub(super) root: PathBuf,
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
            Self::Stream => "extract the archive, and name the folder",
            _ => "export it with its own engine first",
        };
        format!("this is {}; {remedy}", self.describe())
    }
}

impl Table {
    /// The table whose root is `folder`.
    pub(super) fn at(folder: &Path) -> Option<Self> {
        let mut logs = LOG_FOLDERS.into_iter();
        let kind = match logs.find(|(name, _)| folder.join(name).is_dir()) {
            Some((_, kind)) => kind,
            None => has_iceberg_log(folder).then_some(TableKind::Iceberg)?,
        };
        let root = folder.to_owned();
        Some(Self { root, kind })
    }

    /// The table of which `folder` is the root, a partition, or Iceberg's folder of data. Its root
    /// is canonical if `folder` is.
    pub(super) fn around(mut folder: &Path) -> Option<Self> {
        loop {
            if let Some(table) = Self::at(folder) {
                return Some(table);
            }
            let name = folder.file_name()?;
            if name != "data" && !name.as_encoded_bytes().contains(&b'=') {
                return None;
            }
            folder = folder.parent()?;
        }
    }

    /// Whether its folder may hold files that are not current. Only a Delta log that is all there,
    /// and has never removed a file, rules that out.
    pub(super) fn may_have_old_files(&self) -> bool {
        let log = self.root.join(DELTA_LOG);
        let first_commit = log.join(format!("{:020}.json", 0));
        if !first_commit.is_file() {
            return true;
        }
        paths_in(&log).is_ok_and(|paths| paths.iter().any(|path| removes_files(path)))
    }

    /// The files that a streaming job has committed.
    pub(super) fn commits(&self) -> io::Result<Commits> {
        let mut commits = Commits::default();
        for path in paths_in(&self.root.join(STREAM_LOG))? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            // Any other is a batch that is still being written.
            if name.trim_end_matches(".compact").parse::<u64>().is_ok() {
                commits
                    .add_batch(&fs::read_to_string(&path)?)
                    .ok_or_else(|| {
                        io::Error::other(format!(
                            "{STREAM_LOG}/{name} is no commit log of version 1"
                        ))
                    })?;
            }
        }
        Ok(commits)
    }
}

/// Whether the file of a Delta log at `path` is a commit that takes files out of the table.
fn removes_files(path: &Path) -> bool {
    if path.extension().is_none_or(|extension| extension != "json") {
        return false;
    }
    fs::read(path).is_ok_and(|text| memmem::find(&text, br#""remove""#).is_some())
}

fn has_iceberg_log(folder: &Path) -> bool {
    let is_log = |path: &PathBuf| {
        path.file_name()
            .is_some_and(|name| name.to_string_lossy().contains(ICEBERG_FILE))
    };
    paths_in(&folder.join(ICEBERG_FOLDER)).is_ok_and(|paths| paths.iter().any(is_log))
}

fn paths_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    folder.read_dir()?.map(|entry| Ok(entry?.path())).collect()
}

/// The paths of the committed files, by their names.
#[derive(Default)]
pub(super) struct Commits(AHashMap<OsString, Vec<PathBuf>>);

impl Commits {
    fn add_batch(&mut self, text: &str) -> Option<()> {
        let mut lines = text.lines();
        lines.next().filter(|&version| version == "v1")?;
        for line in lines.filter(|line| !line.is_empty()) {
            let entry: serde_json::Value = serde_json::from_str(line).ok()?;
            let url = percent_decode_str(entry["path"].as_str()?).decode_utf8_lossy();
            let path = PathBuf::from(&*url);
            self.0
                .entry(path.file_name()?.to_owned())
                .or_default()
                .push(path);
        }
        Some(())
    }

    /// `path` starts at the table's root, which may have moved since the log was written.
    pub(super) fn contain(&self, path: &Path) -> bool {
        let namesakes = path.file_name().and_then(|name| self.0.get(name));
        namesakes.is_some_and(|known| known.iter().any(|known| known.ends_with(path)))
    }
}
