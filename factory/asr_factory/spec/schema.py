"""The published JSON Schema of a spec. `python -m asr_factory.spec.schema` writes it to languages/."""

import json
from typing import Any

from asr_factory.files.atomic import write_text
from asr_factory.files.shipped import shipped
from asr_factory.spec.model import Spec

SCHEMA_PATH = shipped("languages") / "spec.schema.json"


def spec_schema() -> dict[str, Any]:
    """Describes one file, which may leave to `extends` what a whole spec needs."""
    schema = Spec.model_json_schema()
    extends = {"type": "string", "description": "A shipped language's code, or the path of another spec."}
    schema["properties"] = {"extends": extends} | schema["properties"]
    schema["anyOf"] = [{"required": ["extends"]}, {"required": schema.pop("required")}]
    for section in ("TextRules", "PhoneRules"):
        schema["$defs"][section].pop("required", None)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema


def schema_text() -> str:
    return json.dumps(spec_schema(), indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    write_text(SCHEMA_PATH, schema_text())
    print(SCHEMA_PATH)
