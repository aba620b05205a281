"""A corpus as a Kaldi data folder with features, and its alignments."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError, install_remedy
from asr_factory.exporting.clips import Clip
from asr_factory.exporting.folder import Folder
from asr_factory.exporting.kaldi_model import KaldiModel
from asr_factory.exporting.names import key_symbol, word_symbol
from asr_factory.support.progress import log


def in_kaldi_order(utterances: Sequence[Utterance]) -> list[Utterance]:
    """Kaldi's scripts want ids that sort as their speakers do. The speaker is put before them if that is needed."""

    def fit(some: Sequence[Utterance]) -> bool:
        speakers = [_keys(utterance)[1] for utterance in sorted(some, key=_keys)]
        return speakers == sorted(speakers) and len({utterance.id for utterance in some}) == len(some)

    prefixed = [replace(u, id=f"{u.speaker}-{u.id}") if u.speaker else u for u in utterances]
    if not fit(utterances) and fit(prefixed):
        log.warning("Each id gets its speaker before it, as in %s, for the order that Kaldi needs.", prefixed[0].id)
        utterances = prefixed
    return sorted(utterances, key=_keys)


def _keys(utterance: Utterance) -> tuple[str, str]:
    return key_symbol(utterance.id), key_symbol(utterance.speaker or utterance.id)


def write_kaldi_corpus(folder: Folder, model: KaldiModel, clips: Iterable[Clip], finished: bool) -> None:
    """The clips come `in_kaldi_order`. Features that are not `finished` are the front end's frames."""
    try:
        from kaldiio import save_ark
    except ImportError as error:
        remedy = install_remedy("kaldi")
        raise InputError("--corpus", "is written with kaldiio, which is not installed", remedy) from error
    tables: dict[str, list[str]] = {"feats.scp": [], "text": [], "utt2spk": [], "utt2num_frames": []}
    keys_of = defaultdict(list)
    archive = folder.listed_as("data/feats.ark")
    with folder.staged("data/feats.ark").open("wb") as features, folder.staged("ali.ark").open("wb") as alignments:
        for clip in clips:
            key, speaker = _keys(clip.utterance)
            tables["feats.scp"].append(f"{key} {archive}:{features.tell() + len(key.encode()) + 1}")
            tables["text"].append(" ".join([key, *map(word_symbol, clip.utterance.words)]))
            tables["utt2spk"].append(f"{key} {speaker}")
            tables["utt2num_frames"].append(f"{key} {len(clip.frames)}")
            keys_of[speaker].append(key)
            save_ark(features, {key: clip.features if finished else clip.frames})
            if clip.phones:
                save_ark(alignments, {key: model.transition_ids(clip.phones)})
    tables["spk2utt"] = [" ".join([speaker, *keys]) for speaker, keys in sorted(keys_of.items())]
    for name, lines in tables.items():
        folder.write(f"data/{name}", lines)
