"""A program that speaks with the bundled espeak: a JSON object of texts by path on stdin, and a WAV file for each.

espeak carries state from one text to the next, so only a new process gives the same samples every time.
"""

import ctypes
import json
import sys
import wave

import espeakng_loader

NO_SUCH_VOICE = 3  # the exit status
_SYNCHRONOUS, _RATE, _BY_CHARACTER, _UTF8 = 2, 1, 1, 1  # from speak_lib.h
_WORDS_PER_MINUTE = 145  # slower than its 175, for an older listener
_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)


class _Voice(ctypes.Structure):
    """espeak_VOICE, of which only `languages` is set."""

    _fields_ = (("name", ctypes.c_char_p), ("languages", ctypes.c_char_p), ("rest", ctypes.c_void_p * 4))


def main(voice: str, texts: dict[str, str]) -> int:
    library, sound = ctypes.CDLL(espeakng_loader.get_library_path()), bytearray()
    rate = library.espeak_Initialize(_SYNCHRONOUS, 0, espeakng_loader.get_data_path().encode(), 0)

    @_Callback
    def collect(samples: int | None, count: int, _events: int) -> int:
        if samples and count > 0:
            sound.extend(ctypes.string_at(samples, 2 * count))
        return 0

    library.espeak_SetSynthCallback(collect)
    library.espeak_ng_SetRandSeed(ctypes.c_long(1))
    by_language = ctypes.byref(_Voice(languages=voice.encode()))
    if library.espeak_SetVoiceByName(voice.encode()) and library.espeak_SetVoiceByProperties(by_language):
        return NO_SUCH_VOICE
    library.espeak_SetParameter(_RATE, _WORDS_PER_MINUTE, 0)
    for path, text in texts.items():
        sound.clear()
        encoded = text.encode()
        library.espeak_Synth(encoded, ctypes.c_size_t(len(encoded) + 1), 0, _BY_CHARACTER, 0, _UTF8, None, None)
        with wave.open(path, "wb") as file:
            file.setparams((1, 2, rate, 0, "NONE", ""))
            file.writeframes(sound)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], json.load(sys.stdin)))
