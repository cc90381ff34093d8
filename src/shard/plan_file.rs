//! A plan as JSON, which `docs/file-format.md` specifies.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::deal::ShardOptions;
use crate::base::error::{Error, Result};
use crate::catalog::{
    self, Catalog, InputDescription, ListFile, Name, TableDescription, checksum_of,
};
use crate::exec::Survey;
use crate::format::Header;
use crate::storage;
use crate::store::FileType;

const VERSION: u64 = 1;

/// All that the shards of a job must agree on.
#[derive(Serialize, Deserialize)]
pub(crate) struct PlanFile {
    hllc_plan: u64,
    /// Tells it from other plans, and shows damage, which could lose rows.
    pub(super) checksum: String,
    /// Where relative paths start, if there are any.
    directory: Option<Name>,
    /// Each is one word, such as `--col=user`.
    pub(crate) flags: Vec<String>,
    /// `--anonymous`.
    anonymous: bool,
    lists: Vec<ListFile>,
    pub(crate) header: Header,
    tables: Vec<TableDescription>,
    pub(crate) shards: Vec<Vec<InputDescription>>,
}

/// What every version of a plan has.
#[derive(Deserialize)]
struct Versioned {
    hllc_plan: u64,
}

impl PlanFile {
    pub(crate) const TYPE: FileType = FileType {
        name: "a plan",
        magic: b"{\n  \"hllc_plan\"",
    };

    pub(crate) fn new(flags: Vec<String>, survey: &Survey, options: ShardOptions) -> Result<Self> {
        let lists = ListFile::read_all(&survey.query().list_names())?;
        let catalog = survey.catalog();
        let mut tables = Vec::new();
        let mut inputs = Vec::new();
        for number in 0..catalog.objects.len() {
            if !survey.is_ruled_out(number)?
                && let Some(input) = catalog.describe(number, &mut tables)?
            {
                inputs.push((number, input));
            }
        }
        let input_names = inputs.iter().map(|(_, input)| input.name());
        let mut names = input_names.chain(lists.iter().map(|list| &list.name));
        let mut directory = None;
        if names.any(Name::is_relative) || tables.iter().any(TableDescription::is_relative) {
            directory = Some(Name::of_current_folder()?);
        }
        let mut plan = Self {
            hllc_plan: VERSION,
            checksum: String::new(),
            directory,
            flags,
            anonymous: storage::is_anonymous(),
            lists,
            header: survey.query().header_as_read(),
            tables,
            shards: options.deal(inputs, survey)?,
        };
        plan.checksum = plan.checksum_of_json().map_err(Error::internal)?;
        Ok(plan)
    }

    pub(crate) fn read(path: PathBuf) -> Result<Self> {
        let object = catalog::find_one_object(path)?;
        let bytes = object
            .read_all()
            .map_err(|cause| Error::at(object.name(), cause))?;
        Self::parse(&bytes).map_err(|cause| Error::at(object.name(), cause))
    }

    fn parse(bytes: &[u8]) -> Result<Self, String> {
        let plan = serde_json::from_slice::<Self>(bytes);
        let version = match &plan {
            Ok(plan) => plan.hllc_plan,
            Err(_) => {
                serde_json::from_slice(bytes).map_or(VERSION, |other: Versioned| other.hllc_plan)
            }
        };
        if version != VERSION {
            return Err(format!(
                "this plan is of version {version}, and this hllc reads version {VERSION}"
            ));
        }
        let mut plan =
            plan.map_err(|cause| format!("this is not a plan as `hllc plan` writes it ({cause})"))?;
        let stated = std::mem::take(&mut plan.checksum);
        plan.checksum = plan.checksum_of_json().map_err(|cause| cause.to_string())?;
        if plan.checksum != stated {
            return Err("this plan has been edited or damaged; make a new one".to_owned());
        }
        Ok(plan)
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        serde_json::to_writer_pretty(&mut out, self)?;
        writeln!(out)?;
        out.flush()
    }

    /// It does not depend on how a file lays the JSON out. Call it while the plan's own checksum is empty.
    fn checksum_of_json(&self) -> io::Result<String> {
        checksum_of(&serde_json::to_vec(self)?[..])
    }

    /// Makes names mean what they did for the plan. It goes to that folder, if this machine has it.
    pub(crate) fn set_up_process(&self) -> Result<()> {
        if self.anonymous {
            storage::send_no_credentials();
        }
        match self.directory.as_ref().map(Name::to_path) {
            Some(path) if path.is_dir() => {
                std::env::set_current_dir(&path).map_err(|cause| Error::at(path.display(), cause))
            }
            _ => Ok(()),
        }
    }

    /// The inputs of the shard with this number, from 1.
    pub(crate) fn inputs_of(&self, shard: usize) -> Result<Catalog> {
        let count = self.shards.len();
        let Some(inputs) = shard
            .checked_sub(1)
            .and_then(|index| self.shards.get(index))
        else {
            return Err(Error::usage(format!(
                "--shard must be from 1 to {count} for this plan"
            )));
        };
        Catalog::of_descriptions(inputs, &self.tables).map_err(|cause| Error::at("the plan", cause))
    }

    /// Fails if a list, or a local file among the `inputs` of a shard, is not as it was.
    pub(crate) fn check_unchanged(&self, inputs: &Catalog) -> Result<()> {
        let changed = |name: String| {
            Error::at(
                name,
                "it has changed or is gone since the plan was made; make a new plan",
            )
        };
        for list in &self.lists {
            if list.has_changed()? {
                return Err(changed(list.name.to_address().name()));
            }
        }
        for object in &inputs.objects {
            if object
                .has_changed()
                .map_err(|cause| Error::at(object.name(), cause))?
            {
                return Err(changed(object.name()));
            }
        }
        Ok(())
    }
}
