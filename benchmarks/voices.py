"""`new`, then `build`, for every espeak voice. Each is built, or refused with the reason; anything else fails the run.

python benchmarks/voices.py [VOICE]...
python benchmarks/voices.py --coverage    how much of Common Voice's sentences the inventories hold
"""

import csv
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import asr_factory
from asr_factory.api.new import new
from asr_factory.spec.loading import load_spec
from asr_factory.text import espeak, espeak_names
from asr_factory.text.inventory import made_up_words
from asr_factory.text.language import Language, UnspeakableError
from asr_factory.text.voices import find_voice
from common import SPEECH

PHRASES = 50


def phrases_for(code, language):
    """Made-up words in the voice's script that G2P can read, and numbers where the language has words for them."""
    words = [word for word in made_up_words(find_voice(code), 20 * PHRASES) if len(word) > 1]
    phrases = []
    for phrase in ("7", "112", *dict.fromkeys(words)):
        with suppress(UnspeakableError):
            if (spoken := language.normalize(phrase)) and not language.pronounce(spoken).missing:
                phrases.append(phrase)
        if len(phrases) == PHRASES:
            break
    return phrases


def try_voice(code, work):
    spec, grammar, bundle = work / "spec.yaml", work / "phrases.txt", work / "voice.bundle"
    try:
        new(code, spec)
    except asr_factory.InputError as error:
        return "refused", error.cause
    language = Language.from_spec(load_spec(spec))
    phrases = phrases_for(code, language)
    grammar.write_text("\n".join(phrases), encoding="utf-8")
    asr_factory.build(spec, bundle, seed="mfcc", grammar=grammar)
    asr_factory.load(bundle)
    return "built", f"{len(language.inventory)} phones, {len(phrases)} phrases"


def build_all(codes):
    outcomes = Counter()
    for code in codes:
        start = time.perf_counter()
        with tempfile.TemporaryDirectory() as work:
            try:
                outcome, detail = try_voice(code, Path(work))
            except Exception as error:  # The other voices are still tried.
                outcome, detail = "FAILED", f"{type(error).__name__}: {error}"
        outcomes[outcome] += 1
        print(f"{code:20} {outcome:8} {time.perf_counter() - start:5.1f} s  {detail}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()))
    return int("FAILED" in outcomes)


def coverage():
    for table in sorted(SPEECH.glob("common-voice/*/validated.tsv")):
        with tempfile.TemporaryDirectory() as work:
            path = Path(work) / "spec.yaml"
            if "\nextends:" in new(table.parent.name, path):
                continue
            spec = load_spec(path)
        language, counts = Language.from_spec(spec), Counter()
        for row in csv.DictReader(table.read_text("utf-8").splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE):
            with suppress(UnspeakableError):
                for word in language.normalize(row["sentence"]):
                    if not espeak_names.switches_language(espeak.printed(word, spec.voice)):
                        counts.update(espeak.transcribe(word, spec.voice))
        share = 100 * sum(counts[phone] for phone in language.inventory) / counts.total()
        spare = len(set(language.inventory) - set(counts))
        print(
            f"{table.parent.name:6} {share:6.2f}% of tokens; {len(language.inventory)} phones, {spare} of them unused"
        )


if __name__ == "__main__":
    sys.exit(coverage() if sys.argv[1:] == ["--coverage"] else build_all(sys.argv[1:] or espeak.voices()))
