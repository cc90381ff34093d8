//! Finds credentials for S3 where AWS's command line looks, and in its order.

use std::sync::Arc;

use object_store::StaticCredentialProvider;
use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey, AwsAuthorizer, AwsCredential};
use object_store::client::HttpRequestBody;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;

use super::aws_profiles::Profile;
use super::credentials::{self, Lease, Provider, Renewing};
use super::failure::Failure;
use super::transport::{Transport, element, variable};
use crate::base::error::{quoted, shell_word};

const REMEDY: &str = "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or AWS_PROFILE";
/// Where ECS answers a container's relative URI.
const CONTAINER_HOST: &str = "http://169.254.170.2";
/// More roles in a row than this are a loop of profiles.
const MAX_ROLES: usize = 8;

/// What the search needs to make requests of its own.
pub(super) struct Search {
    /// It has no credentials.
    pub(super) builder: AmazonS3Builder,
    pub(super) transport: Transport,
    pub(super) region: String,
    pub(super) sts_endpoint: Option<String>,
}

pub(super) struct Found {
    pub(super) provider: Provider<AwsCredential>,
    /// Completes "the credentials from".
    pub(super) source: String,
}

impl Found {
    fn new(provider: Provider<AwsCredential>, source: impl Into<String>) -> Self {
        Self {
            provider,
            source: source.into(),
        }
    }
}

impl Search {
    pub(super) async fn find(&self, profile: Profile<'_>) -> Result<Found, Failure> {
        let mut found = keys_in_environment()?;
        if found.is_none() && profile.get("role_arn").is_none() {
            found =
                self.web_identity(|name| variable(&format!("AWS_{}", name.to_ascii_uppercase())))?;
        }
        if found.is_none() {
            found = self.in_profile(profile, MAX_ROLES)?;
        }
        if let Some(found) = found.or_else(|| self.of_container()) {
            credentials::check(&found.provider, Some(&found.source), REMEDY).await?;
            return Ok(found);
        }
        let found = self
            .of_instance()?
            .ok_or_else(|| credentials::none_found(REMEDY))?;
        credentials::check(&found.provider, None, REMEDY).await?;
        Ok(found)
    }

    fn in_profile(&self, profile: Profile, roles_left: usize) -> Result<Option<Found>, Failure> {
        let name = quoted(profile.name);
        if let Some(found) = self.web_identity(|setting| profile.get(setting))? {
            return Ok(Some(found));
        }
        if let Some(role) = profile.get("role_arn") {
            return self.role_in(profile, &role, roles_left).map(Some);
        }
        if profile
            .get("sso_session")
            .or_else(|| profile.get("sso_start_url"))
            .is_some()
        {
            return Err(needs_export(profile, "SSO"));
        }
        if let Some(found) = keys_in(profile)? {
            return Ok(Some(found));
        }
        if profile.get("login_session").is_some() {
            return Err(needs_export(profile, "`aws login`"));
        }
        let Some(command) = profile.get("credential_process") else {
            return Ok(None);
        };
        let words = shlex::split(&command).unwrap_or_default();
        let provider = Renewing::provider(move || {
            let output = credentials::output_of(words.clone());
            async { lease_in_json(&output.await?) }
        });
        Ok(Some(Found::new(
            provider,
            format!("the credential_process of profile {name}"),
        )))
    }

    fn role_in(&self, profile: Profile, role: &str, roles_left: usize) -> Result<Found, Failure> {
        let source = format!("the role of profile {}", quoted(profile.name));
        if profile.get("mfa_serial").is_some() {
            return Err(needs_export(profile, "an MFA code"));
        }
        let caller = match (
            profile.get("source_profile"),
            profile.get("credential_source").as_deref(),
        ) {
            (Some(name), _) => match keys_in(profile.other(&name)?)? {
                None if roles_left > 0 => self.in_profile(profile.other(&name)?, roles_left - 1)?,
                keys => keys,
            },
            (None, Some("Environment")) => keys_in_environment()?,
            (None, Some("EcsContainer")) => self.of_container(),
            (None, Some("Ec2InstanceMetadata")) => self.of_instance()?,
            (None, _) => None,
        };
        let Some(caller) = caller else {
            return Err(Failure::of_credentials(
                &source,
                "its source_profile or credential_source has none",
            ));
        };
        let session = profile
            .get("role_session_name")
            .unwrap_or_else(|| "hllc".to_owned());
        let mut form = "Action=AssumeRole&Version=2011-06-15".to_owned();
        for (name, value) in [
            ("RoleArn", Some(role.to_owned())),
            ("RoleSessionName", Some(session)),
            ("ExternalId", profile.get("external_id")),
            ("DurationSeconds", profile.get("duration_seconds")),
        ] {
            if let Some(value) = value {
                form += &format!("&{name}={}", utf8_percent_encode(&value, NON_ALPHANUMERIC));
            }
        }
        let request = RoleRequest {
            transport: self.transport.clone(),
            endpoint: self.sts_endpoint(),
            region: self.region.clone(),
            caller: caller.provider,
            form,
        };
        Ok(Found::new(
            Renewing::provider(move || request.clone().send()),
            source,
        ))
    }

    fn sts_endpoint(&self) -> String {
        let at_aws = || format!("https://sts.{}.amazonaws.com", self.region);
        self.sts_endpoint.clone().unwrap_or_else(at_aws)
    }

    /// `setting` looks up a name as a profile writes it.
    fn web_identity(
        &self,
        setting: impl Fn(&str) -> Option<String>,
    ) -> Result<Option<Found>, Failure> {
        let Some(token_file) = setting("web_identity_token_file") else {
            return Ok(None);
        };
        let Some(role) = setting("role_arn") else {
            return Ok(None);
        };
        let session = setting("role_session_name").unwrap_or_else(|| "hllc".to_owned());
        let builder = (self.builder.clone())
            .with_config(AmazonS3ConfigKey::WebIdentityTokenFile, token_file)
            .with_config(AmazonS3ConfigKey::RoleArn, role)
            .with_config(AmazonS3ConfigKey::RoleSessionName, session)
            .with_config(AmazonS3ConfigKey::StsEndpoint, self.sts_endpoint());
        Ok(Some(Found::new(
            Arc::clone(builder.build()?.credentials()),
            "the web identity",
        )))
    }

    fn of_container(&self) -> Option<Found> {
        let relative = variable("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI");
        let on_ecs = relative.map(|path| format!("{CONTAINER_HOST}{path}"));
        let url = on_ecs.or_else(|| variable("AWS_CONTAINER_CREDENTIALS_FULL_URI"))?;
        let transport = self.transport.clone();
        let provider = Renewing::provider(move || {
            let mut request = transport.get(&url);
            async move {
                if let Some(token) = container_token()? {
                    request = request.header("authorization", token.trim());
                }
                lease_in_json(&Transport::send(request).await?.text().await?)
            }
        });
        Some(Found::new(provider, "the container's role"))
    }

    fn of_instance(&self) -> Result<Option<Found>, Failure> {
        if variable("AWS_EC2_METADATA_DISABLED")
            .is_some_and(|value| !value.eq_ignore_ascii_case("false"))
        {
            return Ok(None);
        }
        let mut builder = self.builder.clone();
        if let Some(endpoint) = variable("AWS_EC2_METADATA_SERVICE_ENDPOINT") {
            builder = builder.with_metadata_endpoint(endpoint.trim_end_matches('/'));
        }
        Ok(Some(Found::new(
            Arc::clone(builder.build()?.credentials()),
            "the instance's role",
        )))
    }
}

/// Asks STS for the keys of a role.
#[derive(Clone)]
struct RoleRequest {
    transport: Transport,
    endpoint: String,
    region: String,
    caller: Provider<AwsCredential>,
    form: String,
}

impl RoleRequest {
    async fn send(self) -> Result<Lease<AwsCredential>, Failure> {
        let mut request = http::Request::post(self.endpoint)
            .header("content-type", "application/x-www-form-urlencoded")
            .body(HttpRequestBody::from(self.form))
            .map_err(|_| Failure::fatal("the endpoint for STS is no URL"))?;
        let caller = self.caller.get_credential().await?;
        AwsAuthorizer::new(&caller, "sts", &self.region).try_authorize(&mut request, None)?;
        let xml = self.transport.forward(request).await?.text().await?;
        lease_of(|name| element(&xml, name))
    }
}

fn keys_in_environment() -> Result<Option<Found>, Failure> {
    keys(
        |setting| variable(&setting.to_ascii_uppercase()),
        "the environment".to_owned(),
    )
}

fn keys_in(profile: Profile) -> Result<Option<Found>, Failure> {
    keys(
        |setting| profile.get(setting),
        format!("profile {}", quoted(profile.name)),
    )
}

fn keys(
    setting: impl Fn(&str) -> Option<String>,
    source: String,
) -> Result<Option<Found>, Failure> {
    let Some(key_id) = setting("aws_access_key_id") else {
        return Ok(None);
    };
    let Some(secret_key) = setting("aws_secret_access_key") else {
        return Err(Failure::of_credentials(
            &source,
            "it has an access key's id, but no secret access key",
        ));
    };
    let keys = AwsCredential {
        key_id,
        secret_key,
        token: setting("aws_session_token"),
    };
    Ok(Some(Found::new(
        Arc::new(StaticCredentialProvider::new(keys)),
        source,
    )))
}

/// The error for a profile that only AWS's own tools can sign in with.
fn needs_export(profile: Profile, what: &str) -> Failure {
    Failure::Fatal(format!(
        "profile {} signs in with {what}, which hllc cannot do; first run: \
         eval \"$(aws configure export-credentials --profile {} --format env)\"",
        quoted(profile.name),
        shell_word(profile.name)
    ))
}

fn container_token() -> Result<Option<String>, Failure> {
    let Some(path) = variable("AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE") else {
        return Ok(variable("AWS_CONTAINER_AUTHORIZATION_TOKEN"));
    };
    let token = std::fs::read_to_string(&path);
    token
        .map(Some)
        .map_err(|cause| Failure::Fatal(format!("cannot read {path}: {cause}")))
}

fn lease_in_json(text: &str) -> Result<Lease<AwsCredential>, Failure> {
    let answer: Value = serde_json::from_str(text).unwrap_or_default();
    lease_of(|name| answer[name].as_str())
}

/// A process, a container's agent and STS all answer with fields of these names.
fn lease_of<'t>(field: impl Fn(&str) -> Option<&'t str>) -> Result<Lease<AwsCredential>, Failure> {
    let incomplete = || Failure::fatal("its answer lacks AccessKeyId or SecretAccessKey");
    let key_id = field("AccessKeyId").ok_or_else(incomplete)?;
    let secret_key = field("SecretAccessKey").ok_or_else(incomplete)?;
    let keys = AwsCredential {
        key_id: key_id.to_owned(),
        secret_key: secret_key.to_owned(),
        token: field("SessionToken")
            .or_else(|| field("Token"))
            .map(str::to_owned),
    };
    Ok(Lease {
        credentials: Arc::new(keys),
        end: field("Expiration").and_then(|time| time.parse().ok()),
    })
}
