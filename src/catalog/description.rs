//! Inputs as plain data, from which another process gets the same objects without listing anything. The JSON of
//! plans and of tracked files has them in these shapes.

use std::io;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use xxhash_rust::xxh3::Xxh3;

use crate::base::error::{Error, Result, quoted};
use crate::format::{ColumnMapping, Portion};
use crate::storage::{Address, Object};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct InputDescription {
    pub(super) name: Name,
    pub(super) size: Option<u64>,
    pub(super) version: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) portion: Option<Portion>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) delta: Option<Box<TableFileDescription>>,
}

/// What a table's log says of one of its files.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct TableFileDescription {
    /// An index into the descriptions of the tables.
    pub(super) table: usize,
    pub(super) partition_values: Value,
    pub(super) deletion_vector: Value,
}

/// What a table's log says of all its files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TableDescription {
    pub(super) root: Name,
    /// The `schemaString` of its metadata.
    pub(super) schema: String,
    pub(super) partition_columns: Vec<String>,
    pub(super) column_mapping: ColumnMapping,
}

/// A path or a URL.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Name {
    Text(String),
    /// It is not UTF-8.
    Bytes(Vec<u8>),
}

/// The file of an `in @FILE`. It is known by its bytes, since each machine may have a copy.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ListFile {
    pub(crate) name: Name,
    checksum: String,
}

impl Name {
    pub(crate) fn of_current_folder() -> Result<Self> {
        let path =
            std::env::current_dir().map_err(|cause| Error::at("the current folder", cause))?;
        Ok(Self::of(&Address::File(path)))
    }

    /// It leaves out what may be secret in a URL.
    pub(crate) fn of(address: &Address) -> Self {
        match String::from_utf8(address.path().unwrap_or_default().to_vec()) {
            Ok(text) => Self::Text(text),
            Err(invalid) => Self::Bytes(invalid.into_bytes()),
        }
    }

    pub(crate) fn to_path(&self) -> PathBuf {
        match self {
            Self::Text(text) => text.into(),
            Self::Bytes(bytes) => path_of(bytes),
        }
    }

    pub(crate) fn to_address(&self) -> Address {
        Address::of_named(self.to_path())
    }

    /// Whether what it means depends on the current folder.
    pub(crate) fn is_relative(&self) -> bool {
        matches!(self.to_address(), Address::File(path) if path.is_relative())
    }
}

impl TableDescription {
    pub(crate) fn is_relative(&self) -> bool {
        self.root.is_relative()
    }
}

impl InputDescription {
    pub(super) fn of(object: &Object) -> Result<Self> {
        check_describable(object)?;
        let mut object = object.clone();
        // A table's log gives no modification time.
        if !object.is_remote() && object.version().is_none() {
            object = object
                .address()
                .find()
                .map_err(|cause| Error::at(object.name(), cause))?;
        }
        Ok(Self {
            name: Name::of(object.address()),
            size: object.size(),
            version: object.version().map(str::to_owned),
            portion: None,
            delta: None,
        })
    }

    pub(crate) fn name(&self) -> &Name {
        &self.name
    }

    pub(super) fn to_object(&self) -> Object {
        Object::new(self.name.to_address(), self.size, self.version.clone()).planned()
    }
}

impl ListFile {
    pub(crate) fn read_all(names: &[&str]) -> Result<Vec<Self>> {
        let read = |&name: &&str| Self::read(&Address::of_named(name.into()));
        names.iter().map(read).collect()
    }

    pub(crate) fn has_changed(&self) -> Result<bool> {
        Ok(Self::read(&self.name.to_address())? != *self)
    }

    fn read(address: &Address) -> Result<Self> {
        let unreadable = |cause| Error::at(format!("the list {}", quoted(address.name())), cause);
        check_nameable(address)?;
        let object = address.find().map_err(unreadable)?;
        check_describable(&object)?;
        Ok(Self {
            name: Name::of(address),
            checksum: object.stream().and_then(checksum_of).map_err(unreadable)?,
        })
    }
}

/// XXH3-64, in hex.
pub(crate) fn checksum_of(mut bytes: impl io::Read) -> io::Result<String> {
    let mut hasher = Xxh3::new();
    io::copy(&mut bytes, &mut hasher)?;
    Ok(format!("{:016x}", hasher.digest()))
}

const PIPE: &str = "a later run cannot read a pipe again; save it to a file first";

/// Fails unless another process can get at the same bytes by the object's name.
pub(crate) fn check_describable(object: &Object) -> Result<()> {
    check_nameable(object.address())?;
    if !object.is_remote() && !object.can_reopen() {
        return Err(Error::at(object.name(), PIPE));
    }
    Ok(())
}

/// Fails unless its [`Name`] means the same to another process.
pub(crate) fn check_nameable(address: &Address) -> Result<()> {
    let cause = match address {
        Address::Remote(url) if url.has_secret() => {
            "a plan or a tracked file holds no secret, so its URLs can have no login and no query; put \
             credentials in the environment"
        }
        Address::Remote(_) => return Ok(()),
        Address::File(_) if !address.is_descriptor() => return Ok(()),
        Address::File(_) | Address::Stdin => PIPE,
    };
    Err(Error::at(address.name(), cause))
}

pub(super) fn path_of(name: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into();
    #[cfg(not(unix))]
    crate::base::utf8::to_text(name).into()
}
