"""An acoustic model as HTK's model definitions and tied list (The HTK Book, chapter 7)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from asr_factory.acoustic.context_tree import INSIDE, POSITION, SILENT, position_in_word
from asr_factory.acoustic.model import AcousticModel
from asr_factory.exporting.names import POSITION_MARKS, numbers, phone_symbol

Unit = tuple[int, int]  # a phone and its position in the word
_PAUSE: Unit = (SILENT, INSIDE)


class HtkModels:
    """`native` models are on the cepstra that Julius computes. Others are on our features, as they are."""

    def __init__(self, model: AcousticModel, native: bool) -> None:
        self.model, self.native = model, native
        self.kind = "MFCC_0_D_A_Z" if native else "USER"
        self.marks_positions = bool((model.tree.column == POSITION).any())
        self._symbols = [phone_symbol(phone) for phone in model.phones]

    def vectors(self, features: np.ndarray) -> np.ndarray:
        """HTK puts the zeroth cepstrum last, and makes it larger by the root of two."""
        if not self.native:
            return features
        blocks = features.reshape(len(features), 3, -1)
        return np.concatenate([blocks[..., 1:], blocks[..., :1] * np.float32(2**0.5)], axis=2).reshape(features.shape)

    def units(self, phones: Sequence[str]) -> list[Unit]:
        indices = [self.model.phone_index[phone] for phone in phones]
        return [self.unit(phone, position_in_word(place, len(phones))) for place, phone in enumerate(indices)]

    def unit(self, phone: int, position: int) -> Unit:
        return phone, position if self.marks_positions and phone != SILENT else INSIDE

    def name(self, unit: Unit) -> str:
        return self._symbols[unit[0]] + (POSITION_MARKS[unit[1]] if self.marks_positions and unit != _PAUSE else "")

    def files(self, pronunciations: Iterable[Sequence[str]]) -> tuple[Iterator[str], list[str]]:
        """The lines of the definitions and of the tied list."""
        triphones = self._triphones(pronunciations)
        contexts = [(left[0], centre[0], right[0], centre[1]) for left, centre, right in triphones]
        pause = (SILENT, SILENT, SILENT, INSIDE)
        chains = self.model.tree.lookup(np.array([pause, *(pause if c[1] == SILENT else c for c in contexts)])).tolist()
        names = [self.name(_PAUSE), *("{}-{}+{}".format(*map(self.name, triphone)) for triphone in triphones)]
        physical: dict[tuple[int, ...], str] = {}
        tied = []
        for name, chain in zip(names, chains, strict=True):
            owner = physical.setdefault(tuple(chain), name)
            tied.append(name if owner == name else f"{name} {owner}")
        return self._definitions(physical), tied

    def _triphones(self, pronunciations: Iterable[Sequence[str]]) -> list[tuple[Unit, Unit, Unit]]:
        """All there are. With positions those would be millions, so only all that these words can make."""
        if not self.marks_positions:
            units = [(phone, INSIDE) for phone in range(len(self.model.phones))]
            return list(product(units, units, units))
        words = [[_PAUSE], *map(self.units, pronunciations)]
        firsts, lasts = (frozenset(word[end] for word in words) for end in (0, -1))
        places = {
            (frozenset(word[i - 1 : i]) or lasts, word[i], frozenset(word[i + 1 : i + 2]) or firsts)
            for word in words
            for i in range(len(word))
        }
        return sorted({(left, centre, right) for ls, centre, rs in places for left in ls for right in rs})

    def _definitions(self, physical: dict[tuple[int, ...], str]) -> Iterator[str]:
        ours = self.model.mixtures
        mixtures = replace(ours, means=self.vectors(ours.means), variances=self.vectors(ours.variances**0.5) ** 2)
        size = mixtures.dimension
        constants = np.log(2 * np.pi * mixtures.variances.astype(np.float64)).sum(axis=1)
        yield f"~o <STREAMINFO> 1 {size} <VECSIZE> {size} <NULLD> <{self.kind}> <DIAGC>"
        for state in sorted({state for chain in physical for state in chain}):
            gaussians = range(mixtures.first[state], mixtures.first[state + 1])
            yield f'~s "s{state}"\n<NUMMIXES> {len(gaussians)}'
            for number, gaussian in enumerate(gaussians, 1):
                yield f"<MIXTURE> {number} {mixtures.weights[gaussian]:.9g}"
                yield f"<MEAN> {size}\n{_wrapped(mixtures.means[gaussian])}"
                yield f"<VARIANCE> {size}\n{_wrapped(mixtures.variances[gaussian])}"
                yield f"<GCONST> {constants[gaussian]:.9g}"
        for chain, name in physical.items():
            yield f'~h "{name}"\n<BEGINHMM>\n<NUMSTATES> {len(chain) + 2}'
            yield from (f'<STATE> {number}\n~s "s{state}"' for number, state in enumerate(chain, 2))
            yield f"<TRANSP> {len(chain) + 2}"
            yield from map(numbers, self._transitions(chain, repeats=name == self.name(_PAUSE)))
            yield "<ENDHMM>"

    def _transitions(self, chain: tuple[int, ...], repeats: bool) -> np.ndarray:
        self_loop_prob = self.model.self_loop_prob[list(chain)]
        matrix = np.diag([0, *self_loop_prob, 0]) + np.diag([1, *(1 - self_loop_prob)], 1)
        if repeats:
            matrix[-2, -1] /= 2
            matrix[-2, 1] += matrix[-2, -1]
        return matrix


def _wrapped(values: np.ndarray) -> str:
    """Julius reads lines of up to 1,024 bytes."""
    return "\n".join(numbers(values[first : first + 40]) for first in range(0, len(values), 40))
