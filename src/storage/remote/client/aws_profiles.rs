//! The files `~/.aws/config` and `~/.aws/credentials`, which `object_store` does not read.

use std::io::ErrorKind;
use std::path::PathBuf;

use ahash::AHashMap;

use super::failure::Failure;
use super::transport::variable;
use crate::base::error::quoted;

const DEFAULT_PROFILE: &str = "default";

/// A setting that is indented under another is called `outer.inner`.
type Section = AHashMap<String, String>;

/// The sections of both files, by their headings as `config` writes them, such as `profile work`.
#[derive(Default)]
pub(super) struct Profiles(AHashMap<String, Section>);

/// The settings under one name.
#[derive(Clone, Copy)]
pub(super) struct Profile<'p> {
    pub(super) name: &'p str,
    all: &'p Profiles,
}

impl Profiles {
    pub(super) fn read() -> Result<Self, Failure> {
        let mut profiles = Self::default();
        profiles.add(
            &read_file("AWS_CONFIG_FILE", "config")?,
            |heading| match heading {
                DEFAULT_PROFILE => heading_of(heading),
                _ => heading.to_owned(),
            },
        );
        profiles.add(
            &read_file("AWS_SHARED_CREDENTIALS_FILE", "credentials")?,
            heading_of,
        );
        Ok(profiles)
    }

    fn add(&mut self, text: &str, full_heading: impl Fn(&str) -> String) {
        let mut section = None;
        // The last setting that has no value, and how far it is indented.
        let mut outer: Option<(&str, usize)> = None;
        for line in text.trim_start_matches('\u{feff}').lines() {
            let indent = line.len() - line.trim_start().len();
            let line = line.trim();
            if line.starts_with(['#', ';']) {
                continue;
            }
            if let Some((heading, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']'))
            {
                let words = shlex::split(heading).unwrap_or_default();
                section = Some(self.0.entry(full_heading(&words.join(" "))).or_default());
                outer = None;
            } else if let (Some(section), Some((name, value))) =
                (&mut section, line.split_once('='))
            {
                let name = name.trim();
                let value = value.trim();
                outer.take_if(|(_, outer_indent)| indent <= *outer_indent);
                if value.is_empty() {
                    outer = Some((name, indent));
                } else {
                    let outer_name = outer
                        .map(|(name, _)| format!("{name}."))
                        .unwrap_or_default();
                    section.insert(outer_name + &name.to_ascii_lowercase(), value.to_owned());
                }
            }
        }
    }

    /// Only the default one need not exist.
    pub(super) fn named<'p>(&'p self, name: &'p str) -> Result<Profile<'p>, Failure> {
        if name != DEFAULT_PROFILE && !self.0.contains_key(&heading_of(name)) {
            let name = quoted(name);
            return Err(Failure::Fatal(format!(
                "there is no profile {name} in ~/.aws/config or ~/.aws/credentials"
            )));
        }
        Ok(Profile { name, all: self })
    }
}

/// The name of the profile that the environment chooses.
pub(super) fn chosen_name() -> String {
    let name = variable("AWS_PROFILE").or_else(|| variable("AWS_DEFAULT_PROFILE"));
    name.unwrap_or_else(|| DEFAULT_PROFILE.to_owned())
}

impl<'p> Profile<'p> {
    pub(super) fn get(self, setting: &str) -> Option<String> {
        self.all
            .0
            .get(&heading_of(self.name))?
            .get(setting)
            .cloned()
    }

    /// The environment's variable, or else its own setting.
    pub(super) fn unless_set(self, variable_name: &str, setting: &str) -> Option<String> {
        variable(variable_name).or_else(|| self.get(setting))
    }

    pub(super) fn other(self, name: &'p str) -> Result<Self, Failure> {
        self.all.named(name)
    }

    /// Where a service such as `s3` is, unless that is at AWS.
    pub(super) fn endpoint(self, service: &str) -> Option<String> {
        let own_variable = format!("AWS_ENDPOINT_URL_{}", service.to_ascii_uppercase());
        let setting = format!("{service}.endpoint_url");
        let in_services = || {
            let section = self
                .all
                .0
                .get(&format!("services {}", self.get("services")?))?;
            section.get(&setting).cloned()
        };
        variable(&own_variable)
            .or_else(|| variable("AWS_ENDPOINT_URL"))
            .or_else(in_services)
            .or_else(|| self.get(&setting))
            .or_else(|| self.get("endpoint_url"))
    }
}

fn heading_of(profile: &str) -> String {
    format!("profile {profile}")
}

/// A file that is not there is empty.
fn read_file(variable_name: &str, file_name: &str) -> Result<String, Failure> {
    let home = std::env::home_dir().unwrap_or_default();
    let given = variable(variable_name).map(PathBuf::from);
    let mut path = given.unwrap_or_else(|| home.join(".aws").join(file_name));
    if let Ok(rest) = path.strip_prefix("~") {
        path = home.join(rest);
    }
    match std::fs::read_to_string(&path) {
        Ok(text) => Ok(text),
        Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(String::new())
        }
        Err(cause) => Err(Failure::Fatal(format!(
            "cannot read {}: {cause}",
            path.display()
        ))),
    }
}
