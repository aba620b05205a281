"""Writing a bundle in another program's format."""

from collections.abc import Iterator
from pathlib import Path

from asr_factory.acoustic.model import AcousticModel
from asr_factory.bundle.bundle import Bundle, load_bundle
from asr_factory.errors import InputError
from asr_factory.evaluation.references import References, read_references
from asr_factory.exporting.clips import Clip, aligned_clip
from asr_factory.exporting.folder import Folder, exporting_to
from asr_factory.exporting.front_ends import beyond_julius, beyond_kaldi
from asr_factory.exporting.jsgf import write_jsgf
from asr_factory.exporting.julius import write_julius
from asr_factory.exporting.kaldi import write_kaldi
from asr_factory.exporting.kaldi_corpus import in_kaldi_order
from asr_factory.exporting.names import arpa_symbol, with_word_symbols
from asr_factory.files.locations import Location
from asr_factory.lm.arpa_writing import write_arpa
from asr_factory.lm.model import listed
from asr_factory.lm.tasks import language_of
from asr_factory.phones.lexicon import Lexicon
from asr_factory.support.progress import log

# Each decoder, with what it lacks of a front end and the flags of `build` that avoid this.
_DECODERS = {
    "julius": (beyond_julius, "--seed none --recipe julius"),
    "kaldi": (beyond_kaldi, "--seed mfcc, or --seed none with any recipe"),
}


def export(bundle: Location, output: Location, *, to: str, corpus: Location | None = None) -> list[Path]:
    """Writes into the folder `output`, and returns the files. What the format cannot hold is logged as a warning.

    `to` is julius, kaldi, arpa or jsgf. The first two also take a `corpus`, and write its features and alignments.

    For `julius` the files are:

    - `julius.jconf`: the front end, the other files and the search.
    - `hmmdefs`: HTK models with tied states, of the kind `MFCC_0_D_A_Z`, or `USER` for our features.
    - `tiedlist`: every triphone. If the tree asks about positions in words, phones end in `_B`, `_I`, `_E` or `_S`, and
      only the triphones that the dictionary can make are listed.
    - `words.dict`: each pronunciation with and without a pause after it, and its log-probability.
    - `grammar.dfa` or `lm.arpa`: what may be said.
    - With a corpus, `features/`, `features.list` and `ids.txt`: an HTK parameter file for each utterance, their list
      and their ids. `words.mlf` has the transcripts, and `phones.mlf` the phones with their times.

    For `kaldi` they are:

    - `decode.sh`: makes the features and the graph, and decodes each utterance alone.
    - `final.mdl`, `tree` and `topo`: the model, as text. One that adapts also has `final.alimdl` for the first pass,
      and `fmllr.basis`.
    - `mfcc.conf`, `splice_opts` and `final.mat`: the cepstra, and deltas or LDA and MLLT as one matrix.
    - `subtract_mean.awk`: our sliding, weighted mean, which no program of Kaldi computes. The `julius` recipe needs
      none.
    - `dict/`: a dictionary folder, with `<unk>` for unknown words, and with a corpus's words.
    - `phones.txt`, `words.txt`, `disambig.int`, `L_disambig.txt` and `G.txt`: symbols, and the lexicon and the language
      model as transducers. `lm.arpa` is as for `arpa`.
    - With a corpus, `data/`: a data folder whose `feats.scp` has the frames before the mean and the matrix, or an
      encoder's finished features. If the ids do not sort as their speakers do, each becomes `speaker-id`. `ali.ark` has
      the alignments, as transition ids of `final.mdl`.

    Both keep the probabilities of pronunciations and pauses, and the search's weights. Their files percent-encode `%`,
    spaces and control characters in words, ids and speakers; also `"`, `<`, `#` and the backslash in words; and all
    ASCII but letters and digits in phones.

    For `arpa`, `lm.arpa` has an n-gram with its own order and scores. A unigram gets one bigram, which changes no
    score, because KenLM and Julius need one. A probability above one is written as one.

    For `jsgf`, `commands.jsgf` has the words as they are spoken. A slot's tag is `{minutes=10}`, or `{code="112"}` for
    text that looks like a number. A list, a mapping, null or what needs escapes is JSON, as in `{"to do": [1, 2]}`. A
    phrase list becomes the rule `<phrase>`, which is read back as an intent. An intent whose name Sphinx would not take
    is renamed, as `light.on` to `<light_on>`.
    """
    if to not in (*_DECODERS, "arpa", "jsgf"):
        raise InputError("--to", f"cannot be '{to}'", "Choose julius, kaldi, arpa or jsgf.")
    if corpus is not None and to not in _DECODERS:
        raise InputError("--corpus", f"has no use with --to {to}", "Leave it out, or choose julius or kaldi.")
    source = Path(bundle)
    loaded = load_bundle(source)
    if loaded.learned:
        log.warning(
            "No export holds learned sounds. These are left out, or kept only as they are spelled: %s.",
            listed([f"'{word.name}'" for word in loaded.learned.words]),
        )
    if loaded.acoustics.memory and to in _DECODERS:
        log.warning("No export holds a phone memory, so this one has the acoustic model alone.")
    with exporting_to(Path(output), to) as folder:
        if to == "arpa":
            write_arpa(with_word_symbols(loaded.task, arpa_symbol).graph, folder.staged("lm.arpa"))
            if loaded.task.kind == "grammar":
                log.warning("The grammar becomes a trigram of its sentences, which accepts other sentences too.")
        elif to == "jsgf":
            write_jsgf(folder, loaded.task, source)
        else:
            _write_decoder(folder, loaded, source, to, corpus)
    return [folder.path / name for name in folder.names]


def _write_decoder(folder: Folder, bundle: Bundle, source: Path, to: str, corpus: Location | None) -> None:
    model, (beyond, flags), program = bundle.acoustics.model, _DECODERS[to], to.capitalize()
    if lacking := " or ".join(beyond(model)):
        cause, remedy = f"{program} cannot compute {lacking}", f"For a model that runs on audio, build with {flags}."
        if corpus is None:
            raise InputError(source, cause, f"{remedy} To decode features that we compute, give --corpus.")
        log.warning("%s, so this export decodes only features that --corpus writes. %s", cause, remedy)
    if model.network:
        log.warning("%s gets the Gaussians without the network beside them, and will make more errors.", program)
    if bundle.task.kind == "grammar":
        log.warning("%s gets no rejection, so it hears a sentence in any sound, and no intents or slots.", program)
    clips, heard = None, Lexicon()
    if corpus is not None:
        language = language_of(bundle, source)
        references = read_references(Path(corpus), language, model.front_end)
        heard = language.pronounce(word for utterance in references.utterances for word in utterance.words).lexicon
        if to == "kaldi":
            references.utterances[:] = in_kaldi_order(references.utterances)
        clips = _clips(model, references, heard)
    if to == "julius":
        write_julius(folder, bundle.acoustics, bundle.task, clips)
    else:
        write_kaldi(folder, bundle.acoustics, bundle.task, clips, heard)


def _clips(model: AcousticModel, references: References, lexicon: Lexicon) -> Iterator[Clip]:
    written, unaligned = 0, []
    for utterance, frames in references.with_frames(references.utterances, "aligning"):
        if not len(frames):
            references.skip(utterance, "too-short", "it is shorter than one frame")
            continue
        clip, written = aligned_clip(model, utterance, frames, lexicon), written + 1
        if not clip.phones:
            unaligned.append(utterance.id)
        yield clip
    if not written:
        raise references.nothing_usable()
    for dropped in references.skipped:
        log.warning("Left out %s: %s.", dropped.id, dropped.reason.rstrip("."))
    if unaligned:
        log.warning("These cannot be aligned to their transcripts, and have features only: %s.", listed(unaligned))
