import logging
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from asr_factory.events import courier, mqtt_link, timekeeper
from asr_factory.events.receiver import tls_context
from receivers import Mosquitto, installed


@pytest.fixture(autouse=True)
def hurried(monkeypatch, caplog):
    monkeypatch.setattr(courier, "_LOOK", 0.02)
    monkeypatch.setattr(courier, "_FIRST_WAIT", 0.02)
    monkeypatch.setattr(timekeeper, "_TICK", 0.02)
    for name in ("_TICK", "_RECONNECT", "_RETAINED_WAIT"):
        monkeypatch.setattr(mqtt_link, name, 0.3 if name == "_RETAINED_WAIT" else 0.02)
    caplog.set_level(logging.INFO, "asr_factory")


@pytest.fixture
def outbox(tmp_path):
    """In memory where that can be had: waiting for the disk would be most of these tests' time."""
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else tmp_path) as folder:
        yield Path(folder) / "state" / "outbox.sqlite"


@pytest.fixture
def broker(tmp_path):
    if not installed("mosquitto"):
        pytest.skip("mosquitto is not installed; on Debian, run `apt install mosquitto`")
    with Mosquitto(tmp_path) as running:
        yield running


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    """One file with a key, and its self-signed certificate for 127.0.0.1."""
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    line = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=test"
    made = subprocess.run([*line.split(), "-addext", "subjectAltName=IP:127.0.0.1"], capture_output=True, check=True)
    path = tmp_path_factory.mktemp("tls") / "loopback.pem"
    path.write_bytes(made.stdout)
    return path


@pytest.fixture
def trust(certificate, monkeypatch):
    """Calling it makes the certificate trusted, as a user would."""
    tls_context.cache_clear()
    yield lambda: (monkeypatch.setenv("SSL_CERT_FILE", str(certificate)), tls_context.cache_clear())
    tls_context.cache_clear()
