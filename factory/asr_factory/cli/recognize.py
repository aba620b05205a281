"""The `recognize` command."""

from dataclasses import asdict
from typing import Annotated

import typer
from typer import Argument, Option

import asr_factory
from asr_factory.cli.options import BAD_INPUT, Arpa, AsJson, BundlePath, Grammar, NoReject, Threshold
from asr_factory.cli.terminal import complain, show, show_json, tabbed
from asr_factory.errors import InputError
from asr_factory.support.progress import log


def recognize(
    bundle: BundlePath,
    audio: Annotated[list[str], Argument(metavar="AUDIO...", help="Audio files, each with one sentence.")],
    as_json: AsJson = False,
    nbest: Annotated[int, Option(min=1, max=1000, help="How many sentences to give for each file.")] = 1,
    grammar: Grammar = None,
    lm: Arpa = None,
    threshold: Threshold = None,
    no_reject: NoReject = False,
) -> None:
    """Recognize audio files, each alone.

    Their order changes nothing. `--grammar` and `--lm` replace the bundle's own, and may have new words.

    `--json` prints one line for each file: the fields of Python's `Result`, and the argument as `audio`. Only it shows
    the best guesses after a rejection. A file that cannot be read gets an `error`; the others are still decoded, and
    the exit code is 2.
    """
    recognizer = asr_factory.load(bundle, grammar=grammar, lm=lm, threshold=0 if no_reject else threshold)
    failed = False
    for path in audio:
        try:
            result, failure = recognizer.recognize(path, nbest=nbest), {}
        except InputError as error:
            complain(str(error))
            result, failure, failed = asr_factory.Result(), {"error": str(error)}, True
        if as_json:
            show_json({"audio": path, **asdict(result), **failure})
        elif not failure:
            if not result.text:
                log.info("Nothing was recognized in %s (confidence %.2f).", path, result.confidence)
                result = asr_factory.Result()  # a rejected guess would look like a command
            for sentence in (result, *result.alternatives):
                show(tabbed(path, sentence.text) if len(audio) > 1 else sentence.text)
    if failed:
        raise typer.Exit(BAD_INPUT)
