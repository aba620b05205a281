"""A folder that Kaldi decodes with."""

from collections.abc import Iterable, Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined

from asr_factory.audio.mfcc import Mfcc
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.exporting.clips import Clip
from asr_factory.exporting.folder import Folder
from asr_factory.exporting.front_ends import beyond_kaldi, subtracts_clip_mean
from asr_factory.exporting.kaldi_corpus import write_kaldi_corpus
from asr_factory.exporting.kaldi_language import write_dictionary, write_transducers
from asr_factory.exporting.kaldi_model import PAUSE, KaldiModel, fmllr_basis, matrix, spliced_transform
from asr_factory.exporting.names import POSITION_MARKS, numbers, with_word_symbols, word_symbol
from asr_factory.lm.arpa_writing import write_arpa
from asr_factory.phones.lexicon import Lexicon
from asr_factory.support.progress import log

# They are given numbers only, never a user's text.
_SCRIPTS = Environment(loader=PackageLoader("asr_factory.exporting"), undefined=StrictUndefined, trim_blocks=True)


def write_kaldi(folder: Folder, acoustics: Acoustics, task: Task, clips: Iterable[Clip] | None, heard: Lexicon) -> None:
    """`heard` has the words of the clips, so that the dictionary serves to train on them."""
    model, task = acoustics.model, with_word_symbols(task)
    kaldi, finished = KaldiModel(model), bool(beyond_kaldi(model))
    if clips is not None:
        write_kaldi_corpus(folder, kaldi, clips, finished)
    folder.write("tree", kaldi.tree())
    folder.write("topo", kaldi.topology())
    folder.write("final.mdl", kaldi.with_mixtures(model.mixtures))
    if model.speakers:
        folder.write("final.alimdl", kaldi.with_mixtures(model.speakers.first_pass))
        folder.write("fmllr.basis", fmllr_basis(model.speakers.directions))
    if isinstance(model.front_end, Mfcc) and not finished:
        folder.write("mfcc.conf", _mfcc_options(model.front_end))
    sliding = not finished and not subtracts_clip_mean(model.normalizer)
    if not finished:
        left, right, transform = spliced_transform(model.layers[0], model.front_end.dimension)
        folder.write("splice_opts", [f"--left-context={left} --right-context={right}"])
        folder.write("final.mat", [matrix(transform)])
    if sliding:
        normalizer = model.normalizer
        script = _SCRIPTS.get_template("subtract_mean.awk").render(mean=normalizer, prior=numbers(normalizer.prior))
        folder.write("subtract_mean.awk", [script])
        log.warning("Kaldi's apply-cmvn is not this model's normalizer: decode.sh runs subtract_mean.awk in its place.")

    usage = acoustics.usage
    vocabulary = {word_symbol(word): usage.variants(word, spoken) for word, spoken in heard.items()}
    vocabulary |= task.vocabulary
    write_dictionary(folder, model.phones, vocabulary, usage.pause_after)
    write_transducers(folder, kaldi, task.graph, vocabulary, acoustics.settings.word_penalty)
    write_arpa(task.graph, folder.staged("lm.arpa"))
    script = _SCRIPTS.get_template("decode.sh").render(
        settings=acoustics.settings,
        finished=finished,
        reads_audio=isinstance(model.front_end, Mfcc) and not finished,
        sliding=sliding,
        window=model.normalizer.behind + 1 + model.normalizer.ahead,
        adapts=model.speakers is not None,
        silences=":".join(map(str, range(PAUSE, PAUSE + 1 + len(POSITION_MARKS)))),
    )
    folder.write("decode.sh", [script]).chmod(0o755)


def _mfcc_options(mfcc: Mfcc) -> Iterator[str]:
    yield f"--sample-frequency={SAMPLE_RATE}\n--allow-downsample=true\n--allow-upsample=true\n--use-energy=false"
    yield f"--num-mel-bins={mfcc.bands}\n--num-ceps={mfcc.cepstra}\n--dither={mfcc.dither:g}"
    yield f"--low-freq={mfcc.low_hz:g}\n--high-freq={mfcc.high_hz:g}"
