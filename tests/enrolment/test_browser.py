"""The page in Chromium at 360 px, by keyboard, with real recordings as the microphone."""

import asyncio
import base64
import copy
import queue
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import segno
import soundfile
from selenium.webdriver import ActionChains, Keys

import asr_factory
from asr_factory.enrolment import app
from asr_factory.enrolment.collection import Collection
from asr_factory.enrolment.page import wordings
from asr_factory.enrolment.recordings import Recordings, take_name
from asr_factory.enrolment.sitting import Sitting
from browsing import Page, chromium, needs_chromium

pytestmark = needs_chromium
FRENCH = wordings()["languages"]["fr"]

# The browser is still asked for its microphone, but the page hears what `say` plays, and otherwise nothing.
# Moving the events' clock saves waiting for the half second in which the page takes no second press.
STAGE = """
const ask = navigator.mediaDevices?.getUserMedia.bind(navigator.mediaDevices);
if (ask) navigator.mediaDevices.getUserMedia = async (wanted) => {
  (await ask(wanted)).getTracks().forEach((track) => track.stop());
  const room = new AudioContext(), microphone = room.createMediaStreamDestination();
  window.say = async (file, onended) => {
    const buffer = await room.decodeAudioData(Uint8Array.from(atob(file), (byte) => byte.charCodeAt(0)).buffer);
    const voice = Object.assign(new AudioBufferSourceNode(room, { buffer }), { onended: () => onended() });
    voice.connect(microphone);
    voice.start();
  };
  return microphone.stream;
};
window.secondsSkipped = 0;
const { get } = Object.getOwnPropertyDescriptor(Event.prototype, "timeStamp");
Object.defineProperty(Event.prototype, "timeStamp", { get() { return get.call(this) + 1000 * secondsSkipped; } });
"""


class EnrolmentPage(Page):
    def open(self, address, mode="welcome"):
        self.driver.get(address)
        self.mode(mode)

    def mode(self, *expected):
        """Waits for one of these screens, and checks that its words are whole."""
        found = self.until(f"{list(expected)}.find((mode) => mode === document.getElementById('main')?.dataset.mode)")
        assert self.broken_words() == []
        return found

    def press(self, name="main"):
        for _ in range(8):
            if self.driver.execute_script("secondsSkipped++; return document.activeElement.id") == name:
                return ActionChains(self.driver).send_keys(Keys.ENTER).perform()
            ActionChains(self.driver).send_keys(Keys.TAB).perform()
        return pytest.fail(f"the keyboard does not reach {name}")

    def begin(self, address):
        self.open(address)
        self.press()
        self.mode("ready")

    def record(self, audio=None, button="main"):
        """With no audio, the microphone is muted. Returns the screen that follows."""
        self.press(button)
        self.mode("recording")
        if audio:
            self.driver.execute_async_script("say(...arguments)", base64.b64encode(Path(audio).read_bytes()).decode())
        self.press()
        return self.mode("refused", "saved", "kept", "trouble")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as driver:
        driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": STAGE})
        yield EnrolmentPage(driver)


@pytest.fixture(scope="module")
def french_sitting(shared, tmp_path_factory):
    folder = shared("mfcc-fr", lambda folder: asr_factory.build("fr", folder / "fr.bundle", seed="mfcc"))
    return Sitting(folder / "fr.bundle", tmp_path_factory.mktemp("own") / "own.bundle")


@pytest.fixture
def sitting(french_sitting, tmp_path):
    sitting = copy.copy(french_sitting)
    sitting.recordings, sitting.output = Recordings(tmp_path / "takes"), Path("own.bundle")
    return sitting


def save_takes(sitting, but=()):
    """As from an earlier run. Returns the text of every prompt."""
    texts = [prompt["text"] for prompt in sitting.prompts.values()]
    for place, text in enumerate(texts):
        if place not in but:
            sitting.recordings.save(text, 0.1 * np.sin(np.arange(32000)))
    return texts


@contextmanager
def served(sitting):
    """As the command does with `--port 0`, but in a thread."""
    with ThreadPoolExecutor(1) as thread, asyncio.Runner(loop_factory=asyncio.new_event_loop) as runner:
        addresses, loop = queue.Queue(), runner.get_loop()
        task = loop.create_task(app.run(sitting, "127.0.0.1", 0, None, addresses.put, print))
        ended = thread.submit(loop.run_until_complete, asyncio.wait([task]))
        try:
            yield addresses.get(timeout=60)
        finally:
            loop.call_soon_threadsafe(task.cancel)
            ended.result(60)


@contextmanager
def enrolling(*arguments):
    line = [sys.executable, "-m", "asr_factory", "enrol", *map(str, arguments), "--host", "127.0.0.1", "--port", "0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield process, re.search(r"https://127\.0\.0\.1:\d+/[\w-]{22}/", process.stdout.readline())[0]
        finally:
            process.kill()


def modules_of(printed):
    """Of a QR code that is drawn with half blocks for its light modules, without its margin. 1 is dark."""
    lines = [line for line in printed.splitlines() if line.startswith(("█", "▀"))]
    rows = [[int(sign not in light) for sign in line[4:-4]] for line in lines for light in ("█▀", "█▄")]
    return rows[4 : 4 + len(rows[0])]


def test_a_tablet_resumes_over_https_reads_again_listens_and_gets_a_bundle(page, speech, spoken, text, tmp_path):
    bundle = tmp_path / "base.bundle"  # with no commands to add to the sentences
    asr_factory.build("en", bundle, seed="mfcc", lm=speech / "an4/lm.arpa")
    output, recordings = tmp_path / "<i>own.bundle", Recordings(tmp_path / "takes")
    text.write_text("\n".join(list(spoken)[:4]), "utf-8")  # adapting on more takes most of the test's time
    unread = [p["text"] for p in asr_factory.prompts(bundle, text=text)["prompts"]]
    said, other = unread[1], unread[0]
    for sentence in unread[2:]:  # from an earlier run
        recordings.save(sentence, soundfile.read(spoken[sentence])[0])
    flags = ["-o", output, "--recordings", recordings.folder, "--text", text, "--https"]

    with enrolling(bundle, *flags) as (process, address):
        page.driver.get_log("browser")
        page.open(address)
        assert f"{len(unread) - 2} of {len(unread)}" in page["status"].text
        page.press()
        page.mode("ready")
        assert page["sentence"].text == other and page["meter"].accessible_name == "Microphone"
        assert page.record(spoken[said]) == "refused"
        assert (
            page["status"].text.startswith("Once more, please. The sentence") and page["status"].aria_role == "status"
        )

        page.press("skip")
        page.mode("ready")
        assert page.record(spoken[said]) == "saved"
        assert recordings.has(take_name(said)) and not recordings.has(take_name(other))
        page.press("listen")
        page.until("document.getElementById('player').currentTime > 0")

        page.open(address)
        assert f"{len(unread) - 1} of {len(unread)}" in page["status"].text
        page.press()
        page.mode("ready")
        page.press("finish")
        page.mode("end")
        page.press()
        assert page.mode("result", "failed") == "result"
        assert page["status"].text == f"Saved as {output}" and f"used: {len(unread) - 1}." in page["text"].text
        page.press()
        page.mode("closed")
        assert page.driver.get_log("browser") == []
        printed = process.stdout.read()
        assert process.wait(60) == 0 and f"Wrote {output}." in printed
    assert modules_of(printed) == [list(row) for row in segno.make_qr(address).matrix]
    assert asr_factory.load(output).recognize(spoken[said]).text == said


def test_the_result_says_what_changed_in_the_persons_language(page, sitting):
    texts = save_takes(sitting, but=[0])
    left_out = [{"id": take_name(texts[1]), "kind": "mismatch", "reason": "it does not seem to say so"}]
    cases = [
        ("better", "map", {"before": 40.2, "after": 29.8, "gain": [4.0, 16.0]}, ["40", "30"]),
        ("perhaps_better", "map", {"before": 40.2, "after": 38.0, "gain": [-1.0, 5.0]}, ["40", "38"]),
        ("no_gain", "mllr", {"before": 40.2, "after": 40.2, "gain": [-2.0, 2.0]}, ["40", "40"]),
        ("no_gain", "mllr", {"before": 40.2, "after": 41.0, "gain": [-3.0, 1.0]}, ["40", "41"]),
        ("untested", "map", None, []),
        ("unchanged", "none", {"before": 40.2, "after": 39.0, "gain": [-1.0, 3.0]}, []),
    ]
    with served(sitting) as address:
        for outcome, method, errors, figures in cases:
            sitting.report = {"method": method, "reason": "It did best.", "phone_errors": errors}
            sitting.report |= {"recordings": 20, "left_out": left_out}
            page.open(address, "result")
            shown = page.driver.find_element("tag name", "main").text
            assert page["text"].text.startswith(FRENCH["outcomes"][outcome])
            assert ("a appris votre voix" in shown) == (outcome == "better")
            assert re.findall(r"\d+", page["text"].text) == [*["100"] * bool(figures), *figures, "20", "1"]
            assert not re.search(rf"\b({method}|Method|[Ii]t|take)\b", shown)
            assert page["unused"].text == texts[1]


def test_a_muted_microphone_is_told_so_and_not_to_come_closer(page, sitting):
    with served(sitting) as address:
        page.begin(address)
        assert page.record() == "refused"
        assert page["status"].text == f"{FRENCH['once_more']} {FRENCH['faults']['muted']}"


def test_a_refused_second_take_leaves_the_first_in_sight(page, sitting):
    first = sitting.recordings.audio(take_name(save_takes(sitting, but=[1])[0]))
    saved = first.read_bytes()
    with served(sitting) as address:
        page.begin(address)
        page.press("back")
        page.mode("saved")
        assert page.record(button="again") == "kept"
        assert page["status"].text.startswith(FRENCH["earlier_kept"]) and page["main"].text == FRENCH["next"]
        page.press("listen")
        assert page.until("document.getElementById('player').duration") == pytest.approx(2)
    assert first.read_bytes() == saved


def test_resuming_passes_over_finished_sentences_unless_one_goes_back(page, sitting):
    texts = save_takes(sitting, but=[2, 5])
    with served(sitting) as address:
        page.begin(address)
        visited = [page["sentence"].text]
        for button in ("back", "back", "main", "main", "skip"):
            page.press(button)
            visited.append(page["sentence"].text)
        assert visited == [texts[place] for place in (2, 1, 0, 1, 2, 5)]
        page.press("skip")
        page.mode("end")


def test_the_advice_after_a_stop_works_on_any_free_port(page, sitting):
    texts = save_takes(sitting, but=[3])
    with served(sitting) as address:
        page.begin(address)
    assert page.record() == "trouble" and page["status"].text == FRENCH["new_address"]
    with served(sitting) as address:
        page.begin(address)
        assert page["sentence"].text == texts[3]


def test_a_command_has_its_hyphen_and_a_long_word_stays_whole(page, sitting):
    texts = ["Aidez-moi", "Mon anesthésiste-réanimateur", "Appelez l'otorhinolaryngologiste"]
    assert take_name(texts[0]) in sitting.prompts
    sitting.prompts = {take_name(text): {"text": text, "kind": "command"} for text in texts}
    with served(sitting) as address:
        page.begin(address)
        for text in texts:
            assert page["sentence"].text == text and page.broken_words() == []
            page.press("skip")


def test_a_corpus_is_collected_from_one_person_after_another(page, french_sitting, tmp_path):
    collection = Collection(french_sitting.bundle, tmp_path / "corpus")
    save_takes(collection)
    with served(collection) as address:
        page.open(address, "end")
        assert page["main"].text == FRENCH["next_speaker"] and page["close"].is_displayed()
        page.press()
        page.mode("welcome")
        assert collection.speaker == 2 and not page["next_speaker"].is_displayed()
