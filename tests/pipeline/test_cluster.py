"""A real scheduler and two worker processes, on loopback."""

import json
import logging
import os
import socket
import subprocess
import sys

import numpy as np
import pytest
from distributed import Client
from threadpoolctl import threadpool_limits

import asr_factory
from asr_factory.bundle.container import read_parts
from asr_factory.training import cluster
from receivers import until
from running import manifest_rows, write_rows

RECIPE = """
extends: default
stages: [flat-start, monophones, drop-mismatched, triphones, lda, sat, mmi, pronunciations, add-held-out, refine]
monophones: {iterations: 6}
triphones: {iterations: 3}
lda: {iterations: 4, mllt_updates: 1}
sat: {iterations: 2}
mmi: {iterations: 1}
held_out: 0.15
"""


@pytest.fixture(scope="module")
def topped_up(tmp_path_factory):
    """One scheduler for all tests. Each call replaces the workers that were killed."""
    folder, started = tmp_path_factory.mktemp("dask"), []

    def start(*arguments):
        line = [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1", "--no-dashboard"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        threaded = os.environ | {"OPENBLAS_NUM_THREADS": "2", "OPENBLAS_THREAD_TIMEOUT": "4"}  # idle ones do not spin
        started.append(subprocess.Popen([*line, "--dashboard-address", "127.0.0.1:0"], env=threaded, **quiet))
        return started[-1]

    def top_up():
        workers = [worker for worker in started[1:] if worker.poll() is None]
        until(lambda: len(client.nthreads()) == len(workers) and not any(client.has_what().values()))
        options = ["--nthreads", 1, "--no-nanny", "--local-directory", folder]
        workers += [start("worker", address, *options) for _ in range(2 - len(workers))]
        client.wait_for_workers(2, timeout=60)
        return address, workers, client

    try:
        start("scheduler", "--port", 0, "--scheduler-file", folder / "scheduler.json")
        with Client(scheduler_file=str(folder / "scheduler.json"), timeout=60, set_as_default=False) as client:
            address = json.loads((folder / "scheduler.json").read_text())["address"]
            yield top_up
    finally:
        for process in started:
            process.kill()
            process.wait()


@pytest.fixture
def dask(topped_up):
    return topped_up()


@pytest.fixture(scope="module")
def local(an4_flags, tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    (folder / "r.yaml").write_text(RECIPE)
    corpus = write_rows(folder / "c.tsv", manifest_rows(an4_flags["corpus"])[::5])
    flags = an4_flags | {"corpus": corpus, "recipe": folder / "r.yaml"}
    with threadpool_limits(2, "blas"):  # as in a user's program: the build has to set its own limit
        asr_factory.build("en", folder / "b", **flags)
    return flags, read_parts(folder / "b")


def test_the_model_equals_the_local_one_though_a_worker_is_killed(dask, local, tmp_path, monkeypatch, caplog):
    (address, workers, client), (flags, expected), held = dask, local, []

    def watch(record):
        if record.getMessage() == "lda: 2/4":
            held.extend(len(keys) for keys in client.has_what().values())
            workers[0].kill()
        return True

    monkeypatch.setenv("ASR_FACTORY_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(logging.getLogger("asr_factory"), "filters", [watch])
    with caplog.at_level(logging.INFO, "asr_factory"):
        asr_factory.build("en", tmp_path / "b", scheduler=address, **flags)
    assert len(held) == 2 and all(held)
    assert workers[0].poll() is not None
    assert not (tmp_path / "cache/frames").exists()  # the client computed none
    for name, value in read_parts(tmp_path / "b").items():
        if isinstance(value, np.ndarray):
            np.testing.assert_array_equal(value, expected[name], err_msg=name)


def test_a_cluster_that_loses_its_last_worker_is_not_waited_for(dask, monkeypatch):
    address, workers, _ = dask
    with cluster.cluster(address) as working, pytest.raises(asr_factory.InputError, match="has no workers"):
        assert working.total(abs, [[-1, -2]]) == 3
        monkeypatch.setattr(cluster, "_PATIENCE", 0.3)
        for worker in workers:
            worker.kill()
        working.total(abs, [[-1, -2]])


def test_a_scheduler_that_is_not_there(synthetic, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(asr_factory.InputError, match="no Dask scheduler answers"):
            asr_factory.build("en", tmp_path / "b", seed="none", corpus=synthetic / "synthetic.tsv", scheduler=address)
