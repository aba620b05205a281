"""A TextGrid in Praat's long text form."""

from collections.abc import Iterator, Sequence

from asr_factory.corpus.textgrid_reading import Interval, Tier


def textgrid_text(tiers: Sequence[Tier], seconds: float) -> str:
    """An interval that overlaps the one before it is cut short. The grid grows to hold those that end late."""
    seconds = max([seconds, *(interval.end for tier in tiers for interval in tier.intervals)])
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *_times(0, seconds, "")]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, tier in enumerate(tiers, 1):
        intervals = list(_without_gaps(tier.intervals, seconds))
        lines += [f"    item [{number}]:", '        class = "IntervalTier"', f"        name = {_quoted(tier.name)}"]
        lines += [*_times(0, seconds, " " * 8), f"        intervals: size = {len(intervals)}"]
        for place, (start, end, text) in enumerate(intervals, 1):
            lines += [f"        intervals [{place}]:", *_times(start, end, " " * 12)]
            lines.append(f"            text = {_quoted(text)}")
    return "\n".join(lines) + "\n"


def _without_gaps(intervals: Sequence[Interval], seconds: float) -> Iterator[Interval]:
    time = 0.0
    for start, end, text in sorted(intervals):
        if max(start, time) < end:
            if time < start:
                yield Interval(time, start, "")
            yield Interval(max(start, time), end, text)
            time = end
    if time < seconds:
        yield Interval(time, seconds, "")


def _times(start: float, end: float, indent: str) -> tuple[str, str]:
    return f"{indent}xmin = {start}", f"{indent}xmax = {end}"


def _quoted(text: str) -> str:
    """On one line, for the many readers that take a TextGrid line by line."""
    return '"' + " ".join(text.replace('"', '""').split()) + '"'
