"""The loops of an automaton."""

from collections.abc import Iterator

from asr_factory.lm.automaton import Acceptor


def components(acceptor: Acceptor) -> Iterator[list[int]]:
    """Strongly connected components, each after all that it leads to (Tarjan, without recursion)."""
    low = [0] * len(acceptor.arcs)  # 0: not yet seen
    done = len(low) + 1
    open_states, walk = [0], [(0, 1, iter(acceptor.arcs[0]))]
    low[0] = 1
    while walk:
        state, depth, arcs = walk[-1]
        for _, target, _ in arcs:
            if not low[target]:
                open_states.append(target)
                low[target] = len(open_states)
                walk.append((target, len(open_states), iter(acceptor.arcs[target])))
                break
            low[state] = min(low[state], low[target])
        else:
            walk.pop()
            if low[state] < depth:
                low[walk[-1][0]] = min(low[walk[-1][0]], low[state])
                continue
            component = open_states[depth - 1 :]
            del open_states[depth - 1 :]
            for member in component:
                low[member] = done
            yield component
