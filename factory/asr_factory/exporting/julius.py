"""A folder that Julius decodes with."""

from collections.abc import Iterable, Iterator

from asr_factory.audio.mfcc import SHIFT, WINDOW, Mfcc
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.errors import InputError
from asr_factory.exporting.clips import Clip
from asr_factory.exporting.folder import Folder
from asr_factory.exporting.front_ends import beyond_julius
from asr_factory.exporting.htk_corpus import write_htk_corpus
from asr_factory.exporting.htk_models import HtkModels
from asr_factory.exporting.julius_language import grammar_files, ngram_dictionary
from asr_factory.exporting.names import with_word_symbols
from asr_factory.lm.arpa_writing import write_arpa
from asr_factory.lm.ngrams import LN_10
from asr_factory.support.progress import log

_LONGEST_LINE = 1000  # bytes; Julius would cut a longer one in two
_MOST_ENTRIES = 65_535


def write_julius(folder: Folder, acoustics: Acoustics, task: Task, clips: Iterable[Clip] | None) -> None:
    model, task = acoustics.model.unadapted, with_word_symbols(task)
    models = HtkModels(model, native=not beyond_julius(model))
    if acoustics.model.speakers:
        log.warning("Julius cannot adapt to each clip's speaker, so it gets the model of the first pass.")
    if task.kind == "grammar":
        dictionary, automaton = grammar_files(task, models, acoustics.settings.lm_weight)
        folder.write("grammar.dfa", automaton)
    else:
        dictionary = list(ngram_dictionary(task, models))
        write_arpa(task.graph, folder.staged("lm.arpa"))
    if long := [line for line in dictionary if len(line.encode()) > _LONGEST_LINE]:
        raise InputError(f"the word {long[0].split()[2][:60]}", "is too long for Julius's dictionary", "Split it.")
    if len(dictionary) > _MOST_ENTRIES:
        log.warning(
            "The dictionary has %s entries. Past %s, Julius must be built with --enable-words-int.",
            *(f"{count:,}" for count in (len(dictionary), _MOST_ENTRIES)),
        )
    folder.write("words.dict", dictionary)
    definitions, tied = models.files(variant.phones for variants in task.vocabulary.values() for variant in variants)
    folder.write("hmmdefs", definitions)
    folder.write("tiedlist", tied)
    folder.write("julius.jconf", _configuration(acoustics, task, models))
    if clips is not None:
        write_htk_corpus(folder, models, clips)


def _configuration(acoustics: Acoustics, task: Task, models: HtkModels) -> Iterator[str]:
    front_end, settings = acoustics.model.front_end, acoustics.settings
    if models.native and isinstance(front_end, Mfcc):
        yield "# julius -C julius.jconf -filelist LIST, where LIST names 16 kHz, 16-bit, mono WAV files"
        yield "-input rawfile\n-nostrip\n-norealtime"
        yield f"-smpFreq {SAMPLE_RATE}\n-fsize {WINDOW}\n-fshift {SHIFT}\n-preemph 0.97\n-zmeanframe\n-usepower"
        yield f"-fbank {front_end.bands}\n-lofreq {front_end.low_hz:.0f}\n-hifreq {front_end.high_hz:.0f}"
        yield "-ceplif 22\n-delwin 2\n-accwin 2"
    else:
        yield "# julius -C julius.jconf -filelist features.list. Julius cannot compute this model's features."
        yield "-input mfcfile"
    yield "\n-h hmmdefs\n-hlist tiedlist\n-gprune none\n-iwcd1 max\n\n-v words.dict"
    # Julius counts in powers of ten, and in the acoustic model's units.
    unit = settings.lm_weight / LN_10
    penalty = f"{0 - settings.word_penalty * unit:.3f}"
    if task.kind == "grammar":
        yield "# Julius reports that it finds no grammar.dfa.forward, and does not need one."
        yield f"-dfa grammar.dfa\n-penalty1 {penalty}\n-penalty2 {penalty}"
    else:
        yield f"-nlr lm.arpa\n-lmp {settings.lm_weight:g} {penalty}\n-lmp2 {settings.lm_weight:g} {penalty}"
    # Julius has no beam on scores in its first pass, so it always keeps as many nodes as it may.
    yield f"\n-b {max(settings.max_active // 4, 500)}\n-b2 100\n-sb {2 * settings.beam * unit:.0f}\n-lookuprange 10"
    yield "-s 2000\n-m 10000\n-n 3\n-output 1"
    if task.kind != "grammar":  # under a grammar, the first pass may give a sentence that the grammar lacks
        yield "-fallback1pass"
