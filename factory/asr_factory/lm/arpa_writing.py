"""Writing a word graph as an ARPA file."""

from pathlib import Path

import numpy as np

from asr_factory.files.atomic import write_text
from asr_factory.lm.kneser_ney import estimate
from asr_factory.lm.model import LanguageModel
from asr_factory.lm.ngram_graph import ngram_graph
from asr_factory.lm.ngrams import LN_10, NEVER
from asr_factory.lm.sampling import sample_sentences
from asr_factory.search.word_graph import WordGraph

History = tuple[str, ...]


def write_arpa(model: LanguageModel | WordGraph, path: Path) -> None:
    """An n-gram is written with its own order and scores. A grammar is first estimated as a trigram."""
    graph = model.graph if isinstance(model, LanguageModel) else model
    if np.count_nonzero(graph.backoff_target < 0) > 1:
        graph = ngram_graph(estimate(sample_sentences(graph), 3)[0])
    sections = _sections(graph)
    lines = ["\\data\\", *(f"ngram {n}={len(section)}" for n, section in enumerate(sections, 1))]
    for n, section in enumerate(sections, 1):
        lines += ["", f"\\{n}-grams:", *section]
    write_text(path, "\n".join([*lines, "", "\\end\\", ""]))


def _sections(graph: WordGraph) -> list[list[str]]:
    """Breadth first from the empty history, so that the first path to a state spells the history it stands for."""
    first, words, targets = graph.first_arc.tolist(), graph.arc_word.tolist(), graph.arc_target.tolist()
    weights, backoffs, finals = graph.arc_weight.tolist(), graph.backoff_weight.tolist(), graph.final_weight.tolist()
    root = int(graph.backoff_target.argmin())
    histories: dict[int, History] = {root: ()}
    sections: list[list[str]] = []
    states = [root]
    while states:
        section, longer = [], []
        for state in states:
            arcs = [(graph.words[words[a]], targets[a], weights[a]) for a in range(first[state], first[state + 1])]
            if state == root:
                arcs.insert(0, ("<s>", 0, NEVER))
            by_backoff = backoffs[state] + finals[graph.backoff_target[state]]
            if state == root or not arcs or abs(finals[state] - by_backoff) > 1e-5:
                arcs.append(("</s>", root, finals[state]))
            for word, target, weight in arcs:
                ngram = (*histories[state], word)
                line = f"{_log10(weight, 0)}\t{' '.join(ngram)}"
                if target not in histories:
                    histories[target] = ngram
                    longer.append(target)
                    line += f"\t{_log10(backoffs[target], 99)}"
                section.append(line)
        sections.append(section)
        states = longer
    if len(sections) == 1:  # KenLM and Julius need a bigram. This one says what backing off would.
        sections[0][0] += "\t0"
        sections.append([sections[0][-1].replace("</s>", "<s> </s>")])
    return sections


def _log10(weight: float, most: float) -> str:
    """An n-gram whose contexts did not sum to one can have weights that no reader takes."""
    return f"{min(max(weight / LN_10, -99), most):.7g}"
