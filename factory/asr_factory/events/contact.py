"""Notices for people, by phone or mail, through Apprise."""

import json
from datetime import datetime
from typing import Any

from asr_factory.errors import InputError, install_remedy
from asr_factory.events.event import Event
from asr_factory.events.receiver import Receiver, Refused, resolved
from asr_factory.files.cache import content_key


class Contact(Receiver):
    kind = "notify"
    longest_wait = 60.0  # services ban floods, and a URL with several addresses fails if one does
    advice = "Check the URL against Apprise's documentation, and that this box is online."

    def __init__(self, url: str, place: int, box: str) -> None:
        self.flag, url = resolved("--notify", url)
        try:
            from apprise import Apprise
        except ImportError:
            raise InputError("--notify", "needs Apprise", install_remedy("notify")) from None
        self._apprise, self._box = Apprise(), box
        if not (url.isprintable() and self._apprise.add(url.strip()) and len(servers := list(self._apprise))):
            remedy = "Give one such as ntfys://HOST/TOPIC or mailtos://USER:PASSWORD@HOST."
            raise InputError(self.flag, f"contact {place} is not a URL that Apprise can use", remedy)
        if any(getattr(server, "topics", None) == [] for server in servers if server.service_name == "ntfy"):
            cause = f"contact {place} names no topic, so no notice would arrive"
            raise InputError(self.flag, cause, "Give ntfys://TOPIC, or ntfys://HOST/TOPIC.")
        self.name = f"contact {place} ({servers[0].service_name})"
        self.key = content_key(self.kind, url.strip())

    def send(self, event: Event) -> None:
        self._notify(*_notice(json.loads(event.body)))

    def check(self) -> str:
        self._notify("info", f"Test from {self._box}", "This is only a test. Nobody needs help.")
        return "A test notice was sent. Ask the contact whether it came."

    def _notify(self, level: str, title: str, body: str) -> None:
        # Naming the format makes Apprise escape the text for services that take HTML.
        if not self._apprise.notify(body=body, title=title, notify_type=level, body_format="text"):
            raise Refused("the service did not take the notice")


def _notice(event: dict[str, Any]) -> tuple[str, str, str]:
    """Apprise's level, the title and the body. Each has its time, since it may come late."""
    box, when = event["box"], f"{datetime.fromisoformat(event['time']).astimezone():%Y-%m-%d %H:%M %Z}"
    match event["type"]:
        case "command" if event["urgent"]:
            link = f"\nAcknowledge: {event['ack_url']}" if "ack_url" in event else ""
            return "failure", f"Alarm at {box}", f'Heard at {when}: "{event["text"]}"{link}'
        case "command":
            return "success", f"Alarm at {box} cancelled", f'Heard at {when}: "{event["text"]}"'
        case "acknowledged":
            return "success", f"Alarm at {box} acknowledged", f"By {event['by'] or 'someone'}, at {when}."
        case "deaf":
            return "warning", f"{box} cannot hear", f"The microphone gives no sound, as of {when}. Is it unplugged?"
        case _:
            return "success", f"{box} hears again", f"The microphone gives sound, as of {when}."
