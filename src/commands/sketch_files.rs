//! Finds the sketch files that a command line names, by themselves or by their folder.

use std::path::PathBuf;

use crate::base::error::{Error, Result};
use crate::catalog::{self, Named};
use crate::report::Messages;
use crate::storage::Object;
use crate::store::is_sketch_file;

/// A file that is named is taken for a sketch file. A folder stands for those below it.
pub(super) fn find_sketch_files(paths: Vec<PathBuf>, messages: &Messages) -> Result<Vec<Object>> {
    let mut sketch_files = Vec::new();
    let mut left_out = Vec::new();
    for named in catalog::find_files_and_folders(paths)? {
        let (folder, files) = match named {
            Named::File(file) => {
                sketch_files.push(file);
                continue;
            }
            Named::Folder(folder, files) => (folder, files),
        };
        let count_before = sketch_files.len();
        for file in files {
            if is_meant_as_sketch_file(&file)? {
                sketch_files.push(file);
            } else {
                left_out.push(file.name());
            }
        }
        if sketch_files.len() == count_before {
            let cause = "the folder has no sketch file; `hllc sketch` makes one, and `hllc count` reads data";
            return Err(Error::at(folder.name(), cause));
        }
    }
    match &left_out[..] {
        [] => {}
        [only] => messages.note(format!("{only}: left out, since it is not a sketch file")),
        [first, ..] => messages.note(format!(
            "{first}: left out, since it is not a sketch file ({} files in all)",
            left_out.len()
        )),
    }
    Ok(sketch_files)
}

/// To leave out one that is damaged, compressed or empty would lower the counts. So it is taken, and is
/// an error when it is read. A bucket's listing has no empty objects.
fn is_meant_as_sketch_file(file: &Object) -> Result<bool> {
    let name = file.address().file_name();
    let has_extension = name
        .split(|&byte| byte == b'.')
        .skip(1)
        .any(|part| part == b"hll");
    let is_named_so = name.ends_with(b".hll") || (has_extension && file.seems_compressed());
    Ok(is_named_so || file.size() == Some(0) || is_sketch_file(file)?)
}
