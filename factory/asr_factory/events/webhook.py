"""Events as JSON over HTTP. Any 2xx status acknowledges one."""

from asr_factory.events.event import Event
from asr_factory.events.posting import HttpReceiver


class Webhook(HttpReceiver):
    kind = "webhook"

    def send(self, event: Event) -> None:
        self.post(event.body.encode(), {"Content-Type": "application/json", "Idempotency-Key": event.id})
