"""Chromium as a phone, 360 px wide, for the tests of our pages."""

import os
import shutil
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --no-proxy-server
    --disable-component-update --disable-sync --use-fake-device-for-media-stream --use-fake-ui-for-media-stream"""
PHONE = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False}

needs_chromium = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs the packages chromium and chromium-driver")

_BROKEN_WORDS = r"""
const broken = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range();
while (texts.nextNode()) {
  for (const { 0: word, index } of texts.currentNode.data.matchAll(/\p{L}+/gu)) {
    range.setStart(texts.currentNode, index);
    range.setEnd(texts.currentNode, index + word.length);
    const parts = [...range.getClientRects()];
    if (parts.length > 1 || parts.some((part) => part.right > document.documentElement.clientWidth)) broken.push(word);
  }
}
return broken;
"""


class Page:
    def __init__(self, driver):
        self.driver = driver

    def __getitem__(self, name):
        return self.driver.find_element("id", name)

    def until(self, condition):
        return WebDriverWait(self.driver, 60, 0.1).until(lambda _: self.driver.execute_script(f"return {condition}"))

    def until_shown(self, name, text):
        WebDriverWait(self.driver, 60, 0.1).until(lambda _: text in " ".join(self[name].text.split()))

    def broken_words(self):
        """Those that are split over two lines, or run off the screen."""
        return self.driver.execute_script(_BROKEN_WORDS)


@contextmanager
def chromium(folder, *flags):
    """It accepts a self-signed certificate, as a person does at the browser's warning."""
    options = webdriver.ChromeOptions()
    options.binary_location, options.accept_insecure_certs = CHROMIUM, True
    for flag in [*FLAGS.split(), f"--user-data-dir={folder}", *flags, *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
        yield driver
