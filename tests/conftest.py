import os
from pathlib import Path

import pytest
from hypothesis import settings

import asr_factory
from synthetic_speech import write_corpus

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

# These start first, so that no worker is left alone with one at the end. The first has kernels of its own, and
# meanwhile the second compiles them for all the rest.
SLOW_FILES = ["test_installed", "test_real_speech", "test_browser", "test_seeded", "test_adapt", "test_cluster"]


def pytest_collection_modifyitems(items):
    places = {name: place for place, name in enumerate(SLOW_FILES)}
    items.sort(key=lambda item: places.get(item.path.stem, len(places)))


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
def an4_bundle(an4_flags, tmp_path_factory):
    path = tmp_path_factory.mktemp("an4") / "an4.bundle"
    asr_factory.build("en", path, **an4_flags)
    return path


@pytest.fixture(scope="session")
def mfcc_bundle(tmp_path_factory):
    """The English home-care intents on the MFCC seed."""
    path = tmp_path_factory.mktemp("mfcc") / "en.bundle"
    asr_factory.build("en", path, seed="mfcc")
    return path


@pytest.fixture(scope="session")
def encoder_bundle(tmp_path_factory):
    """The same on the default seed, whose encoder comes from the hub."""
    path = tmp_path_factory.mktemp("encoder") / "en.bundle"
    try:
        asr_factory.build("en", path)
    except asr_factory.InputError as error:
        if "cannot be downloaded" not in error.cause or os.environ.get("CI"):
            raise
        pytest.skip(str(error))
    return path


@pytest.fixture(scope="session")
def synthetic(tmp_path_factory):
    """A folder of espeak's speech, with `synthetic.tsv` and a bundle trained on it. For smoke tests only."""
    folder = tmp_path_factory.mktemp("synthetic")
    asr_factory.build("en", folder / "en.bundle", seed="none", corpus=write_corpus(folder, SENTENCES, "en-us"))
    return folder
