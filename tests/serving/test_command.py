import json
import os
import re
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest


@pytest.fixture
def webhook():
    received = []

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", received
        server.shutdown()


def test_the_command_serves_publishes_and_stops_without_losing_a_command(bundles, said, webhook, clients_of, tmp_path):
    url, received = webhook
    ports = ["--http", "127.0.0.1:0", "--wyoming", "tcp://127.0.0.1:0"]
    flags = [*ports, "--no-reject", "--patience", "5", "--webhook", url, "--outbox", tmp_path / "outbox"]
    line = [sys.executable, "-m", "asr_factory", "serve", *map(str, [*bundles, *flags])]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(line, env=os.environ | {"ASR_FACTORY_TOKEN": "s3cret"}, **pipes) as process:
        try:
            printed = "".join(process.stdout.readline() for _ in range(3))
            assert "Serving chair (fr-CA), en (en)." in printed, process.stderr.read()
            server = clients_of(*map(int, re.findall(r"127\.0\.0\.1:(\d+)", printed)))
            assert server.http.get("/v1/models").status_code == 401
            assert "This is live" in server.http.get("/").text
            idle = server.wyoming()
            assert idle.transcribe(said["left"].pcm)["text"] == "left"
            streaming = server.vosk("?token=s3cret")
            assert all("partial" in answer for answer in streaming.stream(said["stop"].then_quiet))
            process.terminate()
            assert streaming.receive()["code"] == idle.receive().data["code"] == "unavailable"
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == 0 and "Traceback" not in errors and "s3cret" not in errors
    assert [(event["intent"], event["bundle"], event["source"]) for event in received] == [
        ("Turn", "chair", "wyoming:127.0.0.1"),
        ("Halt", "chair", "vosk:127.0.0.1"),
    ]
    assert received[0]["alternatives"]
