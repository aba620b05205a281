"""The whole sitting in Chromium, by keyboard, with a real recording as the microphone."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

import asr_factory
from asr_factory.enrolment.recordings import Recordings, take_name

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --use-fake-device-for-media-stream --use-fake-ui-for-media-stream
    --window-size=1280,860"""
BOUNCE = 0.6  # seconds, in which the page takes no second press

pytestmark = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs the packages chromium and chromium-driver")


class Page:
    def __init__(self, driver):
        self.driver = driver

    def __getitem__(self, name):
        return self.driver.find_element("id", name)

    def until(self, condition):
        return WebDriverWait(self.driver, 90, 0.1).until(lambda _: self.driver.execute_script(f"return {condition}"))

    def mode(self, *expected):
        return self.until(f"{list(expected)}.find((mode) => mode === document.getElementById('main')?.dataset.mode)")

    def press(self, name="main"):
        for _ in range(8):
            if self.driver.switch_to.active_element == self[name]:
                return ActionChains(self.driver).pause(BOUNCE).send_keys(Keys.ENTER).perform()
            ActionChains(self.driver).send_keys(Keys.TAB).perform()
        return pytest.fail(f"the keyboard does not reach {name}")

    def await_pause(self):
        """Follows the level meter through the looped recording, to the pause after it."""
        self.until("document.getElementById('meter').value > 0.6")
        self.until("document.getElementById('meter').value < 0.1")

    def record(self):
        self.await_pause()
        self.press()
        self.mode("recording")
        self.await_pause()
        self.press()


@contextmanager
def chromium(microphone, profile):
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    own = [f"--user-data-dir={profile}", f"--use-file-for-fake-audio-capture={microphone}"]
    for flag in [*FLAGS.split(), *own, *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield Page(driver)


@contextmanager
def enrolling(*arguments):
    line = [sys.executable, "-m", "asr_factory", "enrol", *map(str, arguments), "--port", "0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield process, re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
        finally:
            process.kill()


def test_a_person_resumes_reads_again_listens_and_gets_a_bundle(speech, spoken, text, tmp_path):
    bundle = tmp_path / "base.bundle"  # with no commands to add to the sentences
    asr_factory.build("en", bundle, seed="mfcc", lm=speech / "an4/lm.arpa")
    output, recordings = tmp_path / "<i>own.bundle", Recordings(tmp_path / "takes")
    unread = [p["text"] for p in asr_factory.prompts(bundle, text=text)["prompts"]]
    said, other = unread[1], unread[0]
    for sentence in unread[2:]:  # from an earlier run
        recordings.save(sentence, soundfile.read(spoken[sentence])[0])
    samples = soundfile.read(spoken[said])[0]
    pause = np.random.default_rng(0).normal(0, 1e-4, 3 * 16000)
    soundfile.write(tmp_path / "microphone.wav", np.concatenate([samples * 0.5 / abs(samples).max(), pause]), 16000)

    with (
        enrolling(bundle, "-o", output, "--recordings", recordings.folder, "--text", text) as (process, address),
        chromium(tmp_path / "microphone.wav", tmp_path / "profile") as page,
    ):
        page.driver.get(address)
        page.mode("welcome")
        assert f"{len(unread) - 2} of {len(unread)}" in page["status"].text
        page.press()
        page.mode("ready")
        assert page["sentence"].text == other and page["meter"].accessible_name == "Microphone"
        page.record()
        assert page.mode("refused", "saved") == "refused"
        assert page["status"].text.startswith("Once more, please.") and page["status"].aria_role == "status"

        page.press("skip")
        page.mode("ready")
        page.record()
        assert page.mode("refused", "saved") == "saved"
        assert recordings.has(take_name(said)) and not recordings.has(take_name(other))
        page.press("listen")
        page.until("document.getElementById('player').currentTime > 0")

        page.driver.refresh()
        page.mode("welcome")
        assert f"{len(unread) - 1} of {len(unread)}" in page["status"].text
        page.press()
        page.mode("ready")
        page.press("finish")
        page.mode("end")
        page.press()
        assert page.mode("result", "failed") == "result"
        assert page["status"].text == f"Saved as {output}"
        page.press()
        page.mode("closed")
        assert page.driver.get_log("browser") == []
        assert process.wait(60) == 0 and f"Wrote {output}." in process.stdout.read()
    assert asr_factory.load(output).recognize(spoken[said]).text == said
