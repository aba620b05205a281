"""How often a language says each word, from the best evidence that its spec has."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.rules import check_columns, check_votes, column_rules
from asr_factory.reports.commands import Commands
from asr_factory.reports.profile import WordUse
from asr_factory.search.word_graph import WordGraph
from asr_factory.spec.model import Spec
from asr_factory.text.language import Language
from asr_factory.text.lexicon_file import read_entries
from asr_factory.text.normalizer import UnspeakableError


def of_transcripts(spec: Spec, language: Language) -> WordUse:
    """Of the utterances that pass the filters on columns and text. No audio is read."""
    spoken = list(_spoken(spec, language))
    missing = language.pronounce(word for _, words in spoken for word in words).missing
    counts: Counter[str] = Counter()
    speakers: defaultdict[str, set[str]] = defaultdict(set)
    for speaker, words in spoken:
        if not any(word in missing for word in words):
            counts.update(words)
            for word in words:
                speakers[word].add(speaker)
    return WordUse("transcripts", counts, dict(speakers))


def _spoken(spec: Spec, language: Language) -> Iterator[tuple[str, tuple[str, ...]]]:
    seen = set()  # two corpora may list the same clip
    for source in spec.corpora:
        filters = spec.filters.overridden_by(source.filters)
        rules = column_rules(filters)
        for utterance in read_corpus(source).utterances:
            place = utterance.audio, utterance.features, utterance.start, utterance.end
            if check_columns(utterance, rules, filters.keep_unknown) or check_votes(utterance, filters):
                continue
            if place not in seen:
                with suppress(UnspeakableError):
                    yield utterance.speaker, language.normalize(utterance.text)
                    seen.add(place)


def of_commands(commands: Commands) -> WordUse:
    """Each intent weighs the same, or one with many wordings would drown the others."""
    wordings = Counter(command.intent for command in commands.sentences)
    weights: defaultdict[str, float] = defaultdict(float)
    for command in commands.sentences:
        for word in command.words:
            weights[word] += 1 / wordings[command.intent]
    return WordUse("grammar", dict(weights))


def of_text(sentences: Iterable[Sequence[str]]) -> WordUse:
    return WordUse("text", Counter(word for sentence in sentences for word in sentence))


def of_ngram(graph: WordGraph) -> WordUse:
    """The unigram probabilities, which are the arcs of the one state that does not back off."""
    state = int(np.flatnonzero(graph.backoff_target < 0)[0])
    arcs = slice(graph.first_arc[state], graph.first_arc[state + 1])
    weights = np.exp(graph.arc_weight[arcs].astype(float)).tolist()
    return WordUse("n-gram", dict(zip((graph.words[word] for word in graph.arc_word[arcs]), weights, strict=True)))


def of_lexicon(path: Path, language: Language) -> WordUse:
    weights: dict[str, float] = {}
    for entry in read_entries(path):
        with suppress(UnspeakableError):
            weights |= dict.fromkeys(language.normalize(entry.word), 1.0)
    return WordUse("lexicon", weights)
