import io

import numpy as np
import openai
import pytest
import soundfile
from openai.types import Model
from openai.types.audio import TranscriptionVerbose

from asr_factory.runtime.result import Result, Word
from asr_factory.serving.openai_formats import FORMATS, Transcription

ROUTE = "/v1/audio/transcriptions"


@pytest.mark.parametrize("format", ["WAV", "FLAC", "OGG", "MP3"])
def test_a_file_gives_what_recognize_gives(server, said, catalogue, tmp_path, format):
    (tmp_path / "clip").write_bytes(said["left"].file(format))
    expected = catalogue.choose().recognizer.recognize(tmp_path / "clip")
    answer = server.transcribe(said["left"].file(format), prompt="ignored", temperature=0.2)
    rounded = {"confidence": pytest.approx(expected.confidence, abs=1.5e-4)}  # to four digits
    assert answer.to_dict() == {key: getattr(expected, key) for key in ("text", "intent", "slots")} | rounded
    assert [(result.text, origin["source"]) for result, origin in server.events] == [("left", "openai:127.0.0.1")]


def test_every_response_format_is_read_by_the_client(server, said):
    audio, seconds = said["stop"].file(), len(said["stop"].samples) / 16000
    verbose = server.transcribe(audio, response_format="verbose_json", timestamp_granularities=["word", "segment"])
    verbose = TranscriptionVerbose.model_validate(verbose.to_dict())
    ((word,), (segment,)) = verbose.words, verbose.segments
    assert (verbose.text, word.word, segment.text, verbose.duration) == ("stop", "stop", "stop", seconds)
    assert 0 <= word.start == segment.start < word.end == segment.end <= seconds
    assert server.transcribe(audio, response_format="verbose_json").words is None
    assert server.transcribe(audio, response_format="text") == "stop\n"
    assert server.transcribe(audio, response_format="srt").startswith("1\n00:00:00,")
    assert server.transcribe(audio, response_format="vtt").startswith("WEBVTT\n\n00:00:00.")
    delta, done = server.transcribe(audio, stream=True)
    assert (delta.delta, done.type, done.text) == ("stop", "transcript.text.done", "stop")


def test_subtitles_keep_text_as_text_and_have_no_cue_for_nothing():
    heard = Transcription(Result("<b>&", words=(Word("<b>&", 59.9996, 3723.25, 0),)), "en", 4000, [])
    assert FORMATS["srt"](heard).text == "1\n00:01:00,000 --> 01:02:03,250\n<b>&\n\n"
    assert FORMATS["vtt"](heard).text == "WEBVTT\n\n00:01:00.000 --> 01:02:03.250\n&lt;b&gt;&amp;\n\n"
    nothing = heard._replace(result=Result())
    assert [FORMATS[name](nothing).text for name in ("srt", "vtt", "text")] == ["", "WEBVTT\n\n", "\n"]
    assert '"segments": []' in FORMATS["verbose_json"](nothing).text


def test_models_are_the_bundles_and_a_stock_name_goes_by_language(server, said):
    assert [Model.model_validate(model.to_dict()).id for model in server.openai().models.list()] == ["chair", "en"]
    audio = said["yes"].file()
    server.transcribe(audio, "whisper-1")
    server.transcribe(audio, "whisper-1", language="en")
    server.transcribe(audio, "gpt-transcribe", languages=["de", "en", "fr"])
    server.transcribe(audio, "chair", language="en")
    assert [origin["bundle"] for _, origin in server.events] == ["chair", "en", "en", "chair"]
    for choice in ({"model": "chiar"}, {"model": "whisper-1", "language": "de"}):
        with pytest.raises(openai.NotFoundError, match=r"chair \(fr-CA\), en \(en\)"):
            server.transcribe(audio, **choice)


def test_bad_audio_is_explained_without_the_servers_paths(server, said):
    whole = said["yes"].file()
    for audio, cause in (
        (b"", "is empty"),
        (b"\x1aE\xdf\xa3" + bytes(99), "truncated or damaged"),
        (whole[:9000], "truncated"),
    ):
        with pytest.raises(openai.BadRequestError, match=cause) as refused:
            server.transcribe(audio)
        assert "upload" not in refused.value.message and refused.value.code == "bad_request"
    with pytest.raises(openai.BadRequestError, match="verbose_json"):
        server.transcribe(whole, response_format="diarized_json")


def test_a_bad_form_is_refused(server, said):
    form, file = {"Content-Type": "multipart/form-data; boundary=b"}, ("file", ("a.wav", said["yes"].file()))
    requests = [
        {"json": {"file": "a.wav"}},
        {"files": {"other": b"1"}},
        {"files": [file, file]},
        {"content": b"x", "headers": {"Content-Type": "multipart/form-data"}},
        {"content": b"no boundary", "headers": form},
        {"content": b"--b\r\nno header\r\n\r\n", "headers": form},
        {"content": b'--b\r\nContent-Disposition: form-data; name="file"\r\n\r\ncut', "headers": form},
        {"content": b'--b\r\nContent-Disposition: form-data; name="model"\r\n\r\ncut', "headers": form},
    ]
    assert [server.http.post(ROUTE, **request).status_code for request in requests] == [400] * len(requests)
    for data in ({"prompt": "x" * 70_000}, {"keywords[]": ["x"] * 300}):
        assert server.http.post(ROUTE, files=[file], data=data).status_code == 413


def test_size_and_length_are_limited_before_anything_is_decoded(start):
    server = start(seconds=2, clip_bytes=100_000)

    def status(shape, rate, format):
        soundfile.write(file := io.BytesIO(), np.zeros(shape), rate, format=format)
        return server.http.post(ROUTE, files={"file": file.getvalue()}).status_code

    assert status(32000, 16000, "FLAC") == 200
    assert status(32001, 16000, "FLAC") == status((96000, 8), 96000, "FLAC") == 413
    assert status(60_000, 48000, "WAV") == status((96000, 4), 48000, "WAV") == 413
    unmeasured = iter([b'--b\r\nContent-Disposition: form-data; name="file"\r\n\r\n', bytes(500_000), b"\r\n--b--\r\n"])
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    assert server.http.post(ROUTE, content=unmeasured, headers=headers).status_code == 413


def test_a_browsers_webm_is_read_within_the_limit_of_length(start, said):
    av, file = pytest.importorskip("av"), io.BytesIO()
    with av.open(file, "w", format="webm") as container:
        track = container.add_stream("libopus", rate=16000, layout="mono")
        frame = av.AudioFrame.from_ndarray(said["yes"].samples[None], format="s16", layout="mono")
        frame.sample_rate = 16000
        container.mux([*track.encode(frame), *track.encode(None)])
    assert start().transcribe(file.getvalue()).text == "yes"
    with pytest.raises(openai.APIStatusError, match="longer than"):
        start(seconds=0.1).transcribe(file.getvalue())
