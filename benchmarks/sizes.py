"""From a grammar or an n-gram to a ready recognizer: CPU time and memory at two sizes, and past the limits.

    python benchmarks/sizes.py [growth] [refusals]

Each case is a process of its own, capped at 4 GiB and 5 CPU minutes. Its figures leave out start-up, which is
measured with a list of two phrases in the same process.
"""

import gzip
import json
import random
import resource
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import asr_factory
from asr_factory.lm.sources import from_sentences, write_arpa
from common import print_table, run_program

MEMORY_CAP, CPU_CAP = 4 << 30, 300
SCALES = (1, 10)


def words(count):
    syllables = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]
    return random.Random(0).sample(list(map("".join, product(syllables, repeat=3))), count)


def sentences(count, vocabulary, length=5):
    """Words follow Zipf's law."""
    generator = random.Random(0)
    drawn = generator.choices(vocabulary, [1 / rank for rank in range(1, len(vocabulary) + 1)], k=count * length)
    return [drawn[first : first + length] for first in range(0, len(drawn), length)]


def intents(*templates, **rest):
    named = {f"I{number}": {"data": [{"sentences": [template]}]} for number, template in enumerate(templates)}
    return json.dumps({"intents": named, **rest})


def phrase_list(path, scale):
    path.write_text("\n".join(map(" ".join, sentences(2000 * scale, words(1000 * scale)))))


def many_intents(path, scale):
    templates = [f"[{a}] ({b}|{c}) {{room}} {d} {{1..20:n}}" for a, b, c, d in sentences(100 * scale, words(500), 4)]
    path.write_text(intents(*templates, lists={"room": {"values": words(20)}}, skip_words=["please"]))


def long_list(path, scale):
    path.write_text(intents("call {name} [now]", "text {name}", lists={"name": {"values": words(2000 * scale)}}))


def many_rules(path, scale):
    rules = (
        f"public <r{n}> = [{a}] ({b} | {c}) <room> {d} <digit>+;"
        for n, (a, b, c, d) in enumerate(sentences(100 * scale, words(500), 4))
    )
    lists = f"<room> = {' | '.join(words(20))}; <digit> = {' | '.join('0123456789')};"
    path.write_text("\n".join(["#JSGF V1.0; grammar g;", *rules, lists]))


def trigram(path, scale):
    write_arpa(from_sentences(sentences(20_000 * scale, words(5000 * scale))), path)


def written_trigram(path, scale):
    """With capitals and hyphens, which make the reader merge and split words."""
    plain, generator = words(4000 * scale), random.Random(0)
    joined = sorted({"-".join(generator.choices(plain[: 10 * scale] + plain[:20], k=3)) for _ in range(500 * scale)})
    vocabulary = [*plain, *map(str.title, plain[: 500 * scale]), *joined]
    write_arpa(from_sentences(sentences(20_000 * scale, vocabulary)), path)


GROWING = {
    "2,000 phrases": ("a.txt", phrase_list),
    "100 intents": ("a.yaml", many_intents),
    "A list of 2,000 names": ("a.yaml", long_list),
    "100 JSGF rules with loops": ("a.gram", many_rules),
    "A trigram of 100,000 words of text": ("a.arpa", trigram),
    "The same, with capitals and hyphens": ("a.arpa", written_trigram),
}


def doubling(last, separator):
    return {f"r{n}": f"<r{n + 1}>{separator}<r{n + 1}>" for n in range(60)} | {"r60": last}


def arpa(counts, body):
    return "\\data\\\n" + "".join(f"ngram {n}={c}\n" for n, c in enumerate(counts, 1)) + f"\\1-grams:\n{body}\n\\end\\"


EXCESSIVE = {
    "A phrase list of 40 MB": ("a.txt", lambda: "help me\n" * 5_000_000),
    "A phrase of 3 million words": ("a.txt", lambda: "help " * 3_000_000),
    "A JSGF line of 3 million words": ("a.gram", lambda: "public <a> = " + "help " * 3_000_000 + ";"),
    "A million open brackets": ("a.gram", lambda: "public <a> = " + "(" * 1_000_000),
    "Rules that double 60 times": ("a.yaml", lambda: intents("<r0>", expansion_rules=doubling("go", " "))),
    "The same, inside one word": ("a.yaml", lambda: intents("<r0>", expansion_rules=doubling("go" * 5000, ""))),
    "The same, of 10,000 empty alternatives": (
        "a.yaml",
        lambda: intents("<r0>", expansion_rules=doubling("|" * 10_000, " ")),
    ),
    "10,000 ranges of 20,000 numbers": ("a.yaml", lambda: intents(*(f"{{1..20000:s{n}}}" for n in range(10_000)))),
    "2^30 deterministic states": ("a.gram", lambda: "public <a> = (x | y)* x" + " (x | y)" * 30 + ";"),
    "An n-gram that declares 10^9 entries": ("a.arpa", lambda: arpa([10**9], "-1 a")),
    "An n-gram of 2 million words": ("a.arpa", lambda: arpa([9], "".join(f"-1 w{n}\n" for n in range(2_000_000)))),
    "1 MB of gzip that holds 1,000 MB": (
        "a.arpa",
        lambda: gzip.compress(arpa([1], "-1").encode()[:-6]) + gzip.compress(b" a" * 5_000_000) * 100,
    ),
}


def measure(bundle, path):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_CAP, CPU_CAP))
    asr_factory.load(bundle, grammar=bundle.with_suffix(".txt"))
    started, before, refusal = time.process_time(), _peak_megabytes(), None
    try:
        asr_factory.load(bundle, **{"lm" if path.suffix == ".arpa" else "grammar": path})
    except asr_factory.InputError as error:
        refusal = error.cause
    print(json.dumps([time.process_time() - started, _peak_megabytes() - before, refusal]))


def _peak_megabytes():
    """Unlike getrusage, this does not begin at the parent's size."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


def measured(bundle, path):
    seconds, megabytes, refusal = run_program([sys.executable, __file__, "measure", bundle, path]).json()
    return f"{seconds:.1f} s, {megabytes:.0f} MB", refusal


def growth(bundle, folder):
    for label, (name, write) in GROWING.items():
        row = [label]
        for scale in SCALES:
            write(folder / name, scale)
            cost, refusal = measured(bundle, folder / name)
            row.append(refusal or cost)
        yield row


def refusals(bundle, folder):
    for label, (name, make) in EXCESSIVE.items():
        content = make()
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        cost, refusal = measured(bundle, folder / name)
        yield label, cost, refusal or "NOT REFUSED"


def main(tables):
    with tempfile.TemporaryDirectory() as scratch:
        bundle = Path(scratch) / "en.bundle"
        bundle.with_suffix(".txt").write_text("yes\nno\n")
        asr_factory.build("en", bundle, seed="mfcc")
        if "growth" in tables:
            print_table(["Usual size", "At that size", "At ten times"], growth(bundle, bundle.parent))
        if "refusals" in tables:
            print_table(["File", "Refused after", "Cause"], refusals(bundle, bundle.parent))


if __name__ == "__main__":
    if sys.argv[1:2] == ["measure"]:
        measure(*map(Path, sys.argv[2:]))
    else:
        main(sys.argv[1:] or ["growth", "refusals"])
