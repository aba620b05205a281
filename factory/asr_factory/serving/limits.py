"""How much the clients may ask for."""

from dataclasses import dataclass

from asr_factory.serving.refusal import Code, Refusal

MAX_CLIENTS, MAX_SECONDS = 32, 60
_SAMPLES_PER_SECOND = 8 * 48_000  # over all channels; a small compressed file could otherwise fill the memory


@dataclass(frozen=True)
class Limits:
    clients: int = MAX_CLIENTS
    seconds: float = MAX_SECONDS  # of a clip; a stream is endless
    clip_bytes: int = 25 << 20
    message_bytes: int = 1 << 20  # on a WebSocket
    wait: float = 30.0  # seconds for a client to send a message or an upload, or to take an answer
    wait_when_full: float = 5.0  # after which a newcomer may take its place

    def check_bytes(self, count: int) -> None:
        if count > self.clip_bytes:
            raise Refusal(Code.too_large, f"The audio is larger than {self.clip_bytes} bytes.")

    def check_clip(self, seconds: float, rate: int, channels: int) -> None:
        if seconds > self.seconds:
            raise Refusal(Code.too_large, f"The audio is longer than {self.seconds:g} s, which --max-seconds sets.")
        if rate * channels > _SAMPLES_PER_SECOND:
            raise Refusal(Code.too_large, f"The audio has {channels} channels at {rate} Hz. Send one at 16000 Hz.")
