"""The route by which a receiver says that someone has an alarm."""

import asyncio
from dataclasses import asdict

from aiohttp import web

from asr_factory.events.publisher import Publisher
from asr_factory.serving.refusal import Code, Refusal, quoted


async def acknowledge_alarm(publisher: Publisher, request: web.Request) -> web.Response:
    """Answers with the alarm as it now stands, so a retry is harmless. It takes no client's place, and no decoder."""
    alarm_id, by = request.match_info["id"], request.query.get("by") or f"http:{request.remote}"
    await asyncio.to_thread(publisher.acknowledge, alarm_id, by)
    alarm = await asyncio.to_thread(publisher.alarm)
    if alarm is None or alarm.id != alarm_id:
        raise Refusal(Code.not_found, f"{quoted(alarm_id)} is not the latest alarm. Give the `alarm` of its event.")
    return web.json_response(asdict(alarm))
