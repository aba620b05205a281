import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent
SPEECH = Path(os.environ.get("ASR_FACTORY_SPEECH", ROOT.parent / "shared" / "speech"))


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
