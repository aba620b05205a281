"""The messages of Vosk's WebSocket protocol. Every message but a configuration gets exactly one answer."""

import io
import json
import wave
from dataclasses import dataclass, replace
from typing import Any

from asr_factory.audio.reading import MAX_RATE, MIN_RATE
from asr_factory.events.notices import log
from asr_factory.runtime.result import Result
from asr_factory.runtime.stream import Stream
from asr_factory.serving.catalogue import Served
from asr_factory.serving.refusal import Code, Refusal, quoted
from asr_factory.serving.service import Service

_MOST_ALTERNATIVES = 10  # more would widen the search, and could change the best sentence

Answer = dict[str, Any]


@dataclass(frozen=True)
class _Settings:
    bundle: Served
    rate: int = 8000  # as in Vosk's server
    words: bool = True
    alternatives: int = 0


class Session:
    """Its methods block, and are for one thread at a time."""

    def __init__(self, service: Service, bundle: Served, client: str) -> None:
        self.has_ended = False
        self._service, self._client, self._settings = service, client, _Settings(bundle)
        self._stream: Stream | None = None
        self._unsent: list[Result] = []
        self._partial, self._clock, self._stream_began = "", 0.0, 0.0

    def seconds(self, message: bytes | str) -> float:
        return len(message) / (2 * self._settings.rate) if isinstance(message, bytes) else 0.0

    def answer(self, message: bytes | str) -> Answer | None:
        if isinstance(message, bytes):
            return self._hear(message)
        try:
            order = json.loads(message)
        except (ValueError, RecursionError):
            order = None
        match order:
            case {"config": dict(config)}:
                self._configure(config)
                return None
            case {"eof": _} | {"reset": _}:
                self.has_ended = "eof" in order
                self.finish()
                return self._final()
        raise Refusal(Code.bad_request, f"{quoted(message)} is not config, reset or eof. Send audio as binary.")

    def finish(self) -> None:
        stream, self._stream = self._stream, None
        if stream:
            self._keep(stream.finish())

    def _configure(self, config: dict[str, Any]) -> None:
        old, is_chosen = self._settings, config.get("model") or config.get("language")
        new = _Settings(
            self._service.catalogue.choose(config.get("model"), config.get("language")) if is_chosen else old.bundle,
            _whole(config, "sample_rate", old.rate, MIN_RATE, MAX_RATE),
            bool(config.get("words", old.words)),
            min(_whole(config, "max_alternatives", old.alternatives, 0, 10_000), _MOST_ALTERNATIVES),
        )
        if config.get("phrase_list"):
            log.warning("%s: phrase_list is ignored. Build a bundle with those phrases as its grammar.", self._client)
        if new != old:
            self.finish()
        self._settings = new

    def _hear(self, audio: bytes) -> Answer:
        if self._stream is None:
            audio = self._without_wav_header(audio)
            bundle, rate = self._settings.bundle, self._settings.rate
            nbest = max(self._service.nbest, self._settings.alternatives)
            self._stream = bundle.recognizer.stream(rate, patience=self._service.patience, nbest=nbest)
            self._stream_began = self._clock
        self._clock += self.seconds(audio)
        self._keep(self._stream.feed(audio))
        if self._unsent:
            return self._final()
        if not self._service.is_behind:  # results come first
            self._partial = self._stream.partial()
        return {"partial": self._partial}

    def _without_wav_header(self, audio: bytes) -> bytes:
        """Several of Vosk's own clients send a file as it is."""
        if audio[:4] != b"RIFF" or audio[8:12] != b"WAVE":
            return audio
        file, remedy = io.BytesIO(audio), "Send mono 16-bit PCM, and any header whole in the first message."
        try:
            with wave.open(file) as header:
                layout, rate = (header.getnchannels(), header.getsampwidth()), header.getframerate()
        except (wave.Error, EOFError, RuntimeError) as error:
            raise Refusal(Code.bad_request, f"The WAV header cannot be read. {remedy}") from error
        if layout != (1, 2):
            raise Refusal(Code.bad_request, f"The WAV file has {layout[0]} channels of {8 * layout[1]} bits. {remedy}")
        self._configure({"sample_rate": rate})
        return file.read()

    def _keep(self, results: list[Result]) -> None:
        for result in results:
            self._service.publish(self._settings.bundle, result, self._client)
            self._unsent.append(_later(result, self._stream_began))

    def _final(self) -> Answer:
        result, settings = _as_one(self._unsent), self._settings
        self._unsent, self._partial = [], ""
        if not settings.alternatives:
            return self._sentence(result)
        rivals = result.alternatives if result.text else ()  # or a client would act on what was rejected
        return {"alternatives": [self._sentence(each) for each in (result, *rivals)[: settings.alternatives]]}

    def _sentence(self, result: Result) -> Answer:
        words = [{"conf": w.confidence, "start": w.start, "end": w.end, "word": w.word} for w in result.words]
        timed = {"result": words} if words and self._settings.words else {}
        meaning = {"intent": result.intent, "slots": result.slots, "confidence": result.confidence}
        return timed | {"text": result.text} | meaning


def _whole(config: dict[str, Any], key: str, default: int, least: int, most: int) -> int:
    """Vosk also takes floats, and numbers in quotes."""
    try:
        if least <= (value := float(config.get(key, default))) <= most:
            return round(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise Refusal(Code.bad_request, f"`{key}` cannot be {quoted(config[key])}. Give {least} to {most}.")


def _later(result: Result, seconds: float) -> Result:
    words = tuple(replace(w, start=round(w.start + seconds, 3), end=round(w.end + seconds, 3)) for w in result.words)
    return replace(result, words=words, alternatives=tuple(_later(other, seconds) for other in result.alternatives))


def _as_one(results: list[Result]) -> Result:
    """For a message in which several utterances ended. The meaning is the last urgent one's, or else the last one's."""
    heard = [result for result in results if result.text] or results[-1:] or [Result()]
    if len(heard) == 1:
        return heard[0]
    leading = max(reversed(heard), key=lambda result: result.urgent)
    text, words = " ".join(result.text for result in heard), tuple(word for result in heard for word in result.words)
    return replace(leading, text=text, words=words, alternatives=())
