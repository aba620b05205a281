"""The same scenes with the television, through Silero's VAD, a whole Whisper and a fuzzy match to the same phrases.

pip install faster-whisper rapidfuzz
python benchmarks/whisper_peer.py [--models base small] [--keep FOLDER]

Whisper runs in 8-bit integers on one thread, with a greedy search. For each grammar, its least match is the lowest at
which it raises no more alarms in these scenes than we do. `--keep` stores its transcripts, which take most of the time.
"""

import argparse
import json
import re
import tempfile
import time
from itertools import chain, islice
from pathlib import Path

import numpy as np
from rapidfuzz import fuzz
from threadpoolctl import threadpool_limits

from asr_factory import Recognizer, Result, Word
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.evaluation.streamed import Event, Playback, play, score_playback
from asr_factory.runtime.warming import warm_up
from common import print_table, seed_bundle
from scenes import COMMANDS, home_of

EVERY = {"Older speakers, urgent": 7, "Short English calls": 6, "French sentences": 1}
TALK_CLIPS = 40  # that play alone after the commands
SILENCE, LONGEST = 0.5, 10  # seconds, for the VAD


def whisper(name, folder):
    from ctranslate2.converters import TransformersConverter
    from faster_whisper import WhisperModel

    if not (converted := folder / name).exists():
        files = ["tokenizer.json", "preprocessor_config.json"]
        TransformersConverter(f"openai/whisper-{name}", copy_files=files).convert(converted, quantization="int8")
    return WhisperModel(str(converted), compute_type="int8", cpu_threads=1)


def transcribe(model, scene, language):
    """Rows of start, end, text and CPU seconds. The VAD's time is shared among them."""
    from faster_whisper.vad import get_speech_timestamps

    samples, began, rows = np.concatenate([played.samples for played in scene]), time.process_time(), []
    spans = get_speech_timestamps(samples, min_silence_duration_ms=1000 * SILENCE, max_speech_duration_s=LONGEST)
    each = (time.process_time() - began) / len(spans)
    options = {"beam_size": 1, "temperature": 0, "without_timestamps": True, "max_new_tokens": 80}
    for span in spans:
        began = time.process_time()
        text = "".join(s.text for s in model.transcribe(samples[span["start"] : span["end"]], language, **options)[0])
        rows.append((span["start"] / SAMPLE_RATE, span["end"] / SAMPLE_RATE, text, time.process_time() - began + each))
    return rows


def kept_transcript(path, name, scene, language):
    if not path.exists():
        path.write_text(json.dumps(transcribe(whisper(name, path.parent), scene, language)))
    return json.loads(path.read_text())


def plain(text):
    return " ".join(re.findall(r"\w+", text.lower().replace("'", "")))


def matched(rows, phrases, task, offset):
    """Each transcript's best phrase, with the match as its confidence. A phrase may stand amid other words."""

    def match(words, text):
        phrase = plain(task.written(words))
        return (fuzz.partial_ratio if len(text) > len(phrase) else fuzz.ratio)(phrase, text) / 100

    for start, end, text, spent in rows:
        best = max(phrases, key=lambda words: match(words, plain(text)))
        meaning, span = task.meanings.resolve(best), Word("", start + offset, end + offset, 1)
        result = Result(task.written(best), meaning.intent, meaning.slots, match(best, plain(text)), (span,))
        yield Event(result, SILENCE + spent)


def delays(playback, report, last_words):
    """From the last word, where we heard it end, to the first result that overlaps its clip."""
    heard = {row["id"] for row in report["utterances"] if row["heard"]}
    for utterance, start, end in playback.said:
        if utterance.id in heard and utterance.id in last_words:
            wanted = next(row["texts"] for row in report["utterances"] if row["id"] == utterance.id)
            during = [e for e in playback.events if e.result.words[0].start < end and e.result.words[-1].end > start]
            event = next(e for e in during if e.result.text in wanted)
            yield max(0, event.result.words[-1].end + event.delay - last_words[utterance.id])


def row(name, system, playback, report, last_words):
    late = np.round(np.percentile(list(delays(playback, report, last_words)) or [np.nan], [50, 95]), 1)
    counts = f"{report['heard']} of {report['commands']}", len(report["alarms"]), f"{playback.seconds / 60:.0f}"
    return name, system, *counts, f"{late[0]} / {late[1]}", f"{playback.cpu_seconds / playback.seconds:.3f}"


def rows(name, bundles, models, folder, only_transcribe):
    commands, home = COMMANDS[name], home_of("Television")
    bundle, clips = commands.open(bundles, folder, EVERY[name])
    scene, talk = list(home.scene(iter(clips))), list(islice(home.background_alone(), TALK_CLIPS))
    talk = talk if commands.language == "en" else []  # a French Whisper would have to hear it all again
    transcripts = {
        model: [
            kept_transcript(folder / f"{model} {title}.json", model, part, commands.language) if part else []
            for title, part in ((name, scene), ("talk", talk))
        ]
        for model in models
    }
    if only_transcribe:
        return
    warm_up(recognizer := Recognizer(bundle))
    ours = play(recognizer.stream(), chain(scene, talk))
    report, task = score_playback(ours, bundle.task), bundle.task
    ends = [(event.result.words[-1].end, event.result) for event in ours.events]
    last_words = {u.id: end for u, first, last in ours.said for end, _ in ends if first < end < last}
    yield row(name, "asr-factory", ours, report, last_words)
    phrases = {u.words for u, _ in commands.open(bundles, folder)[1] if task.meanings.resolve(u.words)}
    offset = sum(len(played.samples) for played in scene) / SAMPLE_RATE
    for model, (during, alone) in transcripts.items():
        events = [*matched(during, phrases, task, 0), *matched(alone, phrases, task, offset)]
        everything = Playback(ours.said, events, ours.seconds, sum(r[3] for r in during + alone))
        for least in np.arange(0.4, 1.02, 0.01):
            theirs = everything.keeping(lambda result, least=least: result.confidence >= least)
            if len((found := score_playback(theirs, task))["alarms"]) <= len(report["alarms"]):
                break
        yield row(name, f"whisper-{model}, match {least:.2f}", theirs, found, last_words)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="*", default=["base", "small"])
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--only-transcribe", action="store_true")
    given = parser.parse_args()
    threadpool_limits(1)
    with tempfile.TemporaryDirectory() as scratch:
        (folder := given.keep or Path(scratch)).mkdir(exist_ok=True)
        bundles = {code: seed_bundle(code, "encoder", Path(scratch)) for code in ("en", "fr")}
        header = ["Commands", "System", "Heard, %", "Alarms", "Minutes", "Delay, s: median / 95%", "CPU s per s"]
        found = (own for name in EVERY for own in rows(name, bundles, given.models, folder, given.only_transcribe))
        print_table(header, found)


if __name__ == "__main__":
    main()
