"""A result in each of OpenAI's response formats."""

import html
import json
import math
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

from aiohttp import web

from asr_factory.runtime.result import Result


class Transcription(NamedTuple):
    result: Result
    language: str
    seconds: float
    granularities: list[str]


def _brief(result: Result) -> dict[str, Any]:
    return {"text": result.text, "intent": result.intent, "slots": result.slots, "confidence": result.confidence}


def _json(heard: Transcription) -> web.Response:
    return web.json_response(_brief(heard.result))


def _verbose_json(heard: Transcription) -> web.Response:
    result = heard.result
    body = _brief(result) | {"task": "transcribe", "language": heard.language, "duration": heard.seconds}
    if "word" in heard.granularities:
        body["words"] = [{"word": word.word, "start": word.start, "end": word.end} for word in result.words]
    if "segment" in heard.granularities or not heard.granularities:
        body["segments"] = [_segment(result)] if result.words else []
    return web.json_response(body)


def _segment(result: Result) -> dict[str, Any]:
    encoded = result.text.encode()
    return {
        "id": 0,
        "seek": 0,
        "start": result.words[0].start,
        "end": result.words[-1].end,
        "text": result.text,
        "tokens": [],
        "temperature": 0.0,
        "avg_logprob": sum(math.log(max(word.confidence, 1e-4)) for word in result.words) / len(result.words),
        "compression_ratio": len(encoded) / len(zlib.compress(encoded)),
        "no_speech_prob": 0.0,
    }


def _text(heard: Transcription) -> web.Response:
    return web.Response(text=f"{heard.result.text}\n")


def _srt(heard: Transcription) -> web.Response:
    result = heard.result
    return web.Response(text=f"1\n{_span(result, ',')}\n{result.text}\n\n" if result.words else "")


def _vtt(heard: Transcription) -> web.Response:
    result = heard.result
    cue = f"{_span(result, '.')}\n{html.escape(result.text, quote=False)}\n\n" if result.words else ""
    return web.Response(text=f"WEBVTT\n\n{cue}", content_type="text/vtt")


def _span(result: Result, mark: str) -> str:
    ends = (round(1000 * seconds) for seconds in (result.words[0].start, result.words[-1].end))
    return " --> ".join(
        f"{t // 3_600_000:02}:{t // 60_000 % 60:02}:{t // 1000 % 60:02}{mark}{t % 1000:03}" for t in ends
    )


def as_events(heard: Transcription) -> web.Response:
    """For `stream=true`. The clip is recognized whole, so there is one delta."""
    delta = {"type": "transcript.text.delta", "delta": heard.result.text}
    done = {"type": "transcript.text.done"} | _brief(heard.result)
    body = "".join(f"data: {data}\n\n" for data in (json.dumps(delta), json.dumps(done), "[DONE]"))
    return web.Response(text=body, content_type="text/event-stream")


FORMATS: dict[str, Callable[[Transcription], web.Response]] = {
    "json": _json,
    "verbose_json": _verbose_json,
    "text": _text,
    "srt": _srt,
    "vtt": _vtt,
}
