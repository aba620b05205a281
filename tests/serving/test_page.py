import os
import shutil
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

from asr_factory.serving.catalogue import Catalogue

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --use-fake-device-for-media-stream --use-fake-ui-for-media-stream"""


@pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs the packages chromium and chromium-driver")
def test_a_person_gives_the_token_chooses_a_bundle_and_is_heard(start, catalogue, said, tmp_path):
    chair, home = catalogue.bundles
    server = start(token="a+b&c", catalogue=Catalogue([home, replace(chair, name="<i>chair")]))
    soundfile.write(tmp_path / "microphone.wav", np.frombuffer(said["left"].then_quiet, "<i2"), 16000)
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    own = [f"--user-data-dir={tmp_path / 'profile'}", f"--use-file-for-fake-audio-capture={tmp_path}/microphone.wav"]
    for flag in [*FLAGS.split(), *own, *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)

    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:

        def find(selector):
            return browser.find_element("css selector", selector)

        def until_shown(selector, text):
            WebDriverWait(browser, 60, 0.2).until(lambda _: text in find(selector).text)

        browser.get(server.url)
        until_shown("#status", "Enter the server's token.")
        find("#token").send_keys("a+b\t")
        until_shown("#status", "not the server's token")
        find("#token").send_keys("&c\t")
        until_shown("#bundle", "<i>chair (fr-CA)")
        find("option:last-child").click()
        find("#listen").click()
        until_shown("#results", "left Turn (way: left)")
        find("#listen").click()
        until_shown("#status", "Stopped.")
        assert find("#listen").text == "Listen"
    server.until_there_are(0)
