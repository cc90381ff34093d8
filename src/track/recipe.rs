//! What a tracked file is made of: its inputs, and the flags that bear on its values.

use std::num::NonZeroU64;
use std::path::PathBuf;

use jiff::Timestamp;
use jiff::tz::Offset;
use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result, printable, shell_word};
use crate::catalog::{
    Catalog, FILE_COLUMN, ListFile, ListOptions, Name, check_describable, check_nameable,
};
use crate::storage::{self, Address, Object, Url, glob_in};

/// The flags that say which values count, as opposed to how a file is read. A file's header has the others.
const SELECTING_FLAGS: [&str; 8] = [
    "--pattern",
    "--col",
    "--all-cols",
    "--where",
    "--or",
    "--extract",
    "--null",
    "--keep-empty",
];
pub(super) const REBUILD: &str =
    "`hllc update --rebuild` makes the file again from what is there now";

/// `docs/file-format.md` specifies its JSON.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Recipe {
    /// Where relative paths start.
    pub(crate) folder: Name,
    /// Files, folders, globs and URLs, as they were given.
    pub(crate) inputs: Vec<Name>,
    /// `--files-from`.
    pub(crate) files_from: Option<Name>,
    /// Each is one word, such as `--col=user`.
    pub(crate) flags: Vec<String>,
    pub(crate) lists: Vec<ListFile>,
    /// `--anonymous`.
    pub(crate) anonymous: bool,
    /// `--keep`.
    pub(crate) keep: Option<NonZeroU64>,
    /// With `--year`, the last year in which a file may be begun.
    pub(crate) year_limit: Option<i16>,
}

impl Recipe {
    /// Its lists are still to be set, since only a header tells which there are.
    pub(crate) fn new(
        paths: Vec<PathBuf>,
        files_from: Option<PathBuf>,
        flags: Vec<String>,
    ) -> Result<Self> {
        if paths.is_empty() && files_from.is_none() {
            return Err(Error::usage(
                "--track needs files, folders or URLs that it can read again",
            ));
        }
        let name_of = |path: PathBuf| {
            let address = Address::of(path);
            check_nameable(&address).map(|()| Name::of(&address))
        };
        // Only a header shows which filters have a list, and there may be none yet.
        for word in &flags {
            for (at, _) in word.match_indices('@') {
                if let Some(url) = Url::parse(word[at + 1..].trim_start()) {
                    check_nameable(&url.into())?;
                }
            }
        }
        let year_limit = year_limit_of(&flags);
        Ok(Self {
            folder: Name::of_current_folder()?,
            inputs: paths.into_iter().map(name_of).collect::<Result<_>>()?,
            files_from: files_from.map(name_of).transpose()?,
            flags,
            lists: Vec::new(),
            anonymous: storage::is_anonymous(),
            keep: None,
            year_limit,
        })
    }

    /// Takes in the inputs of `other`, which must have the same flags. `file` is what messages call this one's.
    pub(crate) fn extend(&mut self, other: Self, file: &str) -> Result<()> {
        if in_canonical_order(self.flags.iter()) != in_canonical_order(other.flags.iter()) {
            return Err(self.mismatch(file, "give the same flags to track more inputs"));
        }
        // Its inputs may have moved, along with the file.
        if !self.folder.to_path().is_dir() {
            self.folder = other.folder.clone();
        }
        let from_here = |name: Name| {
            if self.folder == other.folder || !name.is_relative() {
                return name;
            }
            Name::of(&Address::File(other.folder.to_path().join(name.to_path())))
        };
        let inputs: Vec<_> = other.inputs.into_iter().map(from_here).collect();
        if let Some(list) = other.files_from.map(from_here) {
            let is_same = self.files_from.as_ref().is_none_or(|known| *known == list);
            if !is_same || self.folder != other.folder {
                return Err(Error::at(
                    file,
                    "it can track only one --files-from, given in the recipe's own folder",
                ));
            }
            self.files_from = Some(list);
        }
        for input in inputs {
            if !self.inputs.contains(&input) {
                self.inputs.push(input);
            }
        }
        self.anonymous |= other.anonymous;
        Ok(())
    }

    /// Fails unless a run with these `flags`, in the current folder, counts the same of its rows.
    pub(crate) fn check_selects_alike(&self, flags: &[String], file: &str) -> Result<()> {
        let is_selecting = |word: &&String| SELECTING_FLAGS.contains(&flag_of(word));
        let stored = in_canonical_order(self.flags.iter().filter(is_selecting));
        if stored != in_canonical_order(flags.iter().filter(is_selecting)) {
            return Err(self.mismatch(file, "data with other columns or filters would spoil it"));
        }
        self.check_lists(file)
    }

    /// Fails if the file of an `in @FILE` has changed, which makes it another filter.
    pub(crate) fn check_lists(&self, file: &str) -> Result<()> {
        for list in &self.lists {
            if list.has_changed()? {
                let name = list.name.to_address().name();
                return Err(Error::at(
                    file,
                    format!("its rows were filtered by another {name} than this one; {REBUILD}"),
                ));
            }
        }
        Ok(())
    }

    /// Fails if the stored `--year` may not be that of a file's first row.
    pub(super) fn check_year(&self, new_file: &Object) -> Result<()> {
        let written = year_of(new_file.modified().unwrap_or_else(Timestamp::now));
        if self.year_limit.is_none_or(|limit| written <= limit) {
            return Ok(());
        }
        let cause = format!(
            "it is from {written}, which the stored --year may not suit; track each year in a file of its own, and \
             give them all to `hllc estimate`"
        );
        Err(Error::at(new_file.name(), cause))
    }

    /// Whether the same rows could be in another group under another name. It errs towards yes, since no header is
    /// at hand to resolve the flags.
    pub(super) fn may_use_file_names(&self) -> bool {
        self.flags
            .iter()
            .any(|word| word.to_lowercase().contains(FILE_COLUMN))
    }

    /// Makes names mean what they did when it was stored.
    pub(crate) fn set_up_process(&self, file: &str) -> Result<()> {
        if self.anonymous {
            storage::send_no_credentials();
        }
        let lists = self.lists.iter().map(|list| &list.name);
        let mut names = self.inputs.iter().chain(lists);
        // A list may have relative names, wherever it is.
        let needs_folder = self.files_from.is_some() || names.any(Name::is_relative);
        match std::env::set_current_dir(self.folder.to_path()) {
            Err(cause) if needs_folder => {
                let folder = self.folder.to_address().name();
                Err(Error::at(
                    file,
                    format!(
                        "its inputs are in {folder}: {cause}; if they have moved, run `hllc sketch` there with the \
                         same flags, --track and --append"
                    ),
                ))
            }
            _ => Ok(()),
        }
    }

    /// The objects that its inputs now stand for.
    pub(crate) fn list(&self, options: ListOptions) -> Result<Catalog> {
        // A stored recipe need not have come from `new`.
        for name in self.inputs.iter().chain(&self.files_from) {
            check_nameable(&Address::of(name.to_path()))?;
        }
        if let Some(list) = &self.files_from {
            let address = list.to_address();
            check_describable(
                &address
                    .find()
                    .map_err(|cause| Error::at(address.name(), cause))?,
            )?;
        }
        let paths = self.inputs.iter().map(Name::to_path).collect();
        let catalog = Catalog::list(paths, self.files_from.as_ref().map(Name::to_path), options)?;
        catalog.objects.iter().try_for_each(check_describable)?;
        Ok(catalog)
    }

    /// A note, if a shell seems to have expanded a glob, whose later matches no update would read.
    pub(crate) fn fixed_names_note(&self) -> Option<String> {
        let is_fixed = |name: &Name| {
            let address = name.to_address();
            !address.is_remote() && glob_in(&address).is_none()
        };
        let count = self.inputs.len();
        (count > 1 && self.inputs.iter().all(is_fixed)).then(|| {
            format!(
                "`hllc update` will look only at these {count} inputs; for later ones too, name their folder, or put a \
                 glob in quotes"
            )
        })
    }

    /// As they would be typed.
    pub(crate) fn describe_inputs(&self) -> String {
        let word_of = |name: &Name| shell_word(&name.to_address().name());
        let mut words: Vec<_> = self.inputs.iter().map(word_of).collect();
        if let Some(list) = &self.files_from {
            words.push(format!("--files-from {}", word_of(list)));
        }
        words.join(" ")
    }

    /// As they would be typed, or `no flags`.
    pub(crate) fn describe_flags(&self) -> String {
        let typed = |word: &String| match word.split_once('=') {
            Some((flag, value)) if !value.starts_with('-') => {
                format!("{flag} {}", shell_word(value))
            }
            _ => shell_word(word),
        };
        let words: Vec<_> = self.flags.iter().map(typed).collect();
        if words.is_empty() {
            return "no flags".to_owned();
        }
        printable(words.join(" ").as_bytes())
    }

    fn mismatch(&self, file: &str, advice: &str) -> Error {
        Error::at(
            file,
            format!("it is tracked with {}; {advice}", self.describe_flags()),
        )
    }
}

/// `--col` of `--col=user`.
pub(crate) fn flag_of(word: &str) -> &str {
    word.split_once('=').map_or(word, |(flag, _)| flag)
}

/// The order matters only among the columns, among the keys, among extractions, and around an `--or`.
fn in_canonical_order<'w>(words: impl Iterator<Item = &'w String>) -> Vec<&'w String> {
    let mut words: Vec<_> = words.collect();
    let has_or = words.iter().any(|word| flag_of(word) == "--or");
    words.sort_by_key(|&word| match flag_of(word) {
        flag @ ("--col" | "--by" | "--extract") => flag,
        "--where" | "--or" if has_or => "--where",
        _ => word.as_str(),
    });
    words
}

/// This year's logs and last year's may go on into the next. Older ones are being loaded from an archive, so their
/// files have this year's times.
fn year_limit_of(flags: &[String]) -> Option<i16> {
    let given: i16 = flags
        .iter()
        .find_map(|word| word.strip_prefix("--year="))?
        .parse()
        .ok()?;
    let this_year = year_of(Timestamp::now());
    Some(if given >= this_year - 1 {
        given
    } else {
        this_year
    })
}

fn year_of(time: Timestamp) -> i16 {
    Offset::UTC.to_datetime(time).year()
}
