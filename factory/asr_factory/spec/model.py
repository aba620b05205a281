"""What a spec may say. The docstrings under the fields are the JSON Schema's descriptions."""

from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator
from pydantic_core import to_jsonable_python

from asr_factory.spec.filters import Filters
from asr_factory.spec.rivals import RivalWords
from asr_factory.spec.text_rules import PhoneRules, TextRules, Token
from asr_factory.spec.validation import NAME_OR_PATH, StrictModel

CorpusFormat = Literal[
    "tsv", "csv", "jsonl", "common-voice", "kaldi", "librispeech", "mls", "folder", "textgrid", "untranscribed"
]
PortingMethod = Literal["auto", "knowledge", "data-driven", "bootstrap"]
LANGUAGE_MODEL_KEYS = ("grammar", "lm", "lm_text")
NonEmpty = Annotated[str, Field(min_length=1)]


class CorpusSource(StrictModel):
    """Recordings with their transcripts. A path alone may stand in its place."""

    path: Path
    """A manifest, a TextGrid or a folder."""
    format: CorpusFormat | None = None
    """The corpus's format. It is detected when left out."""
    table: str | None = None
    """Which table of a Common Voice folder to read. By default `validated`, else `train`."""
    tiers: tuple[str, ...] | None = None
    """Which tiers of the TextGrids hold utterances."""
    use_features: bool = False
    """Read a Kaldi folder's feats.scp even though it has audio."""
    name: str | None = None
    """What reports call the corpus; by default, taken from the path."""
    licence: str | None = None
    """The corpus's licence, for the bundle's card."""
    credit: str | None = None
    """Whom to credit for it on the card."""
    columns: dict[str, str] = Field(default_factory=dict)
    """Values such as speaker, age or style, for each utterance that has none of its own."""
    filters: Filters | None = None
    """Filters that differ for this corpus. The others stay as the spec has them."""

    def to_json(self) -> dict[str, Any]:
        """With the path cut to its last part. Of the filters, only those that it states."""
        stated = self.filters.model_dump(exclude_unset=True) if self.filters else None
        return _portable(self.model_dump() | {"filters": stated})


def _as_source(value: Any) -> Any:
    return {"path": value} if isinstance(value, str | Path) else value


Source = Annotated[CorpusSource, BeforeValidator(_as_source, json_schema_input_type=str | CorpusSource)]


class Spec(StrictModel):
    """Everything about one language's recognizer. Paths are relative to the file that states them.

    `extends` names a shipped language's code, or the path of another spec, to inherit from. A file may set one of
    `grammar`, `lm` and `lm_text`, which replaces whichever of the three is inherited.
    """

    LOADER_KEYS: ClassVar[tuple[str, ...]] = ("extends",)

    language: Token
    """The language's code."""
    name: str = ""
    """The language's name, for reports."""
    voice: Token
    """The espeak voice that pronounces words which no lexicon has."""
    text: TextRules = Field(default_factory=lambda: TextRules.model_validate({}))
    """How written text becomes spoken words."""
    phones: PhoneRules = Field(default_factory=lambda: PhoneRules.model_validate({}))
    """The phone inventory, and how pronunciations are brought into it."""
    rivals: RivalWords = Field(default_factory=RivalWords)
    """Words that a grammar's sentence is tested against before it is accepted."""
    corpora: list[Source] = Field(default_factory=list)
    """What to train on: a list of paths, or of entries. `--corpus` replaces it."""
    filters: Filters = Field(default_factory=Filters)
    """Which utterances to keep."""
    seed: Annotated[str | None, NAME_OR_PATH] = None
    """As `--seed`: `encoder` (the default), `untuned`, `mfcc`, `none`, or a bundle."""
    porting: PortingMethod = "auto"
    """As `--porting`: how to get from the seed to this language. `auto` goes by the amount of audio."""
    encoder: Path | None = None
    """As `--encoder`: a folder with the encoder's model.safetensors, in place of the download."""
    recipe: Annotated[NonEmpty, NAME_OR_PATH] = "default"
    """The name of a shipped training recipe, or the path of one."""
    lexicon: Path | None = None
    """As `--lexicon`: a word and its phones a line."""
    grammar: Path | list[Path] | None = None
    """As `--grammar`: intents in YAML, JSGF, one phrase a line, or `home-care`. Those of a list are combined."""
    lm: Path | None = None
    """As `--lm`: an n-gram model in ARPA format."""
    lm_text: Path | None = None
    """Sentences, one a line, to estimate an n-gram model from."""
    lm_order: int = Field(default=3, ge=1, le=10)
    """The order of an estimated n-gram model."""
    grammar_as_ngram: bool = False
    """Estimate an n-gram model from the grammar, so that other wordings are recognized too."""
    dialogue: Annotated[NonEmpty | None, NAME_OR_PATH] = None
    """As `--dialogue`: the alarm dialogue, as a shipped language's code, a file or `none`. By default the language's,
    if the grammar has calls for help."""

    @field_validator("lm", "lm_text")
    @classmethod
    def _one_language_model(cls, value: Path | None, info: ValidationInfo) -> Path | None:
        if value and (earlier := [key for key in LANGUAGE_MODEL_KEYS if info.data.get(key)]):
            raise ValueError(f"{earlier[0]} already gives the language model. Keep one of the two.")
        return value

    def to_json(self) -> dict[str, Any]:
        """For a bundle's card, which is passed on to others: file names only, and no folder of the builder's."""
        files = {key: Path(value).name for key in ("seed", "recipe", "dialogue") if (value := getattr(self, key))}
        return _portable(self.model_dump() | files | {"corpora": [corpus.to_json() for corpus in self.corpora]})


def _portable(value: Any) -> Any:
    if isinstance(value, Path):
        return value.name
    if isinstance(value, dict):
        return {key: _portable(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [_portable(item) for item in (sorted(value) if isinstance(value, set | frozenset) else value)]
    return to_jsonable_python(value)
