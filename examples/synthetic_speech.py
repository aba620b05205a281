"""Speech synthesized by the bundled espeak, for the demo and for smoke tests. It says nothing about accuracy."""

import ctypes
from functools import cache

import espeakng_loader
import numpy as np
import soundfile

_SYNCHRONOUS, _RATE, _PITCH, _UTF8 = 2, 1, 3, 1
_chunks = []


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(ctypes.c_short), ctypes.c_int, ctypes.c_void_p)
def _collect(samples, count, _events):
    if count > 0:
        _chunks.append(np.ctypeslib.as_array(samples, (count,)).copy())
    return 0


@cache
def _espeak():
    library = ctypes.CDLL(espeakng_loader.get_library_path())
    rate = library.espeak_Initialize(_SYNCHRONOUS, 0, espeakng_loader.get_data_path().encode(), 0)
    library.espeak_SetSynthCallback(_collect)
    return library, rate


def speak(path, text, voice, words_per_minute=160, pitch=50):
    library, rate = _espeak()
    if library.espeak_SetVoiceByName(voice.encode()):
        raise ValueError(f"espeak has no voice {voice}")
    library.espeak_SetParameter(_RATE, words_per_minute, 0)
    library.espeak_SetParameter(_PITCH, pitch, 0)
    _chunks.clear()
    library.espeak_Synth(text.encode(), ctypes.c_size_t(len(text.encode()) + 1), 0, 1, 0, _UTF8, None, None)
    samples = np.pad(np.concatenate(_chunks), rate // 4) / 32768
    soundfile.write(path, 0.7 * samples + np.random.default_rng(len(samples)).normal(0, 0.002, len(samples)), rate)
    return path


def write_corpus(folder, sentences, voice, variants=("m1", "m2", "m3", "f1", "f2", "f3")):
    """Each sentence is said by each variant of the voice. Returns the manifest."""
    folder.mkdir(parents=True, exist_ok=True)
    rng, rows = np.random.default_rng(0), ["audio\tspeaker\ttext\n"]
    for variant in variants:
        for number, text in enumerate(sentences):
            name = f"{variant}-{number}.wav"
            speak(folder / name, text, f"{voice}+{variant}", int(rng.integers(130, 190)), int(rng.integers(35, 65)))
            rows.append(f"{name}\t{variant}\t{text}\n")
    (folder / "synthetic.tsv").write_text("".join(rows), encoding="utf-8")
    return folder / "synthetic.tsv"
