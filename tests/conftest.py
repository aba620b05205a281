import gc
import os
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings
from threadpoolctl import threadpool_limits

import asr_factory
from synthetic_speech import write_corpus

gc.set_threshold(100_000)  # collecting the tests makes many objects and no garbage
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent
SPEECH = Path(os.environ.get("ASR_FACTORY_SPEECH", ROOT.parent / "shared" / "speech"))

# Model-written.
SENTENCES = [
    "please help me",
    "I have fallen and I cannot get up",
    "turn off the light in the bedroom",
    "switch on the kitchen light",
    "call my son",
    "phone my daughter please",
    "I have taken my medicine",
    "my chest hurts",
    "yes that is right",
    "no thank you",
    "cancel the alarm",
    "I need a doctor now",
    "the young judge showed five boys a huge wooden toy",
    "we usually measure each thing with care",
]

# These start first, so that no worker is left alone with one at the end.
SLOW_FILES = [
    "test_real_speech",
    "test_browser",
    "test_installed",
    "test_whisper",
    "test_seeded",
    "test_cluster",
    "test_adapt",
    "test_learning",
    "test_rejection",
    "test_build",
    "test_faults",
]


def pytest_collection_modifyitems(items):
    places = {name: place for place, name in enumerate(SLOW_FILES)}
    items.sort(key=lambda item: places.get(item.path.stem, len(places)))


@pytest.fixture(scope="session", autouse=True)
def as_in_the_command():
    """BLAS threads would only spin, and the collector would walk all that was imported again and again."""
    gc.freeze()
    with threadpool_limits(1, "blas"):
        yield


@pytest.fixture(scope="session")
def shared(tmp_path_factory):
    """`shared(name, fill)` gives a folder that `fill` has filled, once for all workers. Tests only read it."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root

    def folder(name, fill):
        path, done = root / f"shared-{name}", root / f"shared-{name}.done"
        with FileLock(root / f"shared-{name}.lock"):
            if not done.exists():
                path.mkdir(exist_ok=True)
                fill(path)
                done.touch()
        return path

    return folder


@pytest.fixture(scope="session")
def speech():
    """The folder of real recordings. CI must have it; elsewhere the tests that need it skip."""
    if not (SPEECH / "an4").is_dir():
        reason = f"real recordings are not at {SPEECH}; set ASR_FACTORY_SPEECH to their folder"
        pytest.fail(reason) if os.environ.get("CI") and "ASR_FACTORY_SPEECH" in os.environ else pytest.skip(reason)
    return SPEECH


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ASR_FACTORY_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def an4_flags(speech):
    an4 = speech / "an4"
    return {"seed": "none", "corpus": an4 / "train.tsv", "lexicon": an4 / "lexicon.txt", "lm": an4 / "lm.arpa"}


@pytest.fixture(scope="session")
def an4_bundle(an4_flags, shared):
    return shared("an4", lambda folder: asr_factory.build("en", folder / "an4.bundle", **an4_flags)) / "an4.bundle"


@pytest.fixture(scope="session")
def mfcc_bundle(shared):
    """The English home-care intents on the MFCC seed."""
    return shared("mfcc", lambda folder: asr_factory.build("en", folder / "en.bundle", seed="mfcc")) / "en.bundle"


@pytest.fixture(scope="session")
def encoder_bundle(shared):
    """The same on the default seed, whose encoder comes from the hub."""
    try:
        return shared("encoder", lambda folder: asr_factory.build("en", folder / "en.bundle")) / "en.bundle"
    except asr_factory.InputError as error:
        if "cannot be downloaded" not in error.cause or os.environ.get("CI"):
            raise
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def synthetic(shared):
    """A folder of espeak's speech, with `synthetic.tsv` and a bundle trained on it. For smoke tests only."""

    def fill(folder):
        asr_factory.build("en", folder / "en.bundle", seed="none", corpus=write_corpus(folder, SENTENCES, "en-us"))

    return shared("synthetic", fill)
