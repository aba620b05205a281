import re

import openai
import pytest
from websockets.exceptions import InvalidStatus

from asr_factory.events.publisher import Publisher

OTHER = "http://other.example"  # only ever a header's value


def test_the_token_guards_all_that_recognizes_or_names_a_bundle(start, said):
    server, file = start(token="s3cret"), ("a.wav", said["yes"].file())
    for wrong in ("s3cre", "S3CRET"):
        with pytest.raises(openai.AuthenticationError):
            server.openai(wrong).audio.transcriptions.create(file=file, model="chair")
    for query in ("", "?token=", "?token=%C3%A9"):
        assert server.http.get(f"/v1/models{query}").status_code == 401
        with pytest.raises(InvalidStatus, match="401"):
            server.vosk(query)
    with pytest.raises(InvalidStatus, match="401"):
        server.vosk("any/path")
    for route in ("/", "/health", "/static/try.js"):
        answer = server.http.get(route)
        assert answer.status_code == 200 and "chair" not in answer.text and "s3cret" not in answer.text
    assert not server.events

    assert server.openai("s3cret").audio.transcriptions.create(file=file, model="chair").text == "yes"
    assert server.vosk("?token=s3cret", origin=OTHER).texts(said["yes"].pcm) == ["yes"]
    assert server.vosk(additional_headers={"Authorization": "bearer s3cret"}).texts(said["yes"].pcm) == ["yes"]


def test_without_a_token_no_other_sites_page_can_give_commands(server, said):
    def post(**headers):
        return server.http.post("/v1/audio/transcriptions", files={"file": said["yes"].file()}, headers=headers)

    assert post(Origin=OTHER).status_code == post(Origin="null").status_code == 403
    assert post(Origin=OTHER, Host="other.example").status_code == 403
    assert server.http.get("/v1/models", headers={"Host": "other.example"}).status_code == 403
    for path in ("", "any/path", "health"):
        with pytest.raises(InvalidStatus, match="403"):
            server.vosk(path, origin=OTHER)
    assert not server.events
    assert post(Origin=server.url).status_code == post(Host="a-name.example").status_code == 200


def test_an_unknown_route_lists_the_known_ones(server):
    answer = server.http.post("/audio/transcriptions")
    assert answer.status_code == 404 and "/v1/audio/transcriptions" in answer.json()["error"]["message"]


@pytest.mark.parametrize(("token", "warned"), [(None, ["http", "tcp"]), ("s3cret", ["tcp"])])
def test_off_loopback_any_name_is_served_and_each_open_port_is_warned_of(start, monkeypatch, caplog, token, warned):
    for module in ("access", "server"):
        monkeypatch.setattr(f"asr_factory.serving.{module}.is_loopback", lambda _: False)
    server = start(token=token)
    assert re.findall(r"Whoever can reach (\w+)://", caplog.text) == warned
    assert server.http.get("/v1/models?token=s3cret", headers={"Host": "a-name.example"}).status_code == 200
    assert server.http.get("/v1/models", headers={"Origin": OTHER}).status_code == (401 if token else 403)


def test_a_token_on_loopback_is_said_not_to_cover_wyoming(start, caplog):
    start()
    assert "Wyoming" not in caplog.text
    start(token="s3cret")
    assert "The token does not cover Wyoming" in caplog.text


def test_only_a_token_lets_another_sites_page_read_openais_routes(start, said):
    asking = {
        "Origin": OTHER,
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "x-stainless-os",
    }
    route, allowed = "/v1/audio/transcriptions", "Access-Control-Allow-Origin"
    refused = start().http.options(route, headers=asking)
    assert refused.status_code == 403 and allowed not in refused.headers

    http = start(token="s3cret").http
    preflight = http.options(route, headers=asking)
    assert (preflight.status_code, preflight.headers[allowed]) == (204, "*")
    assert preflight.headers["Access-Control-Allow-Headers"] == "Authorization, *"
    for token, status in (("s3cret", 200), ("wrong", 401)):
        headers = {"Origin": OTHER, "Authorization": f"Bearer {token}"}
        answer = http.post(route, files={"file": said["yes"].file()}, headers=headers)
        assert (answer.status_code, answer.headers[allowed]) == (status, "*")
    assert allowed not in http.get("/health", headers={"Origin": OTHER}).headers


def test_an_alarm_is_acknowledged_once_and_only_with_the_token(start, said):
    server = start(token="s3cret")
    publisher = server.service.publisher = Publisher()
    server.wyoming().transcribe(said["stop"].pcm)
    route = f"/alarms/{publisher.alarm().id}"
    assert server.http.post(route).status_code == 401
    assert server.http.get(f"{route}?token=s3cret").status_code == 405
    assert server.http.post("/alarms/other?token=s3cret").status_code == 404
    assert publisher.alarm().state == "raised"
    for by in ("Zoë", "another"):
        alarm = server.http.post(route, params={"token": "s3cret", "by": by}).json()
        assert (alarm["state"], alarm["by"]) == ("acknowledged", "Zoë")
