"""The commands."""

import gc
import io
import logging
import os
import signal
import sys
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import asr_factory
from asr_factory.cli import summaries
from asr_factory.cli.adapt import adapt
from asr_factory.cli.audit import audit
from asr_factory.cli.enrol import enrol
from asr_factory.cli.export import export
from asr_factory.cli.learn import learn
from asr_factory.cli.listen import listen
from asr_factory.cli.new import new
from asr_factory.cli.options import Arpa, AsJson, BundlePath, CorpusPath, Grammar, NoReject, Threshold
from asr_factory.cli.prompts import prompts
from asr_factory.cli.serve import serve
from asr_factory.cli.terminal import ProgressHandler, complain, show, show_json
from asr_factory.errors import InputError
from asr_factory.progress import log

BAD_INPUT = 2
SEED_HELP = "What to port from; by default the encoder seed. `mfcc` needs no download; `none` trains from nothing."

app = typer.Typer(
    help="Build small offline speech recognizers from one YAML spec per language.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

SpecName = Annotated[str, Argument(metavar="LANG|SPEC", help="A shipped language's code, or a spec file.")]
Corpora = Annotated[list[Path] | None, Option("--corpus", help="Replaces the spec's corpora. May be repeated.")]
Folder = Annotated[Path, Option("--output", "-o", metavar="FOLDER", help="The folder to write into.")]


class AlignmentFormat(StrEnum):
    textgrid = "textgrid"
    ctm = "ctm"


@app.command()
def build(
    spec: SpecName,
    output: Annotated[Path, Option("--output", "-o", metavar="BUNDLE", help="The bundle to write.")],
    corpus: Corpora = None,
    recipe: Annotated[str | None, Option(metavar="NAME|FILE", help="The training recipe.")] = None,
    seed: Annotated[str | None, Option(metavar="BUNDLE|mfcc|none", help=SEED_HELP)] = None,
    lexicon: Annotated[Path | None, Option(help="A word and its phones a line.")] = None,
    grammar: Grammar = None,
    lm: Arpa = None,
    porting: Annotated[str | None, Option(metavar="METHOD", help="auto, knowledge, data-driven or bootstrap.")] = None,
    encoder: Annotated[
        Path | None, Option(metavar="FOLDER", help="The encoder's weights, if not from the hub.")
    ] = None,
    jobs: Annotated[int | None, Option(min=1, help="Threads. By default, one for each core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Train on this Dask cluster.")] = None,
) -> None:
    """Make a bundle, from a seed, a corpus or both."""
    report = asr_factory.build(
        spec,
        output,
        corpus=corpus or (),
        recipe=recipe,
        seed=seed,
        lexicon=lexicon,
        grammar=grammar,
        lm=lm,
        porting=porting,
        encoder=encoder,
        jobs=jobs,
        scheduler=scheduler,
    )
    show("\n".join(summaries.origin_lines(report)))
    show(f"Wrote {output}. Its report is {output}.report.html, and {output}.report.json.")


app.command()(new)
app.command()(audit)
app.command()(prompts)
app.command()(enrol)
app.command()(adapt)
app.command()(learn)
app.command()(serve)
app.command()(listen)


@app.command()
def check(spec: SpecName, corpus: Corpora = None, as_json: AsJson = False) -> None:
    """Show what a build would keep and drop, and why."""
    report = asr_factory.check(spec, corpus=corpus or ())
    show_json(report) if as_json else show("\n".join(summaries.check_lines(report)))
    if report["data"]["corpora"] and not report["data"]["utterances"]:
        raise InputError(", ".join(report["data"]["corpora"]), "no utterance is usable", "See each one's reason.")


@app.command()
def recognize(
    bundle: BundlePath,
    audio: Annotated[list[str], Argument(metavar="AUDIO...")],
    as_json: AsJson = False,
    nbest: Annotated[int, Option(min=1, max=1000, help="How many sentences to give for each file.")] = 1,
    grammar: Grammar = None,
    lm: Arpa = None,
    threshold: Threshold = None,
    no_reject: NoReject = False,
) -> None:
    """Recognize audio files, each alone."""
    recognizer, failed = (
        asr_factory.load(bundle, grammar=grammar, lm=lm, threshold=0 if no_reject else threshold),
        False,
    )
    for path in audio:
        try:
            result, failure = recognizer.recognize(path, nbest=nbest), {}
        except InputError as error:
            complain(str(error))
            result, failure, failed = asr_factory.Result(), {"error": str(error)}, True
        if as_json:
            show_json({"audio": path, **asdict(result), **failure})
        elif not failure:
            result = result if result.text else asr_factory.Result()  # a rejected guess would look like a command
            for sentence in (result, *result.alternatives):
                show(f"{path}\t{sentence.text}" if len(audio) > 1 else sentence.text)
    if failed:
        raise typer.Exit(BAD_INPUT)


@app.command()
def evaluate(
    bundle: BundlePath,
    corpus: CorpusPath,
    as_json: AsJson = False,
    grammar: Grammar = None,
    lm: Arpa = None,
    word_loop: Annotated[bool, Option("--word-loop", help="Use a uniform loop over the corpus's words.")] = False,
    phones: Annotated[bool, Option("--phones", help="Count phone errors, with a uniform loop over phones.")] = False,
    by_speaker: Annotated[bool, Option("--by-speaker", help="Adapt to each speaker's clips, unsupervised.")] = False,
    threshold: Threshold = None,
    no_reject: NoReject = False,
) -> None:
    """Count a bundle's errors on a corpus."""
    report = asr_factory.evaluate(
        bundle,
        corpus,
        grammar=grammar,
        lm=lm,
        word_loop=word_loop,
        phones=phones,
        by_speaker=by_speaker,
        threshold=0 if no_reject else threshold,
    )
    show_json(report) if as_json else show("\n".join(summaries.evaluation_lines(report, "phone" if phones else "word")))


@app.command()
def align(
    bundle: BundlePath,
    corpus: CorpusPath,
    output: Folder,
    format: Annotated[AlignmentFormat, Option(case_sensitive=False)] = AlignmentFormat.textgrid,
) -> None:
    """Find the times of a corpus's words and phones."""
    report = asr_factory.align(bundle, corpus, output, format=format.value)
    for line in summaries.dropped_lines(report["skipped"]):
        show(f"Skipped {line}")
    show(f"Aligned {report['aligned']} utterances into {output}.")


@app.command()
def inspect(bundle: BundlePath, as_json: AsJson = False) -> None:
    """Verify a bundle and show its card."""
    from asr_factory.bundle.bundle import checking

    card = asr_factory.inspect(bundle)
    with checking(bundle):
        show_json(card) if as_json else show("\n".join(summaries.card_lines(card)))


app.command()(export)


def main() -> None:
    # Our matrices are small: BLAS threads would only spin. This must precede the import of numpy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that scratch files are removed
    log.addHandler(ProgressHandler())
    log.setLevel(logging.INFO)
    try:
        app(prog_name="asr-factory")
    except InputError as error:
        complain(str(error))
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()  # or the exit would walk all of numba's objects
