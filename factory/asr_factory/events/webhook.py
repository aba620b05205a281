"""Events as JSON over HTTP. Any 2xx status acknowledges one."""

from asr_factory.events.event import Event
from asr_factory.events.posting import HttpReceiver


class Webhook(HttpReceiver):
    kind = "webhook"
    home_assistant_advice = (
        "Home Assistant answers 200 even to an unknown webhook id, so an alarm can be lost unnoticed. "
        "Use --home-assistant or --ack-within, which repeat it until someone acknowledges it."
    )

    @property
    def is_home_assistant(self) -> bool:
        return "/api/webhook/" in self.path

    def check(self) -> str:
        unknown = super().check()
        return self.home_assistant_advice if self.is_home_assistant else unknown

    def send(self, event: Event) -> None:
        self.post(event.body.encode(), {"Content-Type": "application/json", "Idempotency-Key": event.id})
