"""What a person should read aloud, so that a bundle can be adapted to them, or ported to their language."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from asr_factory.bundle.bundle import Bundle, checking, load_bundle
from asr_factory.errors import InputError
from asr_factory.files.locations import Location, optional_path
from asr_factory.lm.tasks import language_of
from asr_factory.phones.census import Census
from asr_factory.phones.lexicon import SILENCE
from asr_factory.prompting.commands import MAX_COMMANDS, Command, main_commands
from asr_factory.prompting.covering import TIMES, choose_sentences
from asr_factory.prompting.cutting import MAX_CHARACTERS
from asr_factory.prompting.pool import Sentence, pronounced, read_pool, shipped_pool
from asr_factory.prompting.sharing import speakers_share
from asr_factory.reports.phone_rows import lack_of_data
from asr_factory.support.progress import log
from asr_factory.text.language import Language
from asr_factory.text.unspeakable import UnspeakableError

_COMMANDS_AS_POOL = 200


def prompts(
    bundle: Location, *, text: Location | None = None, count: int = 10, speaker: int | None = None
) -> dict[str, Any]:
    """`count` sentences that cover the phones, from the shipped pool or from `text`, and then the main commands.

    With `speaker`, from 1, they are that speaker's share of a corpus, and favour the weakest phones.

    The report holds:

    - `language`: the bundle's code.
    - `prompts`: in reading order, each with `id`, `text`, `kind` (`sentence` or `command`), `intent` and `urgent`.
    - `phones`: how often each phone is heard in all the prompts, by each word's first pronunciation. For a language
      with no inventory, only the phones of the bundle's words and of the text count.
    - `uncovered`: the phones heard less than twice. An inventory from `new` has some that real words hardly use.
    - `weakest`: those with under 100 tokens or 5 speakers in the seed and the corpora, the weakest first.
    """
    if speaker is not None and speaker < 1:
        raise InputError("speaker", f"cannot be {speaker}", "Speakers are numbered from 1.")
    if count < 1:
        raise InputError("count", f"cannot be {count}", "Ask for at least one sentence.")
    path = Path(bundle)
    loaded = load_bundle(path)
    language = language_of(loaded, path)
    code = loaded.language["code"]
    commands = _commands(loaded, language)
    pool = _pool(loaded, path, language, optional_path(text) or shipped_pool(code))
    said = {sentence.words for sentence, _ in commands}
    phones = _phones_in_use(loaded, path, pool)
    pool, lack = [sentence for sentence in pool if sentence.words not in said], _lack(loaded, path, language, phones)
    if speaker is None:
        sentences = choose_sentences(pool, phones, count)
    else:
        more = [
            sentence for sentence, _ in _commands(loaded, language, _COMMANDS_AS_POOL) if sentence.words not in said
        ]
        sentences = speakers_share(pool, lack, count, speaker, more)

    read: list[tuple[Sentence, Command | None]] = [*((sentence, None) for sentence in sentences), *commands]
    heard = sum((sentence.phones for sentence, _ in read), Counter[str]())
    return {
        "language": code,
        "prompts": [
            {
                "id": f"{number:02}",
                "text": sentence.text,
                "kind": "command" if command else "sentence",
                "intent": command.intent if command else None,
                "urgent": bool(command and command.urgent),
            }
            for number, (sentence, command) in enumerate(read, 1)
        ],
        "phones": {phone: heard[phone] for phone in phones},
        "uncovered": [phone for phone in phones if heard[phone] < TIMES],
        "weakest": sorted(filter(lack.get, phones), key=lambda phone: -lack[phone]),
    }


def _lack(bundle: Bundle, path: Path, language: Language, phones: Sequence[str]) -> dict[str, float]:
    """The share of data that each phone lacks, as the audit has it. A bundle with no census lacks none."""
    if "census" not in bundle.card:
        return dict.fromkeys(phones, 0.0)
    with checking(path):
        known = Census.from_json(bundle.card["census"]).phones
    facts = {phone: known.get(language.ipa_of(phone) or phone) for phone in phones}
    return {phone: lack_of_data(own.tokens, own.speakers) if own else 1.0 for phone, own in facts.items()}


def _pool(bundle: Bundle, path: Path, language: Language, text: Path | None) -> list[Sentence]:
    if text:
        if pool := read_pool(text, language):
            return pool
        remedy = f"Give --text with sentences of at most {MAX_CHARACTERS} characters, in the bundle's language."
        raise InputError(text, "has no sentence that the bundle can pronounce", remedy)
    remedy = "Give --text with short sentences in that language."
    if pool := [sentence for sentence, _ in _commands(bundle, language, _COMMANDS_AS_POOL)]:
        log.warning("No sentences come with %s, so only commands are read. %s", bundle.language["code"], remedy)
        return pool
    raise InputError(path, f"is for {bundle.language['code']}, and no sentences come with that language", remedy)


def _commands(bundle: Bundle, language: Language, limit: int = MAX_COMMANDS) -> list[tuple[Sentence, Command]]:
    task = bundle.task
    commands = {c.words: c for c in main_commands(task.meanings, task.graph_vocabulary, limit)} if task.meanings else {}
    sentences = pronounced((_capitalized(task.written(words), language) for words in commands), language)
    return [(sentence, commands[sentence.words]) for sentence in sentences if sentence.words in commands]


def _capitalized(text: str, language: Language) -> str:
    """Only where the capital leaves the words as they are."""
    capitalized = text[:1].title() + text[1:]
    with suppress(UnspeakableError):
        if language.normalize(capitalized) == language.normalize(text):
            return capitalized
    return text


def _phones_in_use(bundle: Bundle, path: Path, pool: Sequence[Sentence]) -> list[str]:
    """A port to a language without an inventory also holds the seed's other phones, which nobody will say."""
    phones = [phone for phone in bundle.acoustics.model.phones if phone != SILENCE]
    if Language.from_json(bundle.language, path).inventory or not bundle.card.get("porting"):
        return phones
    words = (*bundle.task.graph_vocabulary.values(), *bundle.acoustics.usage.heard.values())
    used = {phone for variants in words for variant in variants for phone in variant.phones}
    used.update(*(sentence.phones for sentence in pool))
    return [phone for phone in phones if phone in used]
