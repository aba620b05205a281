"""OpenAI's requests for a transcription and for the list of models."""

import re
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from aiohttp import BodyPartReader, web
from aiohttp.http import HttpProcessingError

from asr_factory.audio.reading import SAMPLE_RATE, open_audio, read_audio
from asr_factory.files.temporary import temporary_folder
from asr_factory.serving.catalogue import Catalogue, Served
from asr_factory.serving.limits import Limits
from asr_factory.serving.openai_formats import FORMATS, Transcription, as_events
from asr_factory.serving.refusal import Code, Refusal, quoted
from asr_factory.serving.service import Service

_STOCK_MODEL = re.compile("whisper|transcribe", re.IGNORECASE)  # many programs let no one change these names
_MOST_PARTS, _FIELD_BYTES = 256, 1 << 16
_FORM = "Send multipart/form-data with the audio as `file`."

Fields = dict[str, list[str]]


def list_models(catalogue: Catalogue) -> web.Response:
    shared = {"object": "model", "owned_by": "asr-factory"}
    models = [{"id": b.name, "created": b.modified, "language": b.language} | shared for b in catalogue.bundles]
    return web.json_response({"object": "list", "data": models})


async def transcribe(service: Service, request: web.Request) -> web.Response:
    async with service.places.take() as place, _upload_file() as upload:
        async with place.waiting():
            fields = await _read_form(request, upload, service.limits)
        bundle, name = _bundle(service.catalogue, fields), _last(fields, "response_format") or "json"
        if name not in FORMATS:
            raise Refusal(Code.bad_request, f"`response_format` cannot be {quoted(name)}. Give {', '.join(FORMATS)}.")
        seconds = await service.work(lambda: _checked_length(upload, service.limits))
        result = await service.work(
            lambda: service.recognize(bundle, read_audio(upload).samples, SAMPLE_RATE, f"openai:{request.remote}"),
            seconds,
        )
    respond = as_events if _last(fields, "stream").lower() == "true" else FORMATS[name]
    return respond(Transcription(result, bundle.language, seconds, fields.get("timestamp_granularities", [])))


@asynccontextmanager
async def _upload_file() -> AsyncIterator[Path]:
    """An upload goes through a file, so that it is read and checked as all other audio is."""
    try:
        with temporary_folder(Path(tempfile.gettempdir())) as folder:
            yield folder / "upload"
    except OSError as error:
        raise Refusal(Code.unavailable, f"The server cannot store the upload ({error.strerror}).") from error


def _last(fields: Fields, name: str) -> str:
    return fields.get(name, [""])[-1]


def _bundle(catalogue: Catalogue, fields: Fields) -> Served:
    model = _last(fields, "model")
    if not _STOCK_MODEL.search(model) or any(bundle.name == model for bundle in catalogue.bundles):
        return catalogue.choose(model, _last(fields, "language"))
    *preferred, last = fields.get("language") or fields.get("languages") or [""]
    for language in preferred:
        try:
            return catalogue.choose(language=language)
        except Refusal:
            continue
    return catalogue.choose(language=last)


def _checked_length(upload: Path, limits: Limits) -> float:
    with open_audio(upload, limits.seconds) as recording:
        seconds = recording.seconds()
    limits.check_clip(seconds, recording.rate, recording.channels)
    return seconds


async def _read_form(request: web.Request, upload: Path, limits: Limits) -> Fields:
    """Writes `file` to `upload`, and returns the other fields. A list's `[]` is dropped from its name."""
    if request.content_type != "multipart/form-data":
        raise Refusal(Code.bad_request, _FORM)
    limits.check_bytes((request.content_length or 0) - _FIELD_BYTES)
    fields: Fields = {}
    try:
        parts = await request.multipart()
        for _ in range(_MOST_PARTS):
            if (part := await parts.next()) is None:
                break
            if not isinstance(part, BodyPartReader) or (part.name == "file" and upload.exists()):
                raise Refusal(Code.bad_request, "Send one file at a time.")
            if part.name == "file":
                await _save(part, upload, limits)
            else:
                fields.setdefault((part.name or "").removesuffix("[]"), []).append(await _text(part))
        else:
            raise Refusal(Code.too_large, f"The form has {_MOST_PARTS} fields or more.")
    except (ValueError, AssertionError, RuntimeError, ConnectionError, HttpProcessingError, web.RequestPayloadError):
        raise Refusal(Code.bad_request, f"The form is cut short or damaged. {_FORM}") from None
    if not upload.exists():
        raise Refusal(Code.bad_request, f"The form has no file. {_FORM}")
    return fields


async def _save(part: BodyPartReader, upload: Path, limits: Limits) -> None:
    with upload.open("wb") as file:
        while not part.at_eof():
            file.write(await part.read_chunk(1 << 16))
            limits.check_bytes(file.tell())


async def _text(part: BodyPartReader) -> str:
    value = b""
    while not part.at_eof():
        value += await part.read_chunk()
        if len(value) > _FIELD_BYTES:
            raise Refusal(Code.too_large, f"The field {quoted(part.name)} is too large. {_FORM}")
    return value.decode(errors="replace")
