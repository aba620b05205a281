"""The shipped rival words of a language, for a spec or an older bundle that states none."""

from functools import lru_cache

from asr_factory.files.shipped import shipped
from asr_factory.files.yaml_source import load_yaml
from asr_factory.spec.loading import shipped_names
from asr_factory.spec.rivals import RivalWords


def with_defaults(stated: RivalWords, *codes: str) -> RivalWords:
    """Fills each list that is left out. `codes` name the language, such as `pt-BR`; the first known one counts."""
    lists = stated.model_dump(exclude_none=True)
    if lists.keys() == RivalWords.model_fields.keys():
        return stated
    known = (found for code in codes if (found := _shipped(code.lower().replace("_", "-").split("-")[0])))
    return next(known, RivalWords()).model_copy(update=lists)


@lru_cache(maxsize=16)
def _shipped(language: str) -> RivalWords | None:
    if language in shipped_names(shipped("languages")):
        found = load_yaml(shipped("languages") / f"{language}.yaml").data.get("rivals")
    else:
        found = load_yaml(shipped("mappings") / "rivals.yaml").data.get(language)
    return RivalWords.model_validate(found) if found else None
