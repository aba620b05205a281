"""The page in Chromium at 360 px. Its microphone is a file, which the browser reads anew each time it opens it."""

import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile

import asr_factory
from asr_factory.serving.catalogue import Catalogue
from browsing import Page, chromium, needs_chromium

pytestmark = needs_chromium


@pytest.fixture(scope="module")
def microphone(tmp_path_factory):
    return tmp_path_factory.mktemp("browser") / "microphone.wav"


@pytest.fixture(scope="module")
def page(microphone):
    with chromium(microphone.parent / "profile", f"--use-file-for-fake-audio-capture={microphone}") as driver:
        yield Page(driver)


def test_a_person_gives_the_token_chooses_a_bundle_and_is_heard(page, microphone, start, catalogue, said):
    chair, home = catalogue.bundles
    server = start(token="a+b&c", catalogue=Catalogue([home, replace(chair, name="<i>chair")]))
    soundfile.write(microphone, np.frombuffer(said["left"].then_quiet, "<i2"), 16000)
    page.driver.get(server.url)
    page.until_shown("status", "Enter the server's token.")
    assert server.http.get("/page/commands").status_code == 401 and not page["examples"].is_displayed()
    page["token"].send_keys("a+b\t")
    page.until_shown("status", "not the server's token")
    page["token"].send_keys("&c\t")
    page.until_shown("commands", "Help")
    assert "<i>chair (fr-CA)" in page["bundle"].text
    page.driver.find_element("css selector", "option:last-child").click()
    page.until_shown("commands", "Stop Left Yes")
    page["listen"].click()
    page.until_shown("results", "left Turn (way: left)")
    assert not page["muted"].is_displayed()
    page["listen"].click()
    page.until_shown("status", "Stopped.")
    assert page["listen"].text == "Listen"
    server.until_there_are(0)


def test_a_muted_microphone_gets_advice(page, microphone, server):
    soundfile.write(microphone, np.zeros(16000), 16000)
    page.driver.get(server.url)
    page.until_shown("status", "Press Listen.")
    page["listen"].click()
    page.until_shown("muted", "not muted")
    page["listen"].click()
    page.until_shown("status", "Stopped.")
    assert not page["muted"].is_displayed()


def test_a_file_is_recognized_and_a_bad_one_is_named(page, server, said, tmp_path):
    (tmp_path / "<b>notes.wav").write_text("not audio")
    (tmp_path / "stop.flac").write_bytes(said["stop"].file("FLAC"))
    page.driver.get(server.url)
    page.until_shown("status", "Press Listen.")
    page["file"].send_keys(str(tmp_path / "<b>notes.wav"))
    page.until_shown("status", "<b>notes.wav: The audio")
    page["file"].send_keys(str(tmp_path / "stop.flac"))
    page.until_shown("results", "stop Halt")


def test_a_phone_opens_the_printed_https_address_and_sees_whole_words(page, microphone, shared):
    soundfile.write(microphone, np.zeros(16000), 16000)
    folder = shared("mfcc-fr", lambda folder: asr_factory.build("fr", folder / "fr.bundle", seed="mfcc"))
    line = [sys.executable, "-m", "asr_factory", "serve", str(folder / "fr.bundle"), "--https", "--http", "127.0.0.1:0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            printed = process.stdout.readline() + process.stdout.readline()
            page.driver.get(re.search(r"https://127\.0\.0\.1:\d+/#token=[\w-]{22}", printed)[0])
            page.until_shown("commands", "Aidez-moi")
            page["listen"].click()
            page.until_shown("status", "Listening.")
            page["listen"].click()
            page.until_shown("status", "Stopped.")
        finally:
            process.kill()
    row = ["rappelez moi de prendre mes médicaments", "RemindMedicine (person: granddaughter)", "100%"]
    page.driver.execute_script(
        "const row = results.insertRow(); for (const text of arguments) row.insertCell().textContent = text", *row
    )
    assert page.broken_words() == []
