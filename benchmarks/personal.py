"""Adapting where it matters: accented and older voices, and voices through one far room and a poor microphone.

python benchmarks/personal.py [--sets accents older far clean] [--minutes 1 3] [--method auto] [--ceiling]
    [--every N] [--talk N]

Word errors under a loop of each set's words, on recordings that were not enrolled. With `--ceiling`, those very
recordings are enrolled. A speaker who has fewer minutes enrols all that there is.

Commands are the same recordings under a phrase list of the set's sentences, and then under a list that lacks them.
With `--talk N`, N clips of talk and all the chores play to each bundle under the home-care grammar.
"""

import argparse
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import butter, oaconvolve, sosfilt

import asr_factory
from asr_factory.audio.levels import at_level
from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from asr_factory.evaluation.streamed import play
from asr_factory.lm.sources import word_loop
from asr_factory.lm.tasks import language_of, listening_for
from asr_factory.runtime.loading import open_bundle
from asr_factory.runtime.rejection import THRESHOLD
from asr_factory.search.edit_distance import levenshtein_alignment
from common import SPEECH, print_table, remember_frames, seed_bundle, utterances_of, write_manifest, write_phrases
from scenes import HOME, home_of

TUNED_ON = {"0036", "1336", "2170", "2402", "9613"}  # the accented speakers on whom the method's settings were chosen
LOWER = 0.1  # stands for a personal threshold
COUNTED = ("missed, default", "false, default", "missed, lower", "false, lower", "alarms")
TEST_SECONDS = 100  # of a reader
MICROPHONE, HISS = butter(2, (300, 3500), "bandpass", fs=SAMPLE_RATE, output="sos"), 0.003


def by_speaker(path):
    speakers = defaultdict(list)
    for utterance in utterances_of(path):
        speakers[utterance.speaker].append(utterance)
    return speakers


def count_within(utterances, seconds):
    return int(np.cumsum([soundfile.info(u.audio).duration for u in utterances]).searchsorted(seconds))


def accents(work):
    """Each set gives every speaker's recordings to enrol, and those to test on."""
    return [(own[:12], own[12:]) for name, own in by_speaker(HOME / "accents/all.tsv").items() if name not in TUNED_ON]


def older(work):
    paths = sorted((SPEECH / "elderly").glob("*-adapt.tsv"))
    return [(utterances_of(path), utterances_of(Path(str(path).replace("-adapt", "-test")))) for path in paths]


def clean(work):
    readers = by_speaker(SPEECH / "libri/test.tsv").values()
    return [(own[(count := count_within(own, TEST_SECONDS)) :], own[:count]) for own in readers]


def far(work):
    rng, rooms = np.random.default_rng(0), home_of("Same room").rooms

    def recorded(utterance, room):
        samples = at_level(sosfilt(MICROPHONE, oaconvolve(read_audio(utterance.audio).samples, room)), 0.05)
        soundfile.write(path := work / f"{utterance.id}.wav", samples + rng.normal(0, HISS, len(samples)), SAMPLE_RATE)
        return replace(utterance, audio=path)

    return [
        [[recorded(u, room) for u in part] for part in parts] for parts, room in zip(clean(work), rooms, strict=False)
    ]


def errors(path, loop, language, enrolment, test):
    """A word that is heard but was not said counts with the words that were not enrolled."""
    recognizer, found = asr_factory.Recognizer(listening_for(loop, language, open_bundle(path))), Counter()
    enrolled = {word for u in enrolment for word in language.normalize(u.text)}
    for utterance in test:
        heard = language.normalize(recognizer.recognize(utterance.audio).text)
        for said, other in levenshtein_alignment(language.normalize(utterance.text), heard):
            for kind in ("all", "enrolled" if said in enrolled else "new"):
                found.update({kind: int(said != other), f"{kind} words": int(bool(said))})
    return found


def commands(path, lists, language, test):
    """Missed, at the default threshold and at a lower one, and taken for a command where the list lacks them."""
    found, (holding, lacking) = Counter(), (asr_factory.load(path, grammar=own, threshold=LOWER) for own in lists)
    for utterance in test:
        own, other = holding.recognize(utterance.audio), lacking.recognize(utterance.audio)
        is_right = language.normalize(own.text) == language.normalize(utterance.text)
        for kind, least in (("default", THRESHOLD), ("lower", LOWER)):
            found[f"missed, {kind}"] += not (is_right and own.confidence >= least)
            found[f"false, {kind}"] += bool(other.text) and other.confidence >= least
    return found + Counter(clips=len(test))


def alarms(path, clips):
    scenes = (islice(home_of(place).background_alone(), clips) for place in ("Television", "Chores"))
    played = play(asr_factory.load(path).stream(), chain(*scenes))
    return Counter(alarms=len(played.events), seconds=played.seconds)


def row(name, speakers, minutes, base, work, given):
    language, pairs, seconds, methods = language_of(open_bundle(base), base), [], [], Counter()
    loop = word_loop({word for _, test in speakers for u in test for word in language.normalize(u.text)})
    for enrolment, test in speakers[:: given.every]:
        enrolment, began = test if given.ceiling else enrolment[: count_within(enrolment, 60 * minutes)], time.time()
        try:
            corpus = write_manifest(work / "own.tsv", enrolment)
            report = asr_factory.adapt(base, corpus, work / "own", method=given.method)
        except asr_factory.InputError:
            report = {"method": "refused", "seconds": 0, "bundle": base}
        seconds.append((report["seconds"], time.time() - began))
        methods[report["method"]] += 1
        everything = [u for _, own in speakers for u in own]
        others = [u for u in everything + speakers[0][0] if u.text not in {said.text for said in test}]
        lists = write_phrases(work / "all.txt", everything), write_phrases(work / "others.txt", others)
        pairs.append(
            [
                errors(Path(path), loop, language, enrolment, test)
                + commands(path, lists, language, test)
                + (alarms(path, given.talk) if given.talk else Counter())
                for path in (base, report["bundle"])
            ]
        )
    before, after = (sum(own, Counter()) for own in zip(*pairs, strict=True))
    rates = (
        " / ".join(f"{100 * own[kind] / max(1, own[f'{kind} words']):.1f}" for own in (before, after))
        for kind in ("all", "enrolled", "new")
    )
    gain, (audio, wall) = 100 * (1 - after["all"] / before["all"]), np.mean(seconds, axis=0)
    each = " ".join(f"{one['all']}/{other['all']}" for one, other in pairs)
    counts = before["clips"], *(f"{before[kind]} / {after[kind]}" for kind in COUNTED), round(after["seconds"] / 60)
    return name, f"{audio:.0f}", before["all words"], *rates, f"{gain:.0f}", f"{wall:.0f}", *counts, each, dict(methods)


def main():
    sets = {own.__name__: own for own in (accents, older, far, clean)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", nargs="*", choices=sets, default=list(sets))
    parser.add_argument("--minutes", nargs="*", type=float, default=[3])
    parser.add_argument("--method", default="auto")
    parser.add_argument("--ceiling", action="store_true")
    parser.add_argument("--every", type=int, default=1, help="take every Nth speaker")
    parser.add_argument("--talk", type=int, default=0)
    given = parser.parse_args()
    remember_frames()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        base = seed_bundle("en", "encoder", work)
        header = ["Speakers", "Enrolled, s", "Words", "Errors before / after, %", "Enrolled words", "Other words"]
        header += ["Fewer, %", "Adapting, wall s", "Commands", *COUNTED, "Minutes of talk and chores"]
        header += ["Each speaker's errors", "Methods"]
        rows = (row(name, sets[name](work), own, base, work, given) for name in given.sets for own in given.minutes)
        print_table(header, rows)


if __name__ == "__main__":
    main()
