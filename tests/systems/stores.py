"""The object stores and the web server of `.ci/servers`, and a way to run hllc that can reach nothing else."""

import base64
import os
import shlex
import shutil
import subprocess
import uuid
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import boto3
from azure.storage.blob import BlobServiceClient
from botocore.config import Config
from conftest import setting
from relay import Relay

REGION = "eu-west-3"
KEYS = {"AWS_ACCESS_KEY_ID": "hllc-tests", "AWS_SECRET_ACCESS_KEY": "minio-secret"}
AZURE_KEY = base64.b64encode(b"azure-secret").decode()
SECRETS = ["minio-secret", AZURE_KEY, "hush"]
CLOSED_PORT = "127.0.0.1:1"

# Each cloud's last resort is a metadata address.
NO_METADATA = {
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_EC2_METADATA_SERVICE_ENDPOINT": f"http://{CLOSED_PORT}",
    "AWS_ENDPOINT_URL_STS": f"http://{CLOSED_PORT}",
    "IDENTITY_ENDPOINT": f"http://{CLOSED_PORT}",
    "GCE_METADATA_HOST": CLOSED_PORT,
    "GCE_METADATA_IP": CLOSED_PORT,
    # Should a fault send a request to a cloud, it ends here.
    "ALL_PROXY": f"http://{CLOSED_PORT}",
    "NO_PROXY": "127.0.0.1",
}


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    def prints(self, expected):
        assert (self.status, self.out.strip(), self.err) == (0, str(expected).strip(), "")

    def fails(self, *words):
        assert (self.status, self.out) == (1, ""), self.err
        assert self.err.count("hllc: error") == 1, self.err
        for word in words:
            assert word in self.err


class Place:
    """Somewhere to put files, and hllc pointed at it through a relay."""

    def __init__(self, binary, home, port_setting):
        self.binary = binary
        self.home = home
        self.name = f"test{uuid.uuid4().hex[:12]}"
        self.direct_url = f"http://127.0.0.1:{setting(port_setting)}"
        self.relay = Relay(int(setting(port_setting)))
        self.environment = {}

    def start(self, line, stderr=subprocess.PIPE, **changes):
        """`URL` in the line stands for this place. A variable that is changed to None is unset."""
        settings = {"PATH": os.environ["PATH"], "HOME": str(self.home), **NO_METADATA, **self.environment, **changes}
        settings = {name: str(value) for name, value in settings.items() if value is not None}
        words = [word.replace("URL", self.url) for word in shlex.split(line)]
        return subprocess.Popen(
            [self.binary, *words], env=settings, cwd=self.home, stdout=subprocess.PIPE, stderr=stderr
        )

    def run(self, line, **changes):
        process = self.start(line, **changes)
        try:
            out, err = process.communicate(timeout=120)
        finally:
            process.kill()
        outcome = Outcome(process.returncode, out.decode(), err.decode())
        assert not [secret for secret in SECRETS if secret in outcome.out + outcome.err], outcome
        return outcome

    def put_all(self, files):
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(self.put, files, files.values()))

    def upload(self, folder, prefix):
        paths = [path for path in Path(folder).rglob("*") if path.is_file()]
        self.put_all({f"{prefix}/{path.relative_to(folder)}": path.read_bytes() for path in paths})

    def requests_for(self, part):
        """Those for an object's bytes."""
        return [request for request in self.relay.requests if part in request.target.split("?")[0]]


def aws_client(service, endpoint):
    return boto3.client(
        service,
        endpoint_url=endpoint,
        region_name=REGION,
        config=Config(signature_version="s3v4" if service == "s3" else None),
        **{name.lower(): value for name, value in KEYS.items()},
    )


class Minio(Place):
    def __init__(self, binary, home):
        super().__init__(binary, home, "HLLC_TEST_MINIO_PORT")
        self.url = f"s3://{self.name}"
        self.environment = {**KEYS, "AWS_REGION": REGION, "AWS_ENDPOINT_URL": self.relay.url}
        self.client = aws_client("s3", self.direct_url)
        self.client.create_bucket(Bucket=self.name)

    def put(self, key, content):
        self.client.put_object(Bucket=self.name, Key=key, Body=content)


class Azurite(Place):
    def __init__(self, binary, home):
        super().__init__(binary, home, "HLLC_TEST_AZURITE_PORT")
        self.url = f"az://{self.name}"
        connection = f"AccountName=hllc;AccountKey={AZURE_KEY};BlobEndpoint="
        self.environment = {"AZURE_STORAGE_CONNECTION_STRING": f"{connection}{self.relay.url}/hllc"}
        service = BlobServiceClient.from_connection_string(f"{connection}{self.direct_url}/hllc")
        self.client = service.create_container(self.name)

    def put(self, key, content):
        self.client.upload_blob(key, content, overwrite=True)


class Nginx(Place):
    def __init__(self, binary, home):
        super().__init__(binary, home, "HLLC_TEST_NGINX_PORT")
        self.url = f"{self.relay.url}/{self.name}"
        self.folder = Path(setting("HLLC_TEST_NGINX")) / "www" / self.name

    def put(self, key, content):
        path = self.folder / key
        path.parent.mkdir(parents=True, exist_ok=True)
        # Its ETag is made of the size and the second.
        later = path.stat().st_mtime + 2 if path.exists() else None
        new = path.with_name("new")
        new.write_bytes(content if isinstance(content, bytes) else content.encode())
        if later:
            os.utime(new, (later, later))
        shutil.move(new, path)

    def put_all(self, files):
        for key, content in files.items():
            self.put(key, content)
