"""Someone who types commands at a terminal, and reads aloud with a synthetic voice."""

import json
import os
import re
import shlex
import signal
import subprocess
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from huggingface_hub.constants import HF_HUB_CACHE

from manual import assert_shows, commands_in, files_in
from release.installing import obey_permissions
from synthetic_speech import speak


def as_at_a_terminal():
    obey_permissions()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # tests that run in the background would pass on an ignored Ctrl-C


class User:
    """Has a folder to work in, and `site` first on both paths."""

    def __init__(self, site, folder, voice="en-us", **variables):
        self.site, self.folder, self.voice = site, folder, voice
        environment = {key: value for key, value in os.environ.items() if not key.startswith(("NUMBA_", "ASR_"))}
        environment |= {
            "PATH": os.pathsep.join([str(site / "bin"), os.environ["PATH"]]),
            "PYTHONPATH": os.pathsep.join([str(site), str(Path(__file__).parent / "mocks")]),
            "XDG_CACHE_HOME": str(site.parent / "cache"),
            "XDG_STATE_HOME": str(folder / "state"),
            "HF_HUB_CACHE": HF_HUB_CACHE,
        }
        self.options = {"cwd": folder, "env": environment | variables, "preexec_fn": as_at_a_terminal}

    @contextmanager
    def running(self, line, expect):
        with subprocess.Popen(shlex.split(line), stdout=subprocess.PIPE, encoding="utf-8", **self.options) as process:
            watchdog = threading.Timer(180, process.kill)
            watchdog.start()
            try:
                yield process
                process.communicate()
            finally:
                watchdog.cancel()
                process.kill()
        assert process.returncode == expect, line

    def follow(self, page):
        """Saves the page's files and types its commands. Returns what each printed, by the command's name."""
        for name, text in files_in(page).items():
            (self.folder / name).write_text(text, "utf-8")
        printed = [(line.split()[1], self.type(line)) for line in commands_in(page)]
        assert_shows(page, "".join(text for _, text in printed))
        return dict(printed)

    def type(self, line):
        return {"listen": self._listen, "enrol": self._enrol}.get(line.split()[1], self._wait)(line)

    def _wait(self, line):
        with self.running(line, 0) as process:
            return process.stdout.read()

    def _listen(self, line):
        with self.running(line, 130) as process:
            heard = process.stdout.readline()
            process.send_signal(signal.SIGINT)
        return heard

    def _enrol(self, line):
        """Does what the page does."""
        with self.running(line, 0) as process:
            address = re.search(r"http://\S+/", process.stdout.readline())[0]

            def ask(method, path, body=None):
                request = Request(address + path, body, {"Origin": address.rstrip("/")}, method=method)
                with build_opener(ProxyHandler({})).open(request) as response:
                    return json.load(response)

            for prompt in ask("GET", "state")["prompts"][:4]:
                take = speak(self.folder / "take.wav", prompt["text"], self.voice)
                ask("PUT", f"takes/{prompt['name']}", take.read_bytes())
            if "--collect" not in line:
                state = ask("POST", "adapt")
                while state["adapting"]:
                    time.sleep(0.2)
                    state = ask("GET", "state")
                assert state["report"], state["failure"]
            ask("POST", "close")
            return process.stdout.read()
