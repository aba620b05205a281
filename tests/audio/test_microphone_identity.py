"""PortAudio numbers devices by their place in a list, so a number outlives its device."""

import sys
from types import SimpleNamespace

import pytest

from asr_factory.audio.microphone import Microphone

USB, TWIN, MOVED, CAMERA = "USB: Audio (hw:1,0)", "USB: Audio (hw:2,0)", "USB: Audio (hw:3,0)", "Camera (hw:4,0)"


class PortAudio:
    PortAudioError = OSError

    def __init__(self, names):
        self.names = names

    def query_devices(self, device=None, kind=None):
        found = [{"index": index, "name": name, "max_input_channels": 1} for index, name in enumerate(self.names)]
        return found[device or 0] if kind else found

    def check_input_settings(self, *_, **__):
        pass

    def RawInputStream(self, device, **_):
        return SimpleNamespace(name=self.names[device or 0], start=lambda: None)


@pytest.fixture
def reopened(monkeypatch):
    """The name of the device that is opened once the list has changed, and the warnings."""

    def reopen(device, before, after):
        monkeypatch.setitem(sys.modules, "sounddevice", audio := PortAudio(before))
        microphone = Microphone(device, None, (warnings := []).append)
        audio.names = after
        return microphone._open_again().name, warnings

    return reopen


@pytest.mark.parametrize("other", [CAMERA, TWIN])
def test_another_device_does_not_inherit_a_number(reopened, other):
    with pytest.raises(ValueError, match="not back"):
        reopened("0", [USB, other], [other])


@pytest.mark.parametrize("back", [USB, MOVED])
@pytest.mark.parametrize("other", [CAMERA, TWIN])
def test_the_device_is_found_under_a_new_number(reopened, other, back):
    assert reopened("0", [USB, other], [other, back]) == (back, [])


@pytest.mark.parametrize("other", [CAMERA, TWIN])
def test_a_new_default_is_taken_and_announced(reopened, other):
    name, (warning,) = reopened(None, [USB, other], [other])
    assert name == other and f"another device: {other}, in place of {USB}" in warning
