"""The status page's HTML. Every value is escaped here."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from html import escape

from asr_factory.events.alarms import Alarm
from asr_factory.events.publisher import Publisher
from asr_factory.status.journal import Entry, Journal

_STATES = {"raised": "Alarm", "acknowledged": "Alarm acknowledged", "cancelled": "Alarm cancelled"}
_ENTRY = ("Time", "Words", "Confidence")


def status_page(publisher: Publisher, journal: Journal, parts: Iterable[tuple[str, str]], root: str = "") -> str:
    """`parts` are the box's own, each with its state. `root` leads from the page to the top of the server."""
    alarm = publisher.alarm()
    destinations = [(each.name, each.error or "No fault so far", each.waiting) for each in publisher.health()]
    return _page(
        publisher.options.box_name,
        root,
        _alarm(alarm, root) if alarm else "<section><h2>No alarm</h2></section>",
        _table("This box", ("Part", "State"), list(parts), ""),
        _table("Destinations", ("Name", "State", "Events waiting"), destinations, "None: an alarm reaches nobody."),
        _table("Heard", (*_ENTRY, "Outcome"), _rows(journal.results()), "Nothing since the start."),
        _table("Turned down", (*_ENTRY, "Why"), _rows(journal.near_misses()), "Nothing since the start."),
    )


def alarm_page(box: str, alarm: Alarm, links_to_status: bool) -> str:
    return _page(box, "../", _alarm(alarm, "../"), '<p><a href="../">Status of the box</a></p>' * links_to_status)


def _page(box: str, root: str, *sections: str) -> str:
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(box)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="{root}static/status.css">
<script type="module" src="{root}static/status.js"></script>
<h1>{escape(box)}</h1>
<p id="lost" role="alert" hidden>The box does not answer. What is shown here may be out of date.</p>
<main>{"".join(sections)}</main>
</html>
"""


def _alarm(alarm: Alarm, root: str) -> str:
    title = _STATES[alarm.state] + (f" by {alarm.by}" if alarm.by and alarm.state == "acknowledged" else "")
    button = f'<button data-alarm="{root}alarms/{escape(alarm.id)}">Acknowledge: I will help</button>'
    return (
        f'<section class="{escape(alarm.state)}"><h2>{escape(title)}</h2>'
        f"<p><q>{escape(alarm.text)}</q>, {_local(datetime.fromisoformat(alarm.time))}</p>"
        f"{button if alarm.state == 'raised' else ''}</section>"
    )


def _rows(entries: Iterable[Entry]) -> list[tuple[str, ...]]:
    return [
        (_local(each.time), each.text + " (call for help)" * each.urgent, f"{each.confidence:.2f}", each.outcome)
        for each in entries
    ]


def _local(time: datetime) -> str:
    return f"{time.astimezone():%Y-%m-%d %H:%M:%S %Z}"


def _table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]], if_empty: str) -> str:
    def row(cells: Sequence[object], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    table = f"<table>{row(header, 'th')}{''.join(row(cells, 'td') for cells in rows)}</table>"
    return f"<section><h2>{title}</h2>{table if rows else f'<p>{if_empty}</p>'}</section>"
