"""Asking a running Home Assistant for the names that its Assist knows. Nothing in it is changed."""

import asyncio
from typing import Any
from urllib.parse import urlsplit

import aiohttp

from asr_factory.errors import InputError
from asr_factory.lm.home_assistant.home import Entity, Home, domain_of

_TIMEOUT = 60.0  # seconds, for the whole exchange
_MESSAGE_BYTES = 128 << 20  # the states of a large home come in one message
_ADDRESS = "Give the address that opens Home Assistant in a browser, as in http://homeassistant.local:8123."
_TOKEN = "Make a long-lived access token under Security in an administrator's profile, and put it in HASS_TOKEN."


def fetch_home(url: str, token: str | None) -> Home:
    origin = _origin(url)
    if not token or not token.strip():
        raise InputError(origin, "needs a token", _TOKEN)
    try:
        return asyncio.run(asyncio.wait_for(_fetch(origin, token.strip()), _TIMEOUT))
    except TimeoutError:
        raise InputError(origin, f"did not answer in {_TIMEOUT:g} s", _ADDRESS) from None
    except aiohttp.ClientConnectorError as error:
        raise InputError(origin, f"cannot be reached ({error.os_error})", _ADDRESS) from error
    except (aiohttp.ClientError, ValueError, TypeError, KeyError, AttributeError) as error:
        raise InputError(origin, "does not answer as Home Assistant does", _ADDRESS) from error


def _origin(url: str) -> str:
    """An address that is copied from a browser has a dashboard's path. Home Assistant is always at the root."""
    try:
        parts = urlsplit(url.strip())
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
    except ValueError:
        pass
    raise InputError("SOURCE", "is not an address that can be used", _ADDRESS)


class _Connection:
    def __init__(self, socket: aiohttp.ClientWebSocketResponse, origin: str) -> None:
        self._socket, self._origin, self._asked = socket, origin, 0

    async def log_in(self, token: str) -> None:
        if (await self._socket.receive_json())["type"] != "auth_required":
            raise ValueError("no greeting")
        await self._socket.send_json({"type": "auth", "access_token": token})
        if (await self._socket.receive_json())["type"] != "auth_ok":
            raise InputError(self._origin, "refuses the token", _TOKEN)

    async def ask(self, command: str, **arguments: Any) -> Any:
        self._asked += 1
        await self._socket.send_json({"id": self._asked, "type": command, **arguments})
        answer = await self._socket.receive_json()
        if not answer["success"]:
            code = str(answer["error"]["code"])[:60]
            remedy = _TOKEN if code == "unauthorized" else "Update Home Assistant, or give an export."
            raise InputError(self._origin, f"refuses {command} ({code!r})", remedy)
        return answer["result"]


async def _fetch(origin: str, token: str) -> Home:
    async with (
        aiohttp.ClientSession() as session,
        session.ws_connect(f"{origin}/api/websocket", max_msg_size=_MESSAGE_BYTES) as socket,
    ):
        connection = _Connection(socket, origin)
        await connection.log_in(token)
        exposed = (await connection.ask("homeassistant/expose_entity/list"))["exposed_entities"]
        names = {
            state["entity_id"]: _name_of(state)
            for state in await connection.ask("get_states")
            if exposed.get(state["entity_id"], {}).get("conversation")
        }
        entries = await connection.ask("config/entity_registry/get_entries", entity_ids=list(names))
        areas = await connection.ask("config/area_registry/list")
        floors = await connection.ask("config/floor_registry/list")
    return Home(_entities(names, entries), _places(areas), _places(floors))


def _name_of(state: dict[str, Any]) -> str:
    return str(state["attributes"].get("friendly_name") or state["entity_id"].partition(".")[2].replace("_", " "))


def _entities(names: dict[str, str], entries: dict[str, Any]) -> tuple[Entity, ...]:
    """A null alias stands for the entity's own name, which a user can remove. Older versions always add that name."""
    aliases = {entity_id: entry["aliases"] for entity_id, entry in entries.items() if entry}
    implied = [] if any(None in listed for listed in aliases.values()) else [None]
    return tuple(
        Entity(name if alias is None else str(alias), domain_of(entity_id))
        for entity_id, name in names.items()
        for alias in (*implied, *aliases.get(entity_id, [None]))
    )


def _places(entries: list[dict[str, Any]]) -> tuple[str, ...]:
    return tuple(str(name) for entry in entries for name in (entry["name"], *entry.get("aliases", ())))
