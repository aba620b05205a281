import pytest

from asr_factory.errors import InputError
from asr_factory.serving.access import check_token
from asr_factory.serving.addresses import addresses
from asr_factory.serving.catalogue import Catalogue, Served, open_catalogue
from asr_factory.serving.refusal import Refusal

NAMES = {"hall": "fr-CA", "en-kitchen": "en", "salon": "fr", "nl": "nl-BE", "zaal": "nl"}
CATALOGUE = Catalogue([Served(name, language, 0, None) for name, language in NAMES.items()])


@pytest.mark.parametrize(
    ("name", "language", "chosen"),
    [
        (None, None, "hall"),
        ("", "", "hall"),
        ("salon", "en", "salon"),
        (None, "fr", "salon"),
        (None, "FR_ca", "hall"),
        (None, "fr-BE", "hall"),
        (None, "en-Latn-GB", "en-kitchen"),
        ("en", None, "en-kitchen"),
        ("en-US", None, "en-kitchen"),
        ("nl", None, "nl"),
        (None, "nl", "zaal"),
    ],
)
def test_a_bundle_is_chosen_by_name_then_by_language(name, language, chosen):
    assert CATALOGUE.choose(name, language).name == chosen


@pytest.mark.parametrize(("name", "language"), [("en-kitchn", "en"), (None, "de"), (None, "hall"), (["hall"], None)])
def test_no_other_bundle_stands_in_for_an_unknown_one(name, language):
    with pytest.raises(Refusal, match=r"There are: hall \(fr-CA\), "):
        CATALOGUE.choose(name, language)


def test_two_bundles_cannot_share_a_name(tmp_path):
    with pytest.raises(InputError, match="same name"):
        open_catalogue([tmp_path / "a" / "en.bundle", tmp_path / "b" / "en.bundle"])


@pytest.mark.parametrize(
    ("http", "wyoming", "expected"),
    [
        (None, None, "http://127.0.0.1:2700 tcp://127.0.0.1:10300"),
        ("8000", None, "http://127.0.0.1:8000"),
        (":8000", "tcp://:0", "http://127.0.0.1:8000 tcp://127.0.0.1:0"),
        ("http://localhost:80/", "[::1]:5", "http://localhost:80 tcp://[::1]:5"),
        (None, "tcp://0.0.0.0:10300", "tcp://0.0.0.0:10300"),
    ],
)
def test_an_address_is_on_loopback_unless_it_says_otherwise(http, wyoming, expected):
    assert " ".join(map(str, addresses(http, wyoming))) == expected


def test_https_leaves_the_host_open_unless_one_is_given():
    assert addresses(None, None, https=True) == [("https", "", 2700)]
    assert addresses("https://a:1", "2", https=True) == [("https", "a", 1), ("tcp", "127.0.0.1", 2)]


@pytest.mark.parametrize("text", ["", "localhost", "::1:80", "a:65536", "a:-1", "https://a:1", "unix://a", "a:1/b"])
def test_a_bad_address_names_its_flag(text):
    with pytest.raises(InputError, match=r"^--http: "):
        addresses(text, None)
    with pytest.raises(InputError, match=r"^--wyoming: .* tcp://"):
        addresses(None, text)


@pytest.mark.parametrize("token", ["", "two words", "clé", "a\n"])
def test_a_token_that_no_client_could_send_is_refused(token):
    with pytest.raises(InputError, match="--token"):
        check_token(token)
