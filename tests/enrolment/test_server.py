import asyncio
import errno
import io
import re
import shutil
import socket
from pathlib import Path

import numpy as np
import pytest
import soundfile
from aiohttp import ClientSession

from asr_factory import InputError
from asr_factory.corpus.formats import read_corpus
from asr_factory.enrolment.app import Routes
from asr_factory.enrolment.collection import Collection
from asr_factory.enrolment.page import render_page, wordings
from asr_factory.enrolment.recordings import take_name
from asr_factory.enrolment.sitting import Sitting
from asr_factory.files.shipped import shipped
from asr_factory.web import server


@pytest.fixture
def sitting(mfcc_bundle, text, tmp_path):
    return Sitting(mfcc_bundle, tmp_path / "own.bundle", text=text)


def visit(sitting, scenario, port=0):
    """Runs `scenario(ask, address)` against the served page. `ask` is from the page's own origin unless told."""

    async def run():
        async with server.serving(Routes(sitting, print).app(), "127.0.0.1", port) as address, ClientSession() as web:
            origin = re.match("http://[^/]+", address)[0]

            async def ask(method, path, body=None, headers=None):
                url = (origin if path.startswith("/") else address) + path
                headers = {"Origin": origin} if headers is None else headers
                async with web.request(method, url, data=body and io.BytesIO(body), headers=headers) as response:
                    is_json = response.content_type == "application/json"
                    return await response.json() if is_json else response.status

            await scenario(ask, address)

    asyncio.run(run())


def wav(samples, rate=16000):
    stream = io.BytesIO()
    soundfile.write(stream, samples, rate, "PCM_16", format="WAV")
    return stream.getvalue()


async def adapted(ask):
    state = await ask("POST", "adapt")
    while state["adapting"]:
        await asyncio.sleep(0.05)
        state = await ask("GET", "state")
    return state


def test_a_take_that_cannot_be_stored_is_told_of(sitting, monkeypatch, caplog):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    async def scenario(ask, _):
        assert await ask("PUT", f"takes/{next(iter(sitting.prompts))}", b"any") == 500

    monkeypatch.setattr(Path, "write_bytes", full)
    visit(sitting, scenario)
    assert "cannot be stored (No space" in caplog.text and "Traceback" not in caplog.text


def test_good_takes_are_a_corpus_at_once_and_bad_ones_replace_nothing(sitting, spoken, mfcc_bundle, text):
    (sentence, audio), (_, other) = list(spoken.items())[:2]
    name, samples = take_name(sentence), soundfile.read(audio)[0]
    loud = np.clip(30 * samples / samples.max(), -1, 1)
    faults = {"muted": 0 * samples, "silent": np.random.default_rng(0).normal(0, 0.003, 16000), "clipped": loud}

    async def scenario(ask, _):
        assert await ask("PUT", f"takes/{name}", wav(samples)) == {"fault": None}
        for kind, bad in (faults | {"mismatch": soundfile.read(other)[0]}).items():
            assert await ask("PUT", f"takes/{name}", wav(bad)) == {"fault": kind}
        for broken in (None, b"not audio", wav(samples)[:5000], wav(np.zeros(8000 * 60), 8000)):
            assert await ask("PUT", f"takes/{name}", broken) == 400
        assert await ask("PUT", "takes/..%2Fown.bundle", wav(samples)) == 404
        assert await ask("GET", f"takes/{name}") == 200

    visit(sitting, scenario)
    (utterance,) = read_corpus(sitting.recordings.folder).utterances
    assert (utterance.id, utterance.text) == (name, sentence)
    assert np.allclose(soundfile.read(utterance.audio)[0], samples, atol=1e-4)
    text.write_text(f"yes\n{sentence}\nno\n", "utf-8")
    assert Sitting(mfcc_bundle, sitting.output, text=text).recorded == [name]


def test_a_refusal_to_adapt_reaches_the_page_and_keeps_the_takes(sitting, spoken):
    for sentence in spoken:
        sitting.recordings.save(sentence, np.zeros(16000, np.float32))

    async def scenario(ask, _):
        state = await adapted(ask)
        assert "cannot be used" in state["failure"] and state["report"] is None

    visit(sitting, scenario)
    assert len(sitting.recorded) == len(spoken) and not sitting.output.exists()


def test_other_pages_can_neither_write_nor_read(sitting, spoken):
    sentence, audio = next(iter(spoken.items()))
    take = f"takes/{take_name(sentence)}"

    async def scenario(ask, address):
        strangers = [{}, {"Origin": "null"}, {"Origin": "http://other.test"}, {"Origin": "http://127.0.0.1"}]
        rebound = {"Host": "other.test", "Origin": "http://other.test"}
        for headers in [*strangers, rebound]:
            for method, path in (("PUT", take), ("POST", "adapt"), ("POST", "close")):
                assert await ask(method, path, Path(audio).read_bytes(), headers) == 403
        embedded = [{"Sec-Fetch-Site": site, "Sec-Fetch-Dest": "iframe"} for site in ("cross-site", "same-site")]
        for headers in [*embedded, {"Host": "other.test"}, {"Host": "localhost.other.test"}]:
            assert [await ask("GET", path, None, headers) for path in ("", "state", take)] == [403] * 3
        assert await ask("GET", "", None, {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}) == 200
        assert await ask("GET", "static/..%2Fapp.py") == 404

    visit(sitting, scenario)
    assert not sitting.recordings.folder.exists()


def test_off_loopback_the_address_holds_a_secret(sitting, spoken, monkeypatch):
    assert [server.is_loopback(host) for host in ("::1", "localhost", "0.0.0.0", "")] == [True, True, False, False]
    monkeypatch.setattr(server, "is_loopback", lambda _: False)
    sentence, audio = next(iter(spoken.items()))

    async def scenario(ask, _):
        assert [await ask("GET", path) for path in ("/", "/state", "", "static/enrol.js")] == [404, 404, 200, 200]
        assert await ask("POST", "close", None, {}) == 403
        assert await ask("PUT", f"takes/{take_name(sentence)}", Path(audio).read_bytes()) == {"fault": None}

    visit(sitting, scenario)


def test_mistakes_are_found_before_anyone_reads(sitting, mfcc_bundle, text, tmp_path):
    copy, new = shutil.copy(mfcc_bundle, tmp_path / "copy.bundle"), tmp_path / "new.bundle"
    for output, folder in ((copy, None), (text, None), (tmp_path, None), (new, text), (new, new)):
        with pytest.raises(InputError):
            Sitting(copy, output, folder, text)
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        visit(sitting, None, taken.getsockname()[1])


def test_every_language_with_a_grammar_has_the_whole_wording():
    def blanks(words):
        return {k: blanks(v) if isinstance(v, dict) else sorted(re.findall(r"\{\w*\}", v)) for k, v in words.items()}

    table = wordings()["languages"]
    for path in (shipped("recipes") / "home-care").glob("*.yaml"):
        assert blanks(table[path.stem]) == blanks(table["en"])
    script = (Path(server.__file__).parents[1] / "enrolment/static/enrol.js").read_text("utf-8")
    assert set(re.findall(r"\bwords\.(\w+)", script)) <= set(table["en"])


@pytest.mark.parametrize(("code", "worded_in"), [("fr", "fr"), ("nl-BE", "nl"), ("pt-BR", "pt"), ("fi", "en")])
def test_the_page_marks_the_language_of_its_wording_and_of_the_sentence(code, worded_in):
    page = render_page(code)
    assert f'<html lang="{worded_in}">' in page and f'id="sentence" lang="{code}"' in page
    assert wordings()["languages"][worded_in]["title"] in page


def test_a_bundle_cannot_put_markup_in_the_page():
    assert "<b>" not in render_page('"><b>')


def test_speakers_take_turns_and_their_folder_is_a_corpus(mfcc_bundle, spoken, text, tmp_path):
    folder = tmp_path / "corpus"

    async def scenario(ask, _):
        for speakers in (1, 2):
            await ask("POST", "next-speaker")  # before the first take, and a second press, skip nobody
            state = await ask("POST", "next-speaker")
            assert not any(prompt["recorded"] for prompt in state["prompts"])
            said = state["prompts"][0]["text"]
            await ask("PUT", f"takes/{take_name(said)}", Path(spoken[said]).read_bytes())
            assert (await ask("GET", "state"))["collected"]["speakers"] == speakers
        assert await ask("POST", "adapt") == 404

    visit(Collection(mfcc_bundle, folder, text), scenario)
    assert sorted(u.speaker for u in read_corpus(folder).utterances) == ["speaker-01", "speaker-02"]
    resumed = Collection(mfcc_bundle, folder, text)
    assert (resumed.speaker, len(resumed.recorded)) == (2, 1)
    with pytest.raises(InputError, match="is a file"):
        Collection(mfcc_bundle, text)
