"""The recordings of many languages as one corpus. Words, speakers and phones carry their language as a tag."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import cycle, islice
from pathlib import Path
from typing import Any

from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.selection import select
from asr_factory.corpus.splitting import shuffle_key, split_by_speaker
from asr_factory.corpus.utterance import Utterance
from asr_factory.files.cache import cache_folder
from asr_factory.files.shipped import shipped
from asr_factory.phones.folds import Fold
from asr_factory.phones.lexicon import SILENCE, Lexicon
from asr_factory.phones.tags import sound_of, tag_of, tagged
from asr_factory.seeding.recipe import HeldOutPart, SeedRecipe
from asr_factory.spec.loading import load_spec, shipped_names
from asr_factory.spec.model import CorpusSource, Spec
from asr_factory.support.progress import log
from asr_factory.text import ipa
from asr_factory.text.language import Language
from asr_factory.text.phone_mapper import FoldingTable, PhoneMapper, read_folding

_MANY_SPEAKERS = 20
_LEAST_TOKENS = 40  # a rarer phone is folded into its nearest
_LEAST_SPEAKERS_FOR_SEQUENCE = 20  # with fewer, a diphthong or an affricate is better learnt from its parts


@dataclass(frozen=True)
class Pool:
    utterances: list[Utterance]
    lexicon: Lexicon  # tagged words in plain IPA
    minutes: dict[str, float | None]  # by corpus: how much of it one draw takes
    credits: dict[str, dict[str, Any]]  # by set
    heard: dict[str, Counter[str]] = field(default_factory=dict)  # each phone's tokens by speaker, before folding

    @property
    def tagged_lexicon(self) -> Lexicon:
        said = {word for utterance in self.utterances for word in utterance.words}
        return {
            word: tuple(tuple(p if p == SILENCE else tagged(tag_of(word), p) for p in phones) for phones in variants)
            for word, variants in self.lexicon.items()
            if word in said
        }

    @property
    def phones(self) -> tuple[str, ...]:
        """Each sound as such, then as each language has it."""
        own = {phone for variants in self.tagged_lexicon.values() for phones in variants for phone in phones}
        return (SILENCE, *sorted({*map(sound_of, own)} - {SILENCE}), *sorted(own - {SILENCE}))

    def without(self, ids: Collection[str]) -> "Pool":
        return replace(self, utterances=[utterance for utterance in self.utterances if utterance.id not in ids])

    def split(self, part: HeldOutPart) -> tuple["Pool", list[Utterance]]:
        """The pool to train on, and the utterances that are held out."""
        held = [utterance for utterance in self.utterances if tag_of(utterance.corpus) in part.languages]
        for name in self.minutes:
            own = [utterance for utterance in self.utterances if utterance.corpus == name]
            if tag_of(name) not in part.languages and len({u.speaker for u in own}) >= _MANY_SPEAKERS:
                held += split_by_speaker(own, part.speakers)[1]
        people = {sound_of(u.speaker) for u in held}  # one person may have recorded in two languages
        return self.without({u.id for u in self.utterances if sound_of(u.speaker) in people}), held

    def draw(self, number: int) -> list[Utterance]:
        """A sample in which no voice dominates. Later draws go on through what earlier ones left."""
        corpora: defaultdict[str, defaultdict[str, list[Utterance]]] = defaultdict(lambda: defaultdict(list))
        for utterance in sorted(self.utterances, key=lambda utterance: shuffle_key(utterance.id)):
            corpora[utterance.corpus][utterance.speaker].append(utterance)
        drawn: list[Utterance] = []
        for name, speakers in corpora.items():
            seconds = [sum(utterance.seconds for utterance in own) for own in speakers.values()]
            cap = _even_cap(seconds, 60 * (self.minutes[name] or float("inf")))
            for own, total in zip(speakers.values(), seconds, strict=True):
                count = max(1, round(len(own) * min(1, cap / total)))
                drawn += islice(cycle(own), number * count, (number + 1) * count)
        return drawn

    def summary(self) -> dict[str, Any]:
        """In the shape of a bundle's `data`."""
        corpora = {
            name: credit | totals([u for u in self.utterances if sound_of(u.corpus) == name])
            for name, credit in self.credits.items()
        }
        return totals(self.utterances) | {"corpora": corpora}


def read_pool(recipe: SeedRecipe, folder: Path, jobs: int, sounds: Sequence[str] = ()) -> tuple[Pool, list[Utterance]]:
    """The pool to train on, and the utterances that are held out. Its phones are `sounds`, or else the common ones."""
    tested = {u.speaker for path in recipe.test_sets for u in read_corpus(folder / path).utterances}
    pool = Pool([], {}, {}, {})
    for data in recipe.sets:
        for code in data.languages:
            log.info("Reading %s in %s.", data.name, code)
            spec, name = _spec(code, recipe.voices.get(code, code)), tagged(code, data.name)
            language, source = (
                Language.from_spec(spec),
                CorpusSource(path=folder / data.path.replace("{}", code), name=name),
            )
            selection = select([source], spec.filters, language, jobs, cache_folder())
            selection.require_some()
            kept = [utterance for utterance in selection.kept if utterance.speaker not in tested]
            pronounced = language.pronounce(word for utterance in kept for word in utterance.words)
            pool.lexicon.update({tagged(code, word): variants for word, variants in pronounced.lexicon.items()})
            pool.utterances.extend(_tagged(utterance, code, name) for utterance in kept)
            pool.minutes[name] = data.minutes
            stated = data.model_dump(include={"credit", "licence", "languages"}, mode="json")
            pool.credits[data.name] = stated | {"format": selection.sources[name].format}
    pool, held = pool.split(recipe.held_out)
    heard = phone_tokens(pool.utterances, pool.lexicon)
    common = [phone for phone, speakers in heard.items() if not _why_folded(phone, speakers)]
    mapper = PhoneMapper(sounds or common, _general_folding())
    return replace(pool, lexicon=_in_common_phones(pool, mapper), heard=heard), held


def folds_of(heard: Mapping[str, Counter[str]], sounds: Collection[str]) -> dict[str, Fold]:
    """What became of each phone that was heard and is not among a seed's `sounds`."""
    mapper = PhoneMapper(sounds, _general_folding())
    return {
        phone: Fold(
            " ".join(mapper.fold(phone) or ()),
            speakers.total(),
            len(speakers),
            _why_folded(phone, speakers) or "the seed's phones were chosen on other speech",
        )
        for phone, speakers in heard.items()
        if phone not in sounds
    }


def _general_folding() -> FoldingTable:
    return read_folding(shipped("mappings") / "neighbours.yaml")


def _spec(code: str, voice: str) -> Spec:
    return load_spec(code) if code in shipped_names(shipped("languages")) else Spec(language=code, voice=voice)


def _tagged(utterance: Utterance, code: str, corpus: str) -> Utterance:
    words = tuple(tagged(code, word) for word in utterance.words)
    return replace(utterance, id=f"{corpus}/{utterance.id}", speaker=tagged(code, utterance.speaker), words=words)


def phone_tokens(utterances: Iterable[Utterance], lexicon: Lexicon) -> dict[str, Counter[str]]:
    """How often each speaker said each phone, going by each word's usual pronunciation."""
    tokens: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for utterance in utterances:
        for word in utterance.words:
            for phone in lexicon[word][0]:
                tokens[phone][utterance.speaker] += 1
    tokens.pop(SILENCE, None)
    return dict(tokens)


def _why_folded(phone: str, speakers: Counter[str]) -> str | None:
    """None for a phone that gets a model of its own."""
    if not ipa.is_ipa(phone):
        return "it is not IPA"
    if speakers.total() < _LEAST_TOKENS:
        return f"a phone needs {_LEAST_TOKENS} tokens"
    if len(ipa.segments(phone)) != 1 and len(speakers) < _LEAST_SPEAKERS_FOR_SEQUENCE:
        return f"a diphthong or an affricate needs {_LEAST_SPEAKERS_FOR_SEQUENCE} speakers"
    return None


def _in_common_phones(pool: Pool, mapper: PhoneMapper) -> Lexicon:
    def folded(phones: Sequence[str]) -> tuple[str, ...]:
        return tuple(part for phone in phones for part in mapper.fold(phone) or ()) or (SILENCE,)

    return {word: tuple(dict.fromkeys(map(folded, variants))) for word, variants in pool.lexicon.items()}


def _even_cap(sizes: Sequence[float], total: float) -> float:
    """The limit on each size that makes them add up to `total`."""
    for done, size in enumerate(sorted(sizes)):
        if size * (len(sizes) - done) >= total:
            return total / (len(sizes) - done)
        total -= size
    return float("inf")


def totals(utterances: Sequence[Utterance]) -> dict[str, Any]:
    return {
        "utterances": len(utterances),
        "hours": round(sum(utterance.seconds for utterance in utterances) / 3600, 4),
        "speakers": len({utterance.speaker for utterance in utterances}),
        "dropped": {},
    }
