"""From a spec's corpora to the utterances that a model is trained on, with a reason for each one left out."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.measuring import Measures, measure
from asr_factory.corpus.rules import Failure, check_audio, check_columns, check_votes, column_rules
from asr_factory.corpus.splitting import shuffle_key
from asr_factory.corpus.untranscribed import pieces_of, read_untranscribed
from asr_factory.corpus.utterance import Corpus, Dropped, Utterance
from asr_factory.errors import InputError
from asr_factory.spec.filters import Filters
from asr_factory.spec.model import CorpusSource
from asr_factory.text.unspeakable import UnspeakableError

if TYPE_CHECKING:
    from asr_factory.text.language import Language, Pronounced

UNTRANSCRIBED = "untranscribed"


@dataclass(frozen=True)
class Selection:
    kept: list[Utterance]  # in the corpora's order, with ids that are unique over all of them
    dropped: list[Dropped]
    notes: list[str]
    sources: dict[str, CorpusSource] = field(default_factory=dict)  # by corpus name, with the format filled in
    untranscribed: list[Utterance] = field(default_factory=list)  # usable, and apart from `kept`

    def summary(self) -> dict[str, Any]:
        usable = [*self.kept, *self.untranscribed]
        corpora = {
            name: {"format": source.format, "licence": source.licence, "credit": source.credit}
            | _totals([u for u in usable if u.corpus == name], [d for d in self.dropped if d.corpus == name])
            for name, source in self.sources.items()
        }
        return _totals(usable, self.dropped) | {"corpora": corpora}

    def require_some(self) -> None:
        if self.kept:
            return
        if self.untranscribed:
            remedy = "Add a corpus with transcripts, or build from a seed with --grammar or --lm."
            raise InputError(self.untranscribed[0].corpus, "has no transcripts, and this build needs some", remedy)
        if not self.sources:
            raise InputError("corpora", "there are none to train on", "List some in the spec, or give --corpus.")
        examples = {dropped.kind: dropped for dropped in reversed(self.dropped)}
        reasons = "; ".join(
            f"{count} {kind} (such as {examples[kind].id}: {examples[kind].reason.rstrip('.')})"
            for kind, count in Counter(dropped.kind for dropped in self.dropped).most_common(3)
        )
        paths = ", ".join(str(source.path) for source in self.sources.values())
        remedy = "Mend the corpus or loosen the filters; `asr-factory check` lists every utterance."
        raise InputError(paths, f"no utterance is usable. Dropped: {reasons}", remedy)


def select(
    sources: Sequence[CorpusSource],
    filters: Filters,
    language: "Language",
    jobs: int = 1,
    cache: Path | None = None,
    advance: Callable[[int, int], None] | None = None,
) -> Selection:
    """Filters by columns and text first, and reads only the audio that is left.

    `cache` is a folder. `advance` is told how many clips have been measured, and of how many.
    """
    selection = Selection([], [], [])
    candidates: list[tuple[str, Filters, list[Utterance]]] = []
    taken: dict[str, Utterance] = {}
    for source in sources:
        corpus = _read_under_new_name(source, selection.sources)
        own = filters.overridden_by(source.filters)
        selection.sources[corpus.name] = source.model_copy(update={"name": corpus.name, "format": corpus.format})
        selection.dropped.extend(corpus.dropped)
        selection.notes.extend(corpus.notes)
        if corpus.format == UNTRANSCRIBED:
            utterances = _by_columns_in_pieces(corpus.utterances, own, selection.dropped)
        else:
            utterances = _by_columns_and_text(corpus.utterances, own, language, selection.dropped)
        candidates.append((corpus.name, own, _with_unique_ids(utterances, taken, selection.dropped)))

    pronounced = language.pronounce(word for u in taken.values() for word in u.words)
    taken.clear()
    for _, _, utterances in candidates:
        utterances[:] = [u for u in utterances if _passes(u, _unpronounceable(u, pronounced), selection.dropped)]

    total, done = sum(len(utterances) for _, _, utterances in candidates), 0
    for name, own, utterances in candidates:
        outcomes: dict[int, Measures | InputError] = {}
        for index, outcome in measure(utterances, own.max_seconds, jobs, cache):
            outcomes[index] = outcome
            done += 1
            if advance:
                advance(done, total)
        sound, narrow = _by_audio(utterances, outcomes, own, selection.dropped)
        kept = _capped(sound, own, selection.dropped)
        (selection.untranscribed if selection.sources[name].format == UNTRANSCRIBED else selection.kept).extend(kept)
        if count := sum(utterance.id in narrow for utterance in kept):
            note = f"{name}: {count} of {len(kept)} utterances are narrow-band, with nothing above 4 kHz"
            warning = "; a model trained only on such audio does worse on wide-band speech"
            selection.notes.append(note + warning if 2 * count > len(kept) else note)
    return selection


def _totals(kept: Sequence[Utterance], dropped: Sequence[Dropped]) -> dict[str, Any]:
    return {
        "utterances": len(kept),
        "hours": round(sum(utterance.seconds for utterance in kept) / 3600, 4),
        "speakers": len({utterance.speaker for utterance in kept}),
        "dropped": dict(Counter(item.kind for item in dropped).most_common()),
    }


def _read_under_new_name(source: CorpusSource, names: Iterable[str]) -> Corpus:
    corpus = _read(source)
    name, number = corpus.name, 1
    while name in names:
        number += 1
        name = f"{corpus.name}-{number}"
    return corpus if name == corpus.name else _read(source.model_copy(update={"name": name}))


def _read(source: CorpusSource) -> Corpus:
    if source.format == UNTRANSCRIBED:
        return replace(read_untranscribed(source), format=UNTRANSCRIBED)
    return read_corpus(source)


def _passes(utterance: Utterance, failure: Failure | None, dropped: list[Dropped]) -> bool:
    if failure:
        dropped.append(Dropped(utterance.id, utterance.corpus, *failure))
    return failure is None


def _by_columns_and_text(
    utterances: Iterable[Utterance], filters: Filters, language: "Language", dropped: list[Dropped]
) -> list[Utterance]:
    rules, kept = column_rules(filters), []
    vocabulary: dict[str, str] = {}  # one string for each word, however often it is said
    for utterance in utterances:
        failure = check_columns(utterance, rules, filters.keep_unknown) or check_votes(utterance, filters)
        words: tuple[str, ...] = ()
        try:
            words = () if failure else language.normalize(utterance.text)
        except UnspeakableError as error:
            failure = "unspeakable", str(error)
        if not failure and not words:
            text = utterance.text
            failure = "no-transcript", f"its transcript '{text}' has no words" if text else "its transcript is empty"
        if _passes(utterance, failure, dropped):
            kept.append(replace(utterance, words=tuple(map(vocabulary.setdefault, words, words))))
    return kept


def _by_columns_in_pieces(utterances: Iterable[Utterance], filters: Filters, dropped: list[Dropped]) -> list[Utterance]:
    rules = column_rules(filters)
    passing = (u for u in utterances if _passes(u, check_columns(u, rules, filters.keep_unknown), dropped))
    return [piece for utterance in passing for piece in pieces_of(utterance)]


def _with_unique_ids(
    utterances: list[Utterance], taken: dict[str, Utterance], dropped: list[Dropped]
) -> list[Utterance]:
    """Two corpora may both count from 1, and may also both list the same clip."""
    kept = []
    for u in utterances:
        while (earlier := taken.get(u.id)) and _place(earlier) != _place(u):
            u = replace(u, id=f"{u.corpus.replace('/', '-')}-{u.id}")
        if _passes(u, ("duplicate", f"it is also in {earlier.corpus}") if earlier else None, dropped):
            taken[u.id] = u
            kept.append(u)
    return kept


def _place(utterance: Utterance) -> tuple[object, ...]:
    return utterance.audio, utterance.features, utterance.start, utterance.end


def _unpronounceable(utterance: Utterance, pronounced: "Pronounced") -> Failure | None:
    return ("unpronounceable", reason) if (reason := pronounced.why_not(utterance.words)) else None


def _by_audio(
    utterances: list[Utterance], outcomes: dict[int, Measures | InputError], filters: Filters, dropped: list[Dropped]
) -> tuple[list[Utterance], set[str]]:
    """Those that pass, and the ids of the narrow-band ones."""
    widths = Counter(outcome.dimensions for outcome in outcomes.values() if isinstance(outcome, Measures))
    usual = max(sorted(widths), key=widths.__getitem__, default=0)
    kept, narrow = [], set()
    for index, utterance in enumerate(utterances):
        outcome = outcomes.pop(index)
        if isinstance(outcome, InputError):
            kind = "missing" if outcome.cause == "does not exist" else "unreadable"
            _passes(utterance, (kind, f"{outcome.source}: {outcome.cause}"), dropped)
        elif outcome.dimensions != usual:
            reason = f"its features have {outcome.dimensions} dimensions, and the others have {usual}"
            _passes(utterance, ("unreadable", reason), dropped)
        elif _passes(utterance, check_audio(outcome, utterance.words, filters), dropped):
            kept.append(replace(utterance, seconds=outcome.seconds, digest=outcome.digest))
            if outcome.quality and outcome.quality.narrow_band:
                narrow.add(utterance.id)
    return kept, narrow


def _capped(utterances: list[Utterance], filters: Filters, dropped: list[Dropped]) -> list[Utterance]:
    """Takes a fixed random sample of each speaker: the first few would all be from one session or one chapter."""
    most, minutes = filters.max_utterances_per_speaker, filters.max_minutes_per_speaker
    if most is None and minutes is None:
        return utterances
    counts: Counter[str] = Counter()
    seconds: dict[str, float] = defaultdict(float)
    over: dict[str, Failure] = {}
    for u in sorted(utterances, key=lambda u: shuffle_key(u.id)):
        if most is not None and counts[u.speaker] >= most:
            over[u.id] = "speaker-cap", f"speaker {u.speaker} already has {most} utterances"
        elif minutes is not None and seconds[u.speaker] + u.seconds > 60 * minutes:
            over[u.id] = "speaker-cap", f"speaker {u.speaker} would have more than {minutes:g} minutes"
        else:
            counts[u.speaker] += 1
            seconds[u.speaker] += u.seconds
    return [u for u in utterances if _passes(u, over.get(u.id), dropped)]
