"""Listening in a home, through the streaming path at its defaults: commands heard, alarms, delay and CPU.

python benchmarks/home.py [--parts heard joined alarms remarks quiet] [--every N] [--en BUNDLE --fr BUNDLE]
"""

import argparse
import tempfile
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from asr_factory import Recognizer
from asr_factory.audio.levels import at_level
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.evaluation.scenes import Played, read_home
from asr_factory.evaluation.streamed import play, score_playback
from asr_factory.runtime.loading import open_bundle
from asr_factory.runtime.warming import warm_up
from common import SPEECH, print_table, seed_bundle, utterances_of, with_interval, write_manifest
from scenes import COMMANDS, HOME, PLACES, SAME_ROOM, Commands, home_of

CELLS = {
    "Older speakers, urgent": list(PLACES),
    "Older speakers, ordinary": ["Television"],
    "Short English calls": ["Same room", "Chores", "Television"],
    "French sentences": ["Same room", "Chores", "Television"],
}
BREATH = np.zeros(round(0.15 * SAMPLE_RATE), np.float32)


def listened(bundle, scene):
    warm_up(recognizer := Recognizer(bundle))
    return score_playback(play(recognizer.stream(), scene), bundle.task)


def cpu(report):
    return f"{report['cpu_seconds'] / report['audio_seconds']:.4f}"


def heard(bundles, work, every):
    def rows():
        for name, places in CELLS.items():
            bundle, clips = COMMANDS[name].open(bundles, work, every if COMMANDS[name].grammar else 1)
            for place in places:
                found = listened(bundle, home_of(place).scene(iter(clips)))
                outcome = found["commands"], with_interval(found, "heard"), found["wrong"], len(found["alarms"])
                yield name, place, *outcome, f"{found['median_delay']} / {found['delay_95']}", cpu(found)

    print_table(["Commands", "Where", "Clips", "Heard, %", "Wrong, %", "Alarms", "Delay, s", "CPU s per s"], rows())


def trimmed(samples):
    """Without the pauses at its ends."""
    powers = np.square(samples[: len(samples) // 160 * 160]).reshape(-1, 160).mean(axis=1)
    first, last = np.flatnonzero(powers >= np.clip(4 * np.percentile(powers, 10), powers.max() / 300, powers.max()))[
        [0, -1]
    ]
    return at_level(samples[max(0, first - 3) * 160 : (last + 4) * 160], 0.05)


def joined(bundles, work, every):
    """Half of the older speakers' sentences are calls, a quarter are ordinary commands, and the rest mean nothing."""
    texts = sorted({u.text for u in utterances_of(HOME / "older/all.tsv")})
    sets = {
        "Older speakers": (HOME / "older/all.tsv", texts[::2], texts[1::4]),
        '"stop"': (SPEECH / "words/test.tsv", ["stop"], ["left", "right"]),
    }

    def rows():
        for name, (corpus, urgent, ordinary) in sets.items():
            kinds = [(text, "true") for text in urgent] + [(text, "false") for text in ordinary]
            lines = [f'  I{n}: {{urgent: {u}, data: [{{sentences: ["{t}"]}}]}}\n' for n, (t, u) in enumerate(kinds)]
            (work / "joined.yaml").write_text("intents:\n" + "".join(lines), encoding="utf-8")
            bundle, clips = Commands("en", corpus, work / "joined.yaml").open(bundles, work)
            others = defaultdict(list)
            for utterance, samples in clips:
                kind = "urgent" if utterance.text in urgent else "command" if utterance.text in ordinary else "other"
                for speaker in (utterance.speaker, None):  # anybody's, for a speaker with no such clip
                    others[speaker, kind].append((utterance, trimmed(samples)))
            calls = others[None, "urgent"][:: every if len(urgent) > 1 else 1]

            def other(number, call, kind, others=others):
                own = others[call.speaker, kind] or others[None, kind]
                return own[number % len(own)][1]

            ways = (
                lambda n, u, own: [own],
                lambda n, u, own: [own, BREATH, own],
                lambda n, u, own: [other(n, u, "other"), BREATH, own][:: 1 if n % 2 else -1],
                lambda n, u, own: [other(n, u, "command"), BREATH, own][:: 1 if n % 2 else -1],
            )
            scenes = (((u, np.concatenate(way(n, u, own))) for n, (u, own) in enumerate(calls)) for way in ways)
            found = [listened(bundle, home_of("Same room").scene(scene)) for scene in scenes]
            doubled = sum(len(row["texts"]) > 1 for row in found[1]["utterances"])
            both = sum(len(set(row["texts"])) > 1 for row in found[3]["utterances"])
            yield name, len(calls), *(report["heard"] for report in found), doubled, both

    header = ["Alone", "Twice", "With other words", "With a command", "Two events for twice", "The command too"]
    print_table(["Heard, %", "Calls", *header], rows())


def alarms(bundles, work, every):
    noises = [u for u in utterances_of(SPEECH / "noise/all.tsv") if u.id.startswith("2-")]
    noises += utterances_of(HOME / "kitchen/all.tsv")
    bundle, chores = open_bundle(bundles["en"]), read_home(SAME_ROOM, write_manifest(work / "noises.tsv", noises), 10)
    talk = home_of("Television")
    scenes = {
        "Talk": replace(talk, background=talk.background[::every]).background_alone(),
        "Household noise": replace(chores, background=chores.background * max(1, 10 // every)).background_alone(),
    }

    def rows():
        for name, scene in scenes.items():
            found = listened(bundle, scene)
            rates = (with_interval(found, key) for key in ("urgent_alarms_per_hour", "alarms_per_hour"))
            texts = Counter(f"{alarm['text']} at {alarm['start']:.0f} s" for alarm in found["alarms"])
            yield name, f"{found['audio_seconds'] / 3600:.1f}", *rates, cpu(found), "; ".join(islice(texts, 20))

    print_table(["Home-care grammar", "Hours", "Urgent alarms per hour", "Any", "CPU s per s", "Taken for"], rows())


def hiss(level):
    """For a minute."""
    return Played(np.random.default_rng(0).normal(0, level, 60 * SAMPLE_RATE).astype(np.float32))


def remarks(bundles, work, every):
    """Talk after a quiet minute is judged as leniently as a call."""
    talk, minute = home_of("Television"), hiss(1e-4)
    sentences = list(replace(talk, background=talk.background[::every], snr=0).background_alone())
    found = listened(open_bundle(bundles["en"]), (part for sentence in sentences for part in (sentence, minute)))
    urgent, texts = sum(alarm["urgent"] for alarm in found["alarms"]), Counter(a["text"] for a in found["alarms"])
    print_table(
        ["Lone sentences", "Urgent alarms", "Any", "Taken for"], [(len(sentences), urgent, texts.total(), texts)]
    )


def quiet(bundles, work, every):
    found = listened(open_bundle(bundles["en"]), [hiss(1e-3)] * 10)
    print_table(["", "CPU s per s"], [("A quiet room", cpu(found))])


def main():
    parts = {part.__name__: part for part in (heard, joined, alarms, remarks, quiet)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="*", choices=parts, default=list(parts))
    parser.add_argument("--every", type=int, default=1, help="take every Nth clip")
    for code in ("en", "fr"):
        parser.add_argument(f"--{code}", type=Path, help="a bundle in place of the default seed's")
    given = parser.parse_args()
    threadpool_limits(1)
    with tempfile.TemporaryDirectory() as folder:
        bundles = {code: getattr(given, code) or seed_bundle(code, "encoder", Path(folder)) for code in ("en", "fr")}
        for name in given.parts:
            parts[name](bundles, Path(folder), given.every)


if __name__ == "__main__":
    main()
