"""A small model with awkward names, and what it listens for."""

from dataclasses import replace

import numpy as np

from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.corpus.utterance import Utterance
from asr_factory.exporting.clips import aligned_clip
from asr_factory.lm.sources import from_grammar, from_sentences
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs, Variant
from toy import random_model, sample_frames, state_chain

PHONES = ("ɑ̃", "a-b+", "#1_B", "tʃ")
A, B, C, D = PHONES
LEXICON = {
    "été": ((A, B, C), (A, D)),
    "'s": ((D,),),
    "#0": ((B, A),),
    "<s>": ((C, C, A),),
    "$(id)]": ((D, B),),
    "same": ((D, B),),
}
RULES = (
    """public <a> = été (/3/ 's | /1/ "#0")+ ["<s>"] | /* the first of two homophones */ (/9/ "$(id)]" | /1/ same);"""
)
SAID = [("été", "'s"), ("été", "#0", "'s", "<s>"), ("$(id)]",)]
SYMBOLS = ["été 's", "été %230 's %3Cs>", "$(id)]"]


def acoustics(splits=25):
    model = random_model(np.random.default_rng(3), PHONES, steps=3, splits=splits, dimension=6, spread=4)
    return Acoustics(model, SearchSettings(lm_weight=3, word_penalty=0.5, beam=40), PronunciationProbs())


def task(folder, kind="grammar"):
    (folder / "toy.gram").write_text(RULES, "utf-8")
    model = from_grammar(folder / "toy.gram", str.split)
    if kind == "ngram":  # under another name, since the estimator drops the marker of a sentence's start
        graph = from_sentences([[w.replace("<s>", "<t>") for w in words] for words in [*SAID * 3, ("same",)]]).graph
        model = replace(model, graph=replace(graph, words=tuple(w.replace("<t>", "<s>") for w in graph.words)))
    vocabulary = {w: tuple(Variant(p, 0.5**n, 0.3) for n, p in enumerate(own)) for w, own in LEXICON.items()}
    return Task(kind, model.graph, vocabulary, model.meanings, frozenset())


def clips(model):
    """Each sentence as the model would say it: with a double pause after its first word. Also gives the states."""
    rng = np.random.default_rng(0)
    for number, words in enumerate(SAID):
        first, *rest = model.indices(LEXICON[word][0] for word in words)
        states = np.repeat(state_chain(model, [(0,), first, (0,), (0,), *rest, (0,)]), 3)
        utterance = Utterance(f"../clip {number}", None, "a speaker", "", words=words)
        yield aligned_clip(model, utterance, sample_frames(rng, model.mixtures, states), LEXICON), states
