"""The ways to credentials. The stores check them; a relay stands in for the services that hand them out."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from azure.storage.blob import generate_container_sas
from relay import Answer, Relay
from stores import AZURE_KEY, KEYS, REGION, aws_client

COUNT = "count URL/a.csv -c u"
NO_KEYS = dict.fromkeys(KEYS)
KEY_LINES = "".join(f"{name.lower()} = {value}\n" for name, value in KEYS.items())
ROLE = "arn:aws:iam::123456789012:role/reader"


@pytest.fixture
def bucket(s3):
    s3.put("a.csv", "u\n1\n2\n")
    (s3.home / ".aws").mkdir()
    return s3


@pytest.fixture
def agent(s3):
    relay = Relay(s3.relay.upstream_port)
    yield relay
    relay.close()


@pytest.fixture
def lease(s3):
    """Temporary keys from MinIO's own STS."""
    keys = aws_client("sts", s3.direct_url).assume_role(RoleArn=ROLE, RoleSessionName="test")["Credentials"]
    return {**keys, "Expiration": keys["Expiration"].isoformat(), "Token": keys["SessionToken"]}


def configure(place, text, name="config"):
    (place.home / ".aws" / name).write_text(text)


def write_program(path: Path, script: str) -> Path:
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


def allow_everyone(s3):
    resources = [f"arn:aws:s3:::{s3.name}", f"arn:aws:s3:::{s3.name}/*"]
    statement = {
        "Effect": "Allow",
        "Principal": "*",
        "Action": ["s3:GetObject", "s3:ListBucket"],
        "Resource": resources,
    }
    s3.client.put_bucket_policy(Bucket=s3.name, Policy=json.dumps({"Version": "2012-10-17", "Statement": [statement]}))


def test_keys_in_the_environment(bucket, lease):
    temporary = {"AWS_ACCESS_KEY_ID": lease["AccessKeyId"], "AWS_SECRET_ACCESS_KEY": lease["SecretAccessKey"]}
    bucket.run(COUNT, **temporary, AWS_SESSION_TOKEN=lease["Token"]).prints(2)
    bucket.run(COUNT, AWS_SECRET_ACCESS_KEY="hush").fails(f"{bucket.url}/a.csv", "denied", "the environment")
    bucket.run(COUNT, AWS_SECRET_ACCESS_KEY=None).fails("no secret access key")
    bucket.run(COUNT, **NO_KEYS).fails("no credentials", "--anonymous")


def test_anonymous(bucket):
    bucket.run(f"{COUNT} --anonymous").fails("denied", "without credentials")
    allow_everyone(bucket)
    bucket.run("count URL -c u --anonymous", **NO_KEYS).prints(2)
    assert not [request for request in bucket.relay.requests if "authorization" in request.headers]


def test_profiles(bucket):
    only_files = {**NO_KEYS, "AWS_REGION": None, "AWS_ENDPOINT_URL": None}
    configure(
        bucket,
        f"[default]\nendpoint_url = {bucket.relay.url}\n{KEY_LINES}\n"
        f"# Comment\n[profile 'my work']\ns3 =\n  region = wrong\nregion={REGION}\nservices = local\n"
        f"[services local]\ns3 =\n  endpoint_url = {bucket.relay.url}\n",
    )
    configure(bucket, f"[my work]\n{KEY_LINES}", "credentials")
    bucket.run(COUNT, **only_files).prints(2)
    bucket.run(COUNT, **only_files, AWS_PROFILE="my work").prints(2)
    bucket.run(COUNT, **only_files, AWS_PROFILE="typo").fails("no profile 'typo'")
    bucket.run(COUNT, AWS_SECRET_ACCESS_KEY="hush").fails("denied", "the environment")


def test_a_credential_process_is_run_again_when_its_keys_end(bucket, lease):
    bucket.put("large.csv", "u\n" + "1\n" * 2_000_000)
    answer = json.dumps({**lease, "Version": 1, "Expiration": datetime.now(UTC).isoformat()})
    program = write_program(bucket.home / "get keys", f"echo \"$1\" >> runs; echo '{answer}'")
    configure(bucket, f'[default]\ncredential_process = "{program}" "one word"\n')
    bucket.relay.latency = 0.6
    bucket.run("count URL/large.csv -c u --memory 8M", **NO_KEYS).prints(1)
    assert (bucket.home / "runs").read_text().startswith("one word\none word\n")

    for script, cause in [("echo hush; echo hush >&2; exit 3", "status: 3"), ("echo hush", "lacks AccessKeyId")]:
        write_program(program, script)
        bucket.run(COUNT, **NO_KEYS).fails("credential_process", cause)


def test_a_role_is_assumed(bucket):
    loop = f"[profile loop]\nrole_arn = {ROLE}\nsource_profile = loop\n"
    configure(bucket, f"[default]\nrole_arn = {ROLE}\nsource_profile = base\n[profile base]\n{KEY_LINES}{loop}")
    bucket.run(COUNT, **NO_KEYS, AWS_ENDPOINT_URL_STS=None).prints(2)
    assert all("x-amz-security-token" in request.headers for request in bucket.requests_for("a.csv"))
    bucket.run(COUNT, **NO_KEYS, AWS_PROFILE="loop").fails("source_profile")


def test_sso_gets_the_command_that_works(bucket):
    configure(bucket, "[profile work]\nsso_session = company\n")
    command = 'eval "$(aws configure export-credentials --profile work --format env)"'
    bucket.run(COUNT, **NO_KEYS, AWS_PROFILE="work").fails("SSO", command)
    bucket.run(COUNT, AWS_PROFILE="work").prints(2)


def test_web_identity(bucket, agent, lease):
    fields = "".join(f"<{name}>{value}</{name}>" for name, value in lease.items())
    result = f"<AssumeRoleWithWebIdentityResult><Credentials>{fields}</Credentials></AssumeRoleWithWebIdentityResult>"
    agent.fault = lambda _: Answer(200, f"<Response>{result}</Response>")
    (bucket.home / "token").write_text("hush")
    settings = {**NO_KEYS, "AWS_ENDPOINT_URL_STS": agent.url}
    bucket.run(COUNT, **settings, AWS_WEB_IDENTITY_TOKEN_FILE="token", AWS_ROLE_ARN=ROLE).prints(2)
    assert "WebIdentityToken=hush" in agent.requests[0].target

    configure(bucket, f"[default]\nrole_arn = {ROLE}\nweb_identity_token_file = token\n")
    bucket.run(COUNT, **settings).prints(2)
    agent.fault = lambda _: Answer(400, "<Error><Code>InvalidIdentityToken</Code><Message>hush</Message></Error>")
    bucket.run(COUNT, **settings).fails("web identity", "InvalidIdentityToken")


def test_the_roles_of_an_instance_and_a_container(bucket, agent, lease):
    answers = {"/latest/api/token": "token", "/latest/meta-data/iam/security-credentials/": "reader"}
    agent.fault = lambda request: Answer(200, answers.get(request.target, json.dumps(lease)))
    settings = {**NO_KEYS, "AWS_EC2_METADATA_SERVICE_ENDPOINT": agent.url}
    bucket.run(COUNT, **settings).fails("no credentials")
    assert not agent.requests
    bucket.run(COUNT, **settings, AWS_EC2_METADATA_DISABLED=None).prints(2)

    container = {"AWS_CONTAINER_CREDENTIALS_FULL_URI": agent.url, "AWS_CONTAINER_AUTHORIZATION_TOKEN": "hush"}
    bucket.run(COUNT, **NO_KEYS, **container).prints(2)
    assert agent.requests[-1].headers["authorization"] == "hush"


def test_azure(azure):
    azure.put("a.csv", "u\n1\n2\n")
    account = {
        "AZURE_STORAGE_CONNECTION_STRING": None,
        "AZURE_STORAGE_ACCOUNT": "hllc",
        "AZURE_STORAGE_SERVICE_ENDPOINT": f"{azure.relay.url}/hllc",
    }
    end = datetime.now(UTC) + timedelta(hours=1)
    signature = generate_container_sas("hllc", azure.name, AZURE_KEY, permission="rl", expiry=end)
    azure.run(COUNT, **account, AZURE_STORAGE_KEY=AZURE_KEY).prints(2)
    azure.run(COUNT, **account, AZURE_STORAGE_SAS_TOKEN=signature).prints(2)
    azure.run(f"count 'URL/?{signature}' -c u --by @file", **account).prints(f"@file,distinct\n{azure.url}/a.csv,2")
    azure.run(f"count abfss://{azure.name}@hllc.dfs.core.windows.net/a.csv -c u").prints(2)
    azure.run(f"count az://hllc.blob.core.windows.net/{azure.name} -c u").prints(2)

    azure.run(COUNT, **account, AZURE_STORAGE_KEY="hush").fails(f"{azure.url}/a.csv", "denied")
    azure.run(COUNT, **account, AZURE_STORAGE_SAS_TOKEN="sv=2024-11-04&sig=hush").fails("denied")
    azure.run(f"count abfss://{azure.name}@hllc.example.invalid/a.csv").fails("none of Azure's")
    azure.run(COUNT, **account).fails("no credentials", "az login")
    azure.run(COUNT, AZURE_STORAGE_CONNECTION_STRING=None).fails("AZURE_STORAGE_ACCOUNT")
    azure.client.set_container_access_policy({}, public_access="container")
    azure.run(f"{COUNT} --anonymous", **account).prints(2)


def test_google_urls_reach_a_server_with_its_protocol(bucket):
    """MinIO speaks the same XML. It knows none of Google's tokens, so it is only seen that they are sent."""
    allow_everyone(bucket)
    count = f"count gs://{bucket.name} -c u"
    bucket.run(count, STORAGE_EMULATOR_HOST=bucket.relay.url).prints(2)
    bucket.run(count, GOOGLE_BASE_URL=bucket.relay.url).fails("no credentials", "gcloud auth login")

    write_program(bucket.home / "gcloud", "echo hush")
    (bucket.home / "credentials.db").touch()
    bucket.relay.fault = lambda _: Answer(403)
    settings = {"GOOGLE_BASE_URL": bucket.relay.url, "PATH": bucket.home, "CLOUDSDK_CONFIG": bucket.home}
    bucket.run(count, **settings).fails("denied", "gcloud")
    assert bucket.relay.requests[-1].headers["authorization"] == "Bearer hush"
