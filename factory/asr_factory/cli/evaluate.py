"""The `evaluate` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

import asr_factory
from asr_factory.cli import summaries
from asr_factory.cli.options import Arpa, AsJson, BundlePath, CorpusPath, Grammar, NoReject, Threshold, named_path
from asr_factory.cli.terminal import show, show_json

WORD_LOOP_HELP = "Use a uniform loop over the corpus's own words, which measures the acoustic model alone."
PHONES_HELP = "Count phone errors on a uniform loop over phones, against the pronunciation that fits the audio best."
BY_SPEAKER_HELP = "Normalize and adapt over up to 100 clips of a speaker at a time, without their transcripts."
ROOMS_HELP = (
    "Stream the clips in these rooms: impulse responses in a file, a folder or a corpus, or `simulated` for twenty "
    "with the voice across a room. Each clip, also of the background, takes one at random."
)
BACKGROUND_HELP = "Stream the clips over this sound: a file, a folder or a corpus, played end to end without a stop."
SNR_HELP = "The voice over the background in dB, from -30 to 60. Default: 10."
HTML_HELP = "Stream the clips twice, and write a page that plots misses against alarms per hour as the threshold moves."


def evaluate(
    bundle: BundlePath,
    corpus: CorpusPath,
    as_json: AsJson = False,
    grammar: Grammar = None,
    lm: Arpa = None,
    word_loop: Annotated[bool, Option("--word-loop", help=WORD_LOOP_HELP)] = False,
    phones: Annotated[bool, Option("--phones", help=PHONES_HELP)] = False,
    by_speaker: Annotated[bool, Option("--by-speaker", help=BY_SPEAKER_HELP)] = False,
    threshold: Threshold = None,
    no_reject: NoReject = False,
    rooms: Annotated[Path | None, Option(metavar="PATH", parser=named_path, help=ROOMS_HELP)] = None,
    background: Annotated[Path | None, Option(metavar="PATH", parser=named_path, help=BACKGROUND_HELP)] = None,
    snr: Annotated[float | None, Option(help=SNR_HELP)] = None,
    html: Annotated[Path | None, Option(help=HTML_HELP)] = None,
) -> None:
    """Count a bundle's errors on a corpus, or its misses and alarms when the corpus is played in a home.

    Each clip is decoded alone and compared with its normalized transcript. No filter applies. A clip whose audio cannot
    be read, or whose text cannot be spoken, is listed as skipped and not counted. Words count as they are written, so
    `l'eau` is one, in the word loop too.

    With `--rooms`, `--background` or `--html`, the clips are played through a stream, 3.5 to 5.5 s apart. Then the
    background plays alone, once through. This needs a grammar. The same inputs always give the same scene.
    """
    report = asr_factory.evaluate(
        bundle,
        corpus,
        grammar=grammar,
        lm=lm,
        word_loop=word_loop,
        phones=phones,
        by_speaker=by_speaker,
        threshold=0 if no_reject else threshold,
        rooms=rooms,
        background=background,
        snr=snr,
        html=html,
    )
    if as_json:
        show_json(report)
    elif "heard" in report:
        show(*summaries.home_lines(report))
    else:
        show(*summaries.evaluation_lines(report, "phone" if phones else "word"))
