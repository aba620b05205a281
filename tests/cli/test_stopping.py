"""A signal may strike where Python drops exceptions, as in LLVM's callbacks while kernels compile."""

import signal
import subprocess
import sys

import pytest

SCRIPT = """
import ctypes, signal, sys, time
from asr_factory.cli.stopping import stopping_on_signals

def strike(*_):
    signal.raise_signal({number})

class Finalized:
    __del__ = strike

signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    with stopping_on_signals():
        {place}
        for _ in range(2000):
            time.sleep(0.01)
except KeyboardInterrupt:
    sys.exit(130)
finally:
    print("cleaned up")
"""
CALLBACK = "ctypes.CFUNCTYPE(None)(strike)()"


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
@pytest.mark.parametrize("place", [CALLBACK, "Finalized()", f"{CALLBACK}; raise RuntimeError('no compiled object')"])
def test_the_program_ends_quietly(number, place):
    script = SCRIPT.format(number=int(number), place=place)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (128 + number, "cleaned up\n", "")
