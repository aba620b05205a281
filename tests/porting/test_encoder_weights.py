"""The weights come from a folder or from the hub, which here is a mock on the loopback interface."""

import hashlib
import os
import re
import socket
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import safetensors.numpy
from huggingface_hub import constants, try_to_load_from_cache

from asr_factory import InputError
from asr_factory.audio.transformer import float_matrices, quantize
from asr_factory.bundle.bundle import Acoustics, acoustics_to_parts
from asr_factory.bundle.container import write_parts
from asr_factory.files.shipped import shipped
from asr_factory.phones.census import Census
from asr_factory.porting.encoder_weights import _REVISIONS, fetch_matrices
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs
from running import command
from toy_encoder import CHECKSUM, FILE, LAYERS, NAME, model_on, random_encoder, random_tensors

REMEDIES = r"--encoder FOLDER.*--seed mfcc"
PATIENCE = 60  # seconds after which a test gives up


class Hub(BaseHTTPRequestHandler):
    def do_HEAD(self):
        hub = self.server
        if self.path != f"/{NAME}/resolve/{hub.revision}/model.safetensors":
            return self.send_error(hub.refusal)
        hub.requests.append(self.command)
        if hub.fault == "hangs":
            return hub.over.wait()
        if isinstance(hub.fault, int):
            return self.send_error(hub.fault)
        self.send_response(200)
        self.send_header("Content-Length", str(len(FILE)))
        if hub.fault != "is a login page":
            self.send_header("X-Repo-Commit", "a" * 40)
            self.send_header("ETag", f'"{CHECKSUM}"')
        return self.end_headers()

    def do_GET(self):
        self.do_HEAD()
        hub = self.server
        bodies = {"garbles": FILE[::-1], "breaks off": FILE[:1000], "stalls": b"", "trickles": b""}
        with suppress(ConnectionError):
            self.wfile.write(bodies.get(hub.fault, FILE))
            while hub.fault in ("stalls", "trickles") and not hub.over.wait(0.05):
                self.wfile.write(b"x" * (hub.fault == "trickles"))

    def log_message(self, *_):
        pass


@pytest.fixture
def hub():
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.fault, server.requests, server.over = None, [], threading.Event()
        server.revision, server.refusal = "main", 404
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.over.set()
        server.shutdown()


def reaching(listener, home):
    """An environment in which the client knows this hub alone, and has nothing cached."""
    others = {name: value for name, value in os.environ.items() if not name.startswith(("HF_", "HUGGING"))}
    return {name: value for name, value in others.items() if not name.lower().endswith("_proxy")} | {
        "HF_ENDPOINT": f"http://127.0.0.1:{listener.getsockname()[1]}",
        "HF_HOME": str(home / "hub"),
        "HF_HUB_ETAG_TIMEOUT": "10",
        "HF_HUB_DOWNLOAD_TIMEOUT": "10",
        "HF_HUB_DISABLE_TELEMETRY": "1",
    }


@pytest.fixture
def fetch(hub, tmp_path, monkeypatch):
    """Fetches from the mock, with caches of its own."""
    monkeypatch.setattr(os, "environ", reaching(hub.socket, tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path / "hub" / "hub"))
    monkeypatch.setattr(constants, "HF_HUB_DOWNLOAD_TIMEOUT", 0)
    return lambda: quantize(fetch_matrices(NAME, CHECKSUM, LAYERS)).width


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.fixture
def refused(tmp_path):
    """Runs a `build` from a seed without weights, which must exit 2 with both remedies. Gives the message."""
    acoustics = Acoustics(model_on(replace(random_encoder(), weights=None)), SearchSettings(), PronunciationProbs())
    card = {"data": {}, "census": Census({}, {}).to_json()}
    write_parts(tmp_path / "toy.seed", acoustics_to_parts(acoustics) | {"card": card})
    (tmp_path / "g.txt").write_text("help\n")

    def run(listener, *flags):
        flags = ("-o", "b", "--seed", "toy.seed", "--grammar", "g.txt", *flags)
        done = command(
            "build", "en", *flags, expect=2, cwd=tmp_path, env=reaching(listener, tmp_path), timeout=PATIENCE
        )
        message = done.stderr.splitlines()[-1]
        assert "--encoder FOLDER" in message and "--seed mfcc" in message
        assert not (tmp_path / "b").exists()
        return message

    return run


@pytest.mark.parametrize("given", [".", "model.safetensors"])
def test_weights_come_from_a_folder_or_its_file(tmp_path, given):
    (tmp_path / "model.safetensors").write_bytes(FILE)
    found, wanted = (
        quantize(fetch_matrices(NAME, CHECKSUM, 1, tmp_path / given)),
        quantize(float_matrices(random_tensors(), 1)),
    )
    np.testing.assert_equal((found.first, found.matrices), (wanted.first, wanted.matrices))


@pytest.mark.parametrize("content", [b"", FILE[:-1], FILE[:-1] + b"\0"], ids=["empty", "cut", "altered"])
def test_another_file_is_refused(tmp_path, content):
    (tmp_path / "model.safetensors").write_bytes(content)
    with pytest.raises(InputError, match=f"model.safetensors: .*checksum differs.*{REMEDIES}"):
        quantize(fetch_matrices(NAME, CHECKSUM, LAYERS, tmp_path))


@pytest.mark.parametrize("name", ["empty", "gone", "nested", "x" * 300, "nul\0"], ids=lambda name: ascii(name[:6]))
def test_a_folder_without_the_file_is_refused(tmp_path, name):
    (tmp_path / "empty").mkdir()
    (tmp_path / "nested/model.safetensors").mkdir(parents=True)
    with pytest.raises(InputError, match=f"cannot be read.*{REMEDIES}"):
        quantize(fetch_matrices(NAME, CHECKSUM, LAYERS, tmp_path / name))


@pytest.mark.parametrize(
    ("content", "layers"),
    [(FILE, LAYERS + 1), (b"no tensors", 1), (safetensors.numpy.save({"other": np.ones(1)}), 1)],
    ids=["too few layers", "no tensors", "another model"],
)
def test_a_recipe_may_pin_a_file_that_is_no_such_encoder(tmp_path, content, layers):
    (tmp_path / "model.safetensors").write_bytes(content)
    with pytest.raises(InputError, match=f"no Whisper encoder.*{REMEDIES}"):
        quantize(fetch_matrices(NAME, hashlib.sha256(content).hexdigest(), layers, tmp_path))


@pytest.mark.parametrize("content", [None, b"other"])
def test_build_exits_2_on_a_wrong_folder_and_does_not_turn_to_the_hub(refused, hub, tmp_path, content):
    if content:
        (tmp_path / "model.safetensors").write_bytes(content)
    assert ("checksum differs" if content else "cannot be read") in refused(hub.socket, "--encoder", tmp_path)
    assert not hub.requests


def test_build_exits_2_when_the_hub_is_down(refused):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "cannot be downloaded" in refused(deaf)


def test_a_download_is_the_last_unless_its_file_is_damaged(fetch, hub, tmp_path):
    assert fetch() == 64
    stored = try_to_load_from_cache(NAME, "model.safetensors", cache_dir=tmp_path / "hub" / "hub")
    hub.requests.clear()
    assert fetch() == 64 and not hub.requests
    Path(stored).write_bytes(FILE[:-1])
    assert fetch() == 64 and Path(stored).read_bytes() == FILE


@pytest.mark.parametrize(("served", "refusal"), [("a" * 40, 404), ("main", 404), ("main", 403)])
def test_the_pinned_commit_is_fetched_or_main_from_a_mirror_without_it(fetch, hub, monkeypatch, served, refusal):
    monkeypatch.setitem(_REVISIONS, CHECKSUM, ("b" if served == "main" else "a") * 40)
    hub.revision, hub.refusal = served, refusal
    assert fetch() == fetch() == 64 and hub.requests == ["HEAD", "GET"]


def test_every_shipped_encoder_is_pinned():
    recipes = "".join(path.read_text("utf-8") for path in shipped("recipes").glob("*.yaml"))
    assert set(re.findall(r"checksum: (\w+)", recipes)) == set(_REVISIONS)


@pytest.mark.parametrize(("scheme", "cause"), [("socks5", "SOCKS proxy.*pip install"), ("socks", "begin with http")])
def test_a_socks_proxy_is_explained_without_its_password(fetch, hub, tmp_path, monkeypatch, scheme, cause):
    (tmp_path / "socksio.py").write_text("raise ImportError")
    monkeypatch.syspath_prepend(tmp_path)
    os.environ["ALL_PROXY"] = f"{scheme}://me:secret@127.0.0.1:{hub.server_port}"
    with pytest.raises(InputError, match=cause) as refusal:
        fetch()
    assert "secret" not in str(refusal.value)


def test_without_a_home_the_download_is_kept_among_the_temporary_files(fetch, hub, tmp_path):
    (tmp_path / "hub").touch()
    assert fetch() == fetch() == 64 and hub.requests == ["HEAD", "GET"]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (503, "HTTP status 503"),
        ("is a login page", "FileMetadataError"),
        ("garbles", "checksum differs"),
        *((fault, "under 1 MB came") for fault in ("hangs", "breaks off", "stalls", "trickles")),
    ],
)
def test_a_faulty_hub_ends_with_both_remedies_and_leaves_nothing(fetch, hub, tmp_path, monkeypatch, fault, cause):
    hub.fault, began = fault, time.monotonic()

    def clock():
        """Time flies once the hub has shown its fault."""
        is_late = "came" in cause and ("GET" if fault != "hangs" else "HEAD") in hub.requests
        return time.monotonic() - began + 1000 * is_late

    monkeypatch.setattr("asr_factory.porting.hub.time", SimpleNamespace(sleep=time.sleep, monotonic=clock))
    with pytest.raises(InputError, match=f"cannot be downloaded.*{cause}.*{REMEDIES}"):
        fetch()
    assert hub.requests.count("HEAD") == 1 and not files_in(tmp_path)
