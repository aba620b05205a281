"""Pronunciations and the word graph, as Kaldi's dictionary folder and as transducers in OpenFst's text form."""

from collections import Counter
from collections.abc import Iterator
from math import inf, log

from asr_factory.acoustic.context_tree import position_in_word
from asr_factory.exporting.folder import Folder
from asr_factory.exporting.kaldi_model import PAUSE, KaldiModel
from asr_factory.exporting.names import phone_symbol
from asr_factory.phones.lexicon import SILENCE
from asr_factory.search.vocabulary import Variant, Vocabulary
from asr_factory.search.word_graph import WordGraph

_UNKNOWN, _BACKOFF = "<unk>", "#0"


def write_dictionary(folder: Folder, phones: tuple[str, ...], vocabulary: Vocabulary, pause_after: float) -> None:
    """What `utils/prepare_lang.sh` reads. It needs a word for unknown ones, which here sounds like silence."""
    listed = sorted({**vocabulary, _UNKNOWN: (Variant((SILENCE,)),)}.items())
    rows = [(word, v, " ".join(map(phone_symbol, v.phones))) for word, variants in listed for v in variants]
    folder.write("dict/lexicon.txt", (f"{word} {spoken}" for word, _, spoken in rows))
    folder.write("dict/lexiconp.txt", (f"{word} {v.probability:.6g} {spoken}" for word, v, spoken in rows))
    with_pauses = (f"{word} {v.probability:.6g} {v.pause_after:.6g} 1 1 {spoken}" for word, v, spoken in rows)
    folder.write("dict/lexiconp_silprob.txt", with_pauses)
    folder.write("dict/silprob.txt", ["<s> 0.5", "</s>_s 1", "</s>_n 1", f"overall {pause_after:.6g}"])
    folder.write("dict/silence_phones.txt", [SILENCE])
    folder.write("dict/optional_silence.txt", [SILENCE])
    folder.write("dict/nonsilence_phones.txt", map(phone_symbol, phones[1:]))
    folder.write("dict/extra_questions.txt", [])


def write_transducers(
    folder: Folder, model: KaldiModel, graph: WordGraph, vocabulary: Vocabulary, word_penalty: float
) -> None:
    spellings = Counter(variant.phones for word in graph.words for variant in vocabulary[word])
    marks = [f"#{number}" for number in range(max(spellings.values(), default=0) + 1)]
    words = ["<eps>", *sorted({*vocabulary, _UNKNOWN}), _BACKOFF, "<s>", "</s>"]
    for name, symbols in (("phones.txt", [*model.symbols, *marks]), ("words.txt", words)):
        folder.write(name, (f"{symbol} {number}" for number, symbol in enumerate(symbols)))
    folder.write("disambig.int", (str(number) for number, _ in enumerate(marks, len(model.symbols))))
    folder.write("L_disambig.txt", _lexicon(model, graph, vocabulary, word_penalty, spellings))
    folder.write("G.txt", _word_graph(graph))


def _lexicon(
    model: KaldiModel, graph: WordGraph, vocabulary: Vocabulary, word_penalty: float, spellings: Counter
) -> Iterator[str]:
    """Marks of position keep a word from being the start of another, so only homophones need a mark to differ."""
    start, between, pausing, states = 0, 1, 2, 3
    yield f"{start} {between} <eps> <eps>\n{start} {pausing} <eps> <eps>"
    yield f"{pausing} {between} {model.symbols[PAUSE]} <eps>\n{between} {between} {_BACKOFF} {_BACKOFF}\n{between}"
    seen: Counter = Counter()
    for word in graph.words:
        for phones, probability, pause in vocabulary[word]:
            [indices] = model.model.indices([phones])
            labels = [model.symbols[model.number(p, position_in_word(i, len(phones)))] for i, p in enumerate(indices)]
            if spellings[phones] > 1:
                seen[phones] += 1
                labels.append(f"#{seen[phones]}")
            source, output = between, word
            for label in labels[:-1]:
                yield f"{source} {states} {label} {output}"
                source, output, states = states, "<eps>", states + 1
            for target, share in ((between, 1 - pause), (pausing, pause)):
                yield f"{source} {target} {labels[-1]} {output} {word_penalty - log(probability * share):.7g}"


def _word_graph(graph: WordGraph) -> Iterator[str]:
    first, words, targets = graph.first_arc.tolist(), graph.arc_word.tolist(), graph.arc_target.tolist()
    weights = graph.arc_weight.tolist()
    for state, final in enumerate(graph.final_weight.tolist()):
        for arc in range(first[state], first[state + 1]):
            if weights[arc] > -inf:
                yield f"{state} {targets[arc]} {graph.words[words[arc]]} {graph.words[words[arc]]} {-weights[arc]:.7g}"
        if graph.backoff_target[state] >= 0 and graph.backoff_weight[state] > -inf:
            yield f"{state} {graph.backoff_target[state]} {_BACKOFF} <eps> {-graph.backoff_weight[state]:.7g}"
        if final > -inf:
            yield f"{state} {-final:.7g}"
