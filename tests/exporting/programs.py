"""Running the real Julius and Kaldi on an export, for the tests and for benchmarks/exports.py."""

import re
import shutil
import subprocess

import jiwer
import pytest
import soundfile

from asr_factory.audio.reading import SAMPLE_RATE, read_audio

needs_julius = pytest.mark.skipif(
    not shutil.which("julius"), reason="julius is not on the PATH; see docs/how-to/export.md"
)
needs_kaldi = pytest.mark.skipif(
    not shutil.which("compile-graph"), reason="Kaldi's programs are not on the PATH; see docs/how-to/export.md"
)


def output_of(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def table(text):
    return {key: " ".join(words) for key, *words in map(str.split, text.splitlines())}


def write_wavs(utterances, folder):
    folder.mkdir(parents=True, exist_ok=True)
    paths = {utterance.id: folder / f"{number}.wav" for number, utterance in enumerate(utterances)}
    for utterance in utterances:
        soundfile.write(paths[utterance.id], read_audio(utterance.audio).samples, SAMPLE_RATE, "PCM_16")
    return paths


def word_error_rate(said, heard):
    """In percent. An utterance with no result counts as deleted."""
    return 100 * jiwer.wer(list(said.values()), [heard.get(key, "") for key in said])


def kaldi_on(folder, data, output):
    output_of(folder / "decode.sh", data, output)
    return table((output / "text").read_text("utf-8"))


def kaldi_on_audio(folder, wavs, output):
    (output / "data").mkdir(parents=True, exist_ok=True)
    (output / "data" / "wav.scp").write_text("".join(f"{key} {path}\n" for key, path in sorted(wavs.items())))
    return kaldi_on(folder, output / "data", output)


def julius_on(folder, files, *options):
    """The sentence for each file of a list; empty where the search failed."""
    printed = output_of("julius", "-C", folder / "julius.jconf", "-filelist", files, *options)
    assert not re.search(r"^error(?!.*dfa\.forward)", printed, re.IGNORECASE | re.MULTILINE), printed[-2000:]
    results = re.split(r"input (?:speech|MFCC )file: .*$", printed, flags=re.MULTILINE)[1:]
    return [" ".join("".join(re.findall(r"^sentence1:(.*)", part, re.MULTILINE)).split()) for part in results]


def julius_on_audio(folder, wavs, *options):
    (folder / "audio.list").write_text("".join(f"{path}\n" for path in wavs.values()))
    return dict(zip(wavs, julius_on(folder, folder / "audio.list", *options), strict=True))


def julius_on_features(folder, *options):
    ids = table((folder / "ids.txt").read_text("utf-8")).values()
    return dict(zip(ids, julius_on(folder, folder / "features.list", "-input", "mfcfile", *options), strict=True))
