"""Labels for speech that has no transcript: the words that the model itself recognizes, where they fit the audio.

What the model learns comes from the lexicon. Labels from a phone loop have none of that, and make it worse.
"""

from collections.abc import Sequence

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.adaptation.fine_tuning import Example
from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.lexicon import Lexicon
from asr_factory.porting.network_tuning import aligned_examples
from asr_factory.search.alignment import Clips, align, join_clips
from asr_factory.search.decoder import Decoder
from asr_factory.search.transcript_graph import transcript_graphs
from asr_factory.search.word_graph import WordGraph
from asr_factory.training.shards import cut_into_shards, shard_frames
from asr_factory.training.workers import Workers

# Mean log-likelihood by which the aligned state trails the best one, over a clip's speech. Clips above it mostly
# have words that the lexicon lacks.
_LARGEST_GAP = 5.0


def self_labelled(
    utterances: Sequence[Utterance], acoustics: Acoustics, graph: WordGraph, lexicon: Lexicon, workers: Workers
) -> list[Example]:
    """One example for each clip whose recognized words fit it. `lexicon` has all the words of `graph`."""
    frames = workers.derive(shard_frames, [cut_into_shards(utterances)], acoustics.model.front_end, workers.cache, None)
    return workers.total(_labelled, [frames], acoustics, graph, lexicon)


def _labelled(frames: Clips, acoustics: Acoustics, graph: WordGraph, lexicon: Lexicon) -> list[Example]:
    model, examples = acoustics.model, []
    decoder = Decoder(model, graph, {word: acoustics.usage.variants(word, lexicon[word]) for word in graph.words})
    for clip in frames.each():
        features = model.features(clip)
        scores = model.score(model.scorer_input(features))
        best = decoder.decode(scores, np.asarray, acoustics.settings).best()
        if not best or not best.words:
            continue
        graphs = transcript_graphs([[model.indices(lexicon[word]) for word in best.words]])
        for example in aligned_examples(join_clips([clip]), align(model, join_clips([features]), graphs)):
            gaps = scores.max(axis=1) - scores[np.arange(len(scores)), example.states]
            speech = gaps[model.tree.phone_of[example.states] != SILENT]
            if len(speech) and speech.mean() <= _LARGEST_GAP:
                examples.append(example)
    return examples
