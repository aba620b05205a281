"""An acoustic model as Kaldi's tree, transition model, mixtures and matrices, in their text forms."""

from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

import numpy as np

from asr_factory.acoustic.context_tree import CENTRE, INSIDE, POSITION, SILENT
from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer
from asr_factory.exporting.clips import PhoneSpan
from asr_factory.exporting.names import POSITION_MARKS, numbers, phone_symbol

PAUSE = 1  # the number of the silence between words, which has no position


class KaldiModel:
    """Phones are numbered as `utils/prepare_lang.sh` numbers them: from 1, and once for each position in a word."""

    def __init__(self, model: AcousticModel) -> None:
        self.model = model
        self._steps = model.tree.states_per_phone
        marked = [(phone, position) for phone in range(len(model.phones)) for position in POSITION_MARKS]
        self._units = dict(enumerate([(SILENT, INSIDE), *marked], PAUSE))
        self._numbers = {unit: number for number, unit in enumerate(marked, PAUSE + 1)}
        names = [phone_symbol(model.phones[phone]) + POSITION_MARKS[position] for phone, position in marked]
        self.symbols = ["<eps>", phone_symbol(model.phones[SILENT]), *names]

    def number(self, phone: int, position: int) -> int:
        return self._numbers[phone, position]

    def tree(self) -> Iterator[str]:
        """Keys 0 to 2 are the phones of a context, and -1 is the state."""
        yield f"ContextDependency 3 1 ToPdf TE 1 {len(self.symbols)} ( NULL"
        for number in self._units:
            yield f"TE -1 {self._steps} ("
            for step in range(self._steps):
                yield " ".join(f"CE {part}" if isinstance(part, int) else part for part in self._branch(number, step))
            yield ")"
        yield ") EndContextDependency"

    def _branch(self, number: int, step: int) -> Iterator[str | int]:
        """The questions and the tied states under one root. What is asked of the phone itself is answered here."""
        tree, (phone, position) = self.model.tree, self._units[number]
        known = {CENTRE: phone, POSITION: position}
        pending: list[str | int] = [int(tree.roots[phone, step])]
        while pending:
            link = pending.pop()
            if isinstance(link, str) or link < 0:
                yield link if isinstance(link, str) else ~link
                continue
            (no, yes), column = tree.children[link].tolist(), int(tree.column[link])
            if column in known:
                pending.append(yes if tree.members[link, known[column]] else no)
            else:
                yield f"SE {column} [ {self._answers[link]} ] {{"
                pending += ["}", no, yes]

    @cached_property
    def _answers(self) -> list[str]:
        """Phone 0 stands beyond both ends of a clip, and so counts as silence."""
        phones = [SILENT, *(phone for phone, _ in self._units.values())]
        return [numbers(np.flatnonzero(members[phones])) for members in self.model.tree.members]

    def topology(self) -> Iterator[str]:
        yield "<Topology>"
        for phones in ([PAUSE], range(PAUSE + 1, len(self.symbols))):
            yield f"<TopologyEntry>\n<ForPhones>\n{numbers(phones)}\n</ForPhones>"
            for step in range(self._steps):
                targets = self._targets(phones[0], step)
                arcs = " ".join(f"<Transition> {target} {1 / len(targets):.9g}" for target in targets)
                yield f"<State> {step} <PdfClass> {step} {arcs} </State>"
            yield f"<State> {self._steps} </State>\n</TopologyEntry>"
        yield "</Topology>"

    def _targets(self, number: int, step: int) -> list[int]:
        """A pause may start over."""
        return [step, step + 1, *([0] if number == PAUSE and 0 < step == self._steps - 1 else [])]

    @cached_property
    def _first_transition(self) -> dict[tuple[int, int, int], int]:
        """By phone, step and tied state, in Kaldi's order."""
        triples = [
            (number, step, state)
            for number in self._units
            for step in range(self._steps)
            for state in sorted(part for part in self._branch(number, step) if isinstance(part, int))
        ]
        counts = [len(self._targets(number, step)) for number, step, _ in triples]
        return dict(zip(triples, accumulate(counts, initial=1), strict=False))

    def with_mixtures(self, mixtures: DiagGmms) -> Iterator[str]:
        """The lines of a `.mdl` file."""
        yield "<TransitionModel>"
        yield from self.topology()
        yield f"<Triples> {len(self._first_transition)}"
        yield from map(numbers, self._first_transition)
        probabilities = [1.0]
        for number, step, state in self._first_transition:
            self_loop_prob, exits = float(self.model.self_loop_prob[state]), len(self._targets(number, step)) - 1
            probabilities += [self_loop_prob, *[(1 - self_loop_prob) / exits] * exits]
        yield f"</Triples>\n<LogProbs>\n[ {numbers(np.log(probabilities))} ]\n</LogProbs>\n</TransitionModel>"
        yield f"<DIMENSION> {mixtures.dimension} <NUMPDFS> {mixtures.states}"
        for state in range(mixtures.states):
            own = slice(*mixtures.first[state : state + 2])
            yield f"<DiagGMM>\n<WEIGHTS> [ {numbers(mixtures.weights[own])} ]"
            yield f"<MEANS_INVVARS> {matrix(mixtures.means[own] / mixtures.variances[own])}"
            yield f"<INV_VARS> {matrix(1 / mixtures.variances[own])}\n</DiagGMM>"

    def transition_ids(self, spans: list[PhoneSpan]) -> np.ndarray:
        """int32 (frames,). As in Kaldi's own alignments, the way out of a state comes before its repeats."""
        ids = []
        for span, states in zip(spans, self.model.tree.lookup(np.array([s.context for s in spans])), strict=True):
            number = PAUSE if span.word < 0 else self.number(span.context[CENTRE], span.context[POSITION])
            starts = np.flatnonzero(np.diff(span.steps, prepend=-1))
            steps = [*span.steps[starts].tolist(), self._steps]
            for run, length in enumerate(np.diff(starts, append=len(span.steps))):
                first = self._first_transition[number, steps[run], int(states[steps[run]])]
                ids += [first + self._targets(number, steps[run]).index(steps[run + 1]), *[first] * (length - 1)]
        return np.array(ids, np.int32)


def matrix(rows: np.ndarray) -> str:
    return "[\n" + "\n".join(map(numbers, rows)) + " ]"


def spliced_transform(layer: Layer, dimension: int) -> tuple[int, int, np.ndarray]:
    """The left and right context for `splice-feats`, and the affine matrix for `transform-feats`."""
    left, right = max(0, -min(layer.offsets)), max(0, *layer.offsets)
    weight = np.zeros((left + 1 + right, dimension, len(layer.bias)), np.float32)
    for offset, block in zip(layer.offsets, np.split(layer.weight, len(layer.offsets)), strict=True):
        weight[left + offset, : layer.inputs] += block
    return left, right, np.vstack([weight.reshape(-1, len(layer.bias)), layer.bias]).T


def fmllr_basis(directions: np.ndarray) -> Iterator[str]:
    yield f"<BASISFMLLRPARAM> <NUMBASIS> {len(directions)} <BASIS>"
    yield from map(matrix, directions)
    yield "</BASISFMLLRPARAM>"
