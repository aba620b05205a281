"""The `new` command: a spec for any espeak voice."""

import json
import os
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.files.atomic import check_writable, write_text
from asr_factory.files.decoding import read_text
from asr_factory.files.shipped import shipped
from asr_factory.files.yaml_source import load_yaml
from asr_factory.lm.home_assistant.everyday import everyday_commands
from asr_factory.lm.translation import translation_sheet
from asr_factory.spec.loading import load_spec, shipped_names
from asr_factory.spec.rivals import RivalWords
from asr_factory.support.progress import log
from asr_factory.text.inventory import find_inventory
from asr_factory.text.language import Language
from asr_factory.text.numbers import has_number_words
from asr_factory.text.phone_mapper import PhoneMapper
from asr_factory.text.rival_defaults import with_defaults
from asr_factory.text.voices import COMMON_SCRIPT, Voice, find_voice

_WIDTH = 100
_YAML_WORDS = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}
_USAGE = "Build it with: asr-factory build THIS-FILE -o my.bundle --trial"
_HOME_CARE = "home-care"
_EVERYDAY = "everyday"
_RIVAL_HINTS = {
    "negators": "like not, never, don't; without them a negated command may be taken for the command",
    "proclitics": "negators that are also the answer no, like Spanish no",
    "questions": "like why, who, did you",
    "frequent": "the commonest short words",
    "numbers": "like half, quarter",
}
_MORE = (
    "# Commands of your own: list more files under `grammar`, with phrases (.txt), intents (.yaml) or JSGF.",
    "# Commands that name the devices and rooms of a home: `asr-factory home-grammar` writes them.",
    "",
    "# lexicon: lexicon.txt   # a word and its phones a line, where espeak is wrong",
    "# corpora: [speech.tsv]  # optional; minutes of transcribed audio already count",
)


def new(code: str, output: Path | str | None = None) -> str:
    """A commented spec for the language of `code`, also written to `output`. Never replaces a file that differs.

    Where the home-care intents are not shipped in the language, a sheet to translate is written beside `output`.
    So are a new language's everyday commands, if home-assistant-intents is installed and has them.
    """
    text, notes = write_spec(code, output)
    for note in notes:
        log.warning(note)
    return text


def write_spec(code: str, output: Path | str | None) -> tuple[str, list[str]]:
    """The spec's text, and what its maker should know."""
    voice, told = find_voice(code), []
    if output is not None:
        check_writable(Path(output))
    parent = voice.language.split("-")[0]
    is_shipped = parent in shipped_names(shipped("languages"))
    body = list(_extending(voice, parent) if is_shipped else _standing_alone(voice))
    has_intents = parent in shipped_names(shipped("recipes") / _HOME_CARE)
    sheet = None if has_intents or output is None else _beside(Path(output), _HOME_CARE, voice)
    # Where words are written with no spaces, every sentence would be a word of its own.
    commands = None if is_shipped or output is None or voice.facts.unspaced else everyday_commands(voice.language)
    everyday = _beside(Path(output), _EVERYDAY, voice) if output and commands else None
    body += ["", *(() if is_shipped else _grammar(has_intents, sheet, everyday))]
    notes = list(_notes(voice))
    head = [line for text in (f"{voice.name}.", _USAGE, *notes) for line in _wrapped(text, "# ", "# ")]
    text = "\n".join([*head, *body, *_MORE, ""])
    if output is not None:
        _write_new(Path(output), text)
    if sheet and not os.path.lexists(sheet):  # one that exists may hold a translator's work
        write_text(sheet, translation_sheet(_sheet_original(), voice.language))
    if everyday and commands and not os.path.lexists(everyday):
        write_text(everyday, commands)
        told.append(f"Wrote {everyday}, with everyday commands from Home Assistant.")
    if sheet:
        told.append(f"No calls for help are shipped in this language. Translate {sheet}; `check` lists what is left.")
    elif has_intents and not is_shipped:
        told.append(
            "The home-care intents are model-written. Have a native speaker read them before anyone relies on them."
        )
    return text, [*told, *notes]


def _beside(spec: Path, kind: str, voice: Voice) -> Path:
    grammar = spec.with_name(f"{kind}.{voice.language}.yaml")
    if grammar.name.lower() == spec.name.lower():
        raise InputError(
            spec, "is the name of a grammar that is written beside it", "Choose another name for the spec."
        )
    if not os.path.lexists(grammar):
        check_writable(grammar)
    return grammar


def _sheet_original() -> Path:
    folder = shipped("recipes") / _HOME_CARE
    return folder / read_text(folder / "ORIGINAL").strip()


def _grammar(has_intents: bool, sheet: Path | None, everyday: Path | None) -> Iterator[str]:
    if not has_intents and not sheet:
        yield "# grammar: phrases.txt  # `new` with -o also writes the home-care intents as a sheet to translate"
        return
    yield "grammar:  # without this key, a build listens for an n-gram of its corpus's transcripts"
    if sheet:
        yield f"  - {_scalar(sheet.name)}  # calls for help and more, once you have translated them"
    else:
        yield f"  - {_HOME_CARE}  # calls for help and more. Model-written; no native speaker has read them yet"
    if everyday:
        yield f"  - {_scalar(everyday.name)}  # the time, the weather, timers and music, from Home Assistant"


def _variants(voice: Voice, inventory: Sequence[str]) -> list[str]:
    stated = load_yaml(shipped("mappings") / "variants.yaml").data.get(voice.code, ())
    rules = [rule for rule in stated if {*rule["replace"].split(), *rule["by"].split()} <= set(inventory)]
    lines = ["    - {" + ", ".join(f"{key}: {_scalar(text)}" for key, text in rule.items()) + "}" for rule in rules]
    return (
        ["  variants:  # more ways to say short words; espeak reads a lone letter by its name", *lines] if lines else []
    )


def _notes(voice: Voice) -> Iterator[str]:
    if voice.facts.tonal:
        yield "This language is tonal, and tones are dropped: words that differ only in tone cannot be told apart."
    if voice.facts.unspaced:
        yield "Text with no spaces is taken as one word. Put spaces between the words of long phrases."
    if voice.facts.note:
        yield voice.facts.note
    if not has_number_words(voice.facts.locale or voice.language):
        yield "No number words are known for this language. Write numbers in words, not in digits."


def _extending(voice: Voice, parent: str) -> Iterator[str]:
    yield f"extends: {_scalar(parent)}  # its phones, text rules and home-care intents; keys here override them"
    spec = load_spec(parent)
    if voice.language == parent or voice.code == spec.voice:
        return
    yield from (*_identity(voice), "", "phones:", *_scripts(voice))
    # The parent's table would take this accent's own sounds for those of loan words.
    mapper = PhoneMapper(spec.phones.inventory, Language.from_spec(spec).folding)
    usual = find_inventory(find_voice(spec.voice))
    if own := [phone for phone in find_inventory(voice) if phone not in usual and mapper.is_foreign(phone)]:
        yield f"  # The phones of `{parent}`, then those of this accent."
        yield from _collection("inventory", "[]", map(_scalar, (*spec.phones.inventory, *own)))


def _standing_alone(voice: Voice) -> Iterator[str]:
    inventory = find_inventory(voice)
    if not inventory:
        cause = "the bundled espeak lists it, but has no rules for it and gives no phones"
        raise InputError(f"voice {voice.code}", cause, "Take the voice of a language that is spelled alike.")
    yield from _identity(voice)
    yield from ("", "text:")
    if voice.facts.replace:
        pairs = (f"{_scalar(old)}:\xa0{_scalar(new)}" for old, new in voice.facts.replace.items())
        yield from _collection("replace", "{}", pairs)
    if voice.facts.locale:
        yield f"  numbers: {{locale: {_scalar(voice.facts.locale)}}}"
    yield '  # symbols: {"%": WORDS}       # how a sign is said'
    yield "  # abbreviations: {dr: WORDS}"
    yield from _rivals(voice)
    yield from ("", "phones:", *_scripts(voice))
    yield "  # What espeak gives for this voice. Any other phone is folded into these, and the report lists it."
    yield from _collection("inventory", "[]", map(_scalar, inventory))
    yield from _variants(voice, inventory)
    yield "  # porting: {PHONE: SEED PHONES}  # where the nearest phone of the seed is not the one you want"


def _rivals(voice: Voice) -> Iterator[str]:
    yield from ("", "rivals:  # what else may have been said; a command is accepted only if it beats these")
    known = with_defaults(RivalWords(), voice.language, voice.code)
    if known.negators:
        yield "  # These lists are model-written. Check them."
    for kind, phrases in known:
        if phrases:
            yield from _collection(kind, "[]", (_scalar(phrase).replace(" ", "\xa0") for phrase in phrases))
        else:
            yield f"  # {kind}: [WORDS]  # {_RIVAL_HINTS[kind]}"


def _identity(voice: Voice) -> Iterator[str]:
    yield f"language: {_scalar(voice.language)}"
    yield f"name: {_scalar(voice.name)}"
    yield f"voice: {_scalar(voice.code)}  # espeak's, for words that no lexicon has"


def _scripts(voice: Voice) -> list[str]:
    return _collection("scripts", "[]", dict.fromkeys((*voice.facts.scripts, COMMON_SCRIPT)))


def _collection(key: str, brackets: str, items: Iterable[str]) -> list[str]:
    """A no-break space inside an item keeps it on one line."""
    start = f"  {key}: {brackets[0]}"
    return [line.replace("\xa0", " ") for line in _wrapped(", ".join(items) + brackets[1], start, " " * len(start))]


def _wrapped(text: str, first: str, others: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=first, subsequent_indent=others, break_on_hyphens=False)


def _scalar(text: str) -> str:
    """Quoted where any YAML reader could take it for something else. A lone mark is escaped, or it would not show."""
    if text[:1].isalpha() and text.lower() not in _YAML_WORDS and not re.search(r"[,:#\[\]{}]", text):
        return text
    return json.dumps(text, ensure_ascii=not any(map(str.isalnum, text)))


def _write_new(path: Path, text: str) -> None:
    if path.exists() or path.is_symlink():
        content = text.encode()
        try:
            if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
                return
        except OSError:
            pass
        raise InputError(path, "exists already, and was left as it is", "Remove it, or choose another name.")
    write_text(path, text)
