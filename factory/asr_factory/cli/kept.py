"""The `kept` command."""

import unicodedata
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from asr_factory.cli.options import AsJson, named_path
from asr_factory.cli.summaries import Report
from asr_factory.cli.terminal import no_formula, show, show_json, tabbed
from asr_factory.errors import InputError


def kept(
    folder: Annotated[Path, Argument(metavar="FOLDER", parser=named_path, help="The folder of `listen --keep`.")],
    confirm: Annotated[list[str] | None, Option(metavar="ID", help="Its text is right. May be repeated.")] = None,
    correct: Annotated[list[str] | None, Option(metavar="ID=TEXT", help="What was said. May be repeated.")] = None,
    erase: Annotated[list[str] | None, Option(metavar="ID", help="Remove its audio and text. May be repeated.")] = None,
    erase_all: Annotated[bool, Option("--erase-all", help="Remove every utterance, confirmed or not.")] = False,
    as_json: AsJson = False,
) -> None:
    """List, confirm, correct and erase the utterances that `listen --keep` has kept.

    With no flag it lists them. An id is the local date and time, and a count. It may run while `listen` does.

    The status `accepted` or `rejected` is the recognizer's decision, and a rejected one's text is its best guess. These
    never feed adaptation, even with --unsupervised. The `confirmed` and `corrected` ones make the folder a corpus for
    `update` and `adapt`.

    A near miss is kept if its best guess has a confidence of 0.02 and quiet follows it, so hardly while a television
    talks. The audio has up to 0.3 s on each side of the words, or 0.6 s for a near miss, and takes 32 kB a second.

    To stay within --keep-size, the oldest unconfirmed utterances are erased. Confirmed ones stay until you erase them.
    If they fill the folder, it cannot be written, or the disk has under 50 MB left for the outbox, `listen` says so
    once and goes on, keeping nothing until it can.

    --json gives the `utterances`, each with `id`, `status`, `text`, `heard`, `confidence`, `seconds` and `audio`; the
    numbers `confirmed` and `erased`; and the `bytes` in use.
    """
    from asr_factory.audio.kept_utterances import KeptUtterances
    from asr_factory.audio.reading import read_audio

    store = KeptUtterances(folder)
    if not store.exists():
        raise InputError(folder, "is no folder of kept utterances", "Name the one that `listen --keep` was given.")
    # Every id is looked up first, so that a mistake in one changes nothing.
    texts = {name: store.find(name).text for name in confirm or ()}
    for name, _, text in (correction.partition("=") for correction in correct or ()):
        text = " ".join(text.split())
        if texts.setdefault(store.find(name).id, text) != text:
            raise InputError(folder, f"was given two texts for '{name}'", "Confirm or correct it once.")
    erased = {one.id for one in (*map(store.find, erase or ()), *(store.utterances() if erase_all else ()))}
    for name, text in texts.items():
        if name in erased:
            raise InputError(folder, f"cannot both keep and erase '{name}'", "Ask for one of the two.")
        if not any(map(str.isalnum, text)):
            raise InputError(
                folder, f"would have no words for '{name}'", "Give them with --correct ID=TEXT, or erase it."
            )
        if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
            cause = f"would have a control character, or bytes that are not UTF-8, in the text of '{name}'"
            raise InputError(folder, cause, "Type it again with --correct ID=TEXT.")
        try:
            read_audio(store.find(name).audio)
        except InputError as error:
            raise InputError(error.source, error.cause, f"Remove it with --erase {name}.") from error
    for name, text in texts.items():
        store.confirm(name, text)
    for name in erased:
        store.erase(name)
    if erase_all:
        store.erase_all()

    utterances = store.utterances()
    rows = [asdict(one) | {"audio": str(one.audio)} for one in utterances]
    report: Report = {"utterances": rows, "confirmed": sum(one.is_confirmed for one in utterances)}
    report |= {"bytes": store.size(), "erased": len(erased)}
    if as_json:
        show_json(report)
        return
    is_changed = texts or erased or erase_all
    show(*_table([row for row in rows if row["id"] in texts or not is_changed]))
    totals = f"{len(rows)} kept, {report['confirmed']} of them confirmed, in {report['bytes'] / 1e6:.1f} MB."
    show(f"Erased {len(erased)}. {totals}" if erased else totals)


def _table(rows: list[Report]) -> Iterator[str]:
    if rows:
        yield "id\tstatus\tconfidence\ttext\taudio"
    for row in rows:
        confidence = "" if row["confidence"] is None else f"{row['confidence']:.2f}"
        yield tabbed(row["id"], row["status"], confidence, no_formula(row["text"]), no_formula(row["audio"]))
