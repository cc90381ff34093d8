//! Checks that a table needs nothing of its readers that hllc lacks.

use serde_json::Value;

use crate::base::error::quoted;
use crate::format::ColumnMapping;

const COLUMN_MAPPING: &str = "columnMapping";
/// The reader features that do not stop a count. With those of variants, the other columns can be read.
const READ_FEATURES: [&str; 11] = [
    COLUMN_MAPPING,
    "deletionVectors",
    "timestampNtz",
    "typeWidening",
    "typeWidening-preview",
    "v2Checkpoint",
    "vacuumProtocolCheck",
    "variantShredding",
    "variantShredding-preview",
    "variantType",
    "variantType-preview",
];
/// The version of readers from which on features are listed by name.
const FEATURES_VERSION: u64 = 3;

/// Returns how the table's columns are mapped. Both are the latest actions of their kinds.
pub(super) fn check(protocol: &Value, metadata: &Value) -> Result<ColumnMapping, String> {
    let version = protocol["minReaderVersion"]
        .as_u64()
        .ok_or("its log has no protocol")?;
    if version > FEATURES_VERSION {
        return Err(format!(
            "it needs version {version} of the reader protocol, and hllc has version {FEATURES_VERSION}"
        ));
    }
    let features = protocol["readerFeatures"].as_array().into_iter().flatten();
    let features: Vec<_> = features
        .map(|name| name.as_str().unwrap_or_default())
        .collect();
    if let Some(unknown) = features.iter().find(|name| !READ_FEATURES.contains(name)) {
        return Err(format!(
            "it needs the reader feature {}, which hllc lacks",
            quoted(unknown)
        ));
    }
    if metadata.is_null() {
        return Err("its log has no metadata".to_owned());
    }
    let format = metadata["format"]["provider"].as_str().unwrap_or("parquet");
    if !format.eq_ignore_ascii_case("parquet") {
        return Err(format!(
            "its files are in the format {}, not Parquet",
            quoted(format)
        ));
    }
    let allows_mapping = version == 2 || features.contains(&COLUMN_MAPPING);
    let mode = metadata["configuration"]["delta.columnMapping.mode"]
        .as_str()
        .unwrap_or("none");
    let schema = metadata["schemaString"].as_str().unwrap_or_default();
    let has_stored_names = schema.contains("delta.columnMapping.physicalName");
    match mode.to_ascii_lowercase().as_str() {
        "name" if allows_mapping => Ok(ColumnMapping::Name),
        "id" if allows_mapping => Ok(ColumnMapping::Id),
        // Without the feature, readers are to ignore the mode. But if a writer has gone by it, all would be null.
        "name" | "id" if has_stored_names => {
            Err("it maps its columns, which its protocol does not allow".to_owned())
        }
        "none" | "name" | "id" => Ok(ColumnMapping::None),
        _ => Err(format!(
            "it maps its columns by {}, which hllc cannot do",
            quoted(mode)
        )),
    }
}
