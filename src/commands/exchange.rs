//! `export` and `import`.

use std::path::PathBuf;

use super::save::save;
use super::saved::LoadRequest;
use super::setup::Context;
use crate::base::error::{Error, Result};
use crate::store::Destination;
use crate::store::interop::{self, ExportOptions, ImportOptions};

/// What is imported, and where to.
pub(crate) struct ImportRequest {
    pub(crate) path: PathBuf,
    pub(crate) options: ImportOptions,
    pub(crate) destination: Destination,
}

/// Returns the output in pieces.
pub(crate) fn export(
    context: &Context,
    request: &LoadRequest,
    options: &ExportOptions,
) -> Result<Vec<Vec<u8>>> {
    let (inputs, union) = request.start(context)?;
    let (groups, remarks) = union.load(&inputs)?;
    let pieces = interop::export(&inputs[0].name(), &groups, options)?;
    context.messages.remarks(&remarks);
    Ok(pieces)
}

pub(crate) fn import(context: &Context, request: ImportRequest) -> Result<()> {
    let inputs = context.start(vec![request.path])?;
    let input = &inputs[0];
    let bytes = input
        .read_all()
        .map_err(|cause| Error::at(input.name(), cause))?;
    let (groups, remarks) = interop::import(&input.name(), &bytes, &request.options)?;
    context.messages.remarks(&remarks);
    save(request.destination.claim()?, &groups, &context.messages)
}
