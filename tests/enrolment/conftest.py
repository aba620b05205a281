import pytest

from running import manifest_rows


@pytest.fixture(scope="package")
def spoken(speech):
    """The recording of each sentence, by one speaker whom `mfcc_bundle` never heard."""
    rows = manifest_rows(speech / "an4/test.tsv")
    return {row["text"]: row["audio"] for row in rows if row["speaker"] == "fcaw" and len(row["text"].split()) > 4}


@pytest.fixture
def text(spoken, tmp_path):
    (tmp_path / "text.txt").write_text("\n".join(spoken), "utf-8")
    return tmp_path / "text.txt"
