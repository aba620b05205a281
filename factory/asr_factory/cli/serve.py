"""The `serve` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from asr_factory.cli.event_options import (
    AckWithin,
    Box,
    Expire,
    Heartbeat,
    HomeAssistant,
    Mqtt,
    Notify,
    Outbox,
    Soap,
    Webhook,
    delivery_options,
)
from asr_factory.cli.options import NoReject, Threshold
from asr_factory.cli.terminal import show
from asr_factory.serving.addresses import WYOMING, Address, addresses
from asr_factory.serving.limits import MAX_CLIENTS, MAX_SECONDS, Limits

HTTP_HELP = "Serve Vosk's WebSocket, OpenAI's routes and a page here. Default: 127.0.0.1:2700."
WYOMING_HELP = "Serve Home Assistant and other Wyoming clients here. Default: tcp://127.0.0.1:10300."
HTTPS_HELP = (
    "Encrypt the HTTP port, open it to the home network with a token, and print a QR code, so that a tablet or a phone "
    "may use its microphone. Without a token of yours, a new one is put in the printed address. "
    "Wyoming is then served only with --wyoming. Needs the extra `https`."
)


def serve(
    bundles: Annotated[list[Path], Argument(metavar="BUNDLE...", help="The first is the default.")],
    http: Annotated[str | None, Option(metavar="HOST:PORT", help=HTTP_HELP)] = None,
    wyoming: Annotated[str | None, Option(metavar="tcp://HOST:PORT", help=WYOMING_HELP)] = None,
    token: Annotated[
        str | None,
        Option(
            "--token",
            metavar="TOKEN",
            envvar="ASR_FACTORY_TOKEN",
            show_envvar=True,
            help="What HTTP clients must give. It does not cover Wyoming. Other users can see it on a command line.",
        ),
    ] = None,
    max_clients: Annotated[int, Option(metavar="N", min=1, help="How many are served at once.")] = MAX_CLIENTS,
    max_seconds: Annotated[
        int, Option(metavar="N", min=1, help="The longest clip. A stream has no limit.")
    ] = MAX_SECONDS,
    patience: Annotated[
        float | None, Option(metavar="SECONDS", help="The quiet that ends a command in a stream; by default 0.7.")
    ] = None,
    threshold: Threshold = None,
    no_reject: NoReject = False,
    mqtt: Mqtt = None,
    webhook: Webhook = None,
    soap: Soap = None,
    outbox: Outbox = None,
    https: Annotated[bool, Option("--https", help=HTTPS_HELP)] = False,
    announce: Annotated[
        bool, Option("--announce", help="Announce the Wyoming port by zeroconf, so that Home Assistant finds it.")
    ] = False,
    notify: Notify = None,
    home_assistant: HomeAssistant = False,
    box: Box = None,
    ack_within: AckWithin = None,
    expire: Expire = None,
    heartbeat: Heartbeat = None,
) -> None:
    """Recognize speech for other programs. By default, HTTP and Wyoming are both served on loopback.

    With only one of --http and --wyoming, only that port is opened. A port alone means loopback, and port 0 takes any
    free one. Ctrl-C or SIGTERM ends the open streams, publishes what they held, and exits with 0.

    A client chooses a bundle by its name, which is the file's without the extension, or by its language. A name wins
    over a language, and a language code also serves as a name. fr-BE takes a bundle of fr-BE, or else the first of any
    fr. An unknown choice is an error that lists what there is.

    The page at / is in English. It lists up to twelve of a bundle's commands, takes the microphone or a file, and shows
    the words, their meaning and the confidence. With a receiver or a contact, each command is also an event, even one
    that is spoken to the page.
    """
    import asyncio

    from asr_factory.events.publishing import publishing
    from asr_factory.serving.access import check_token
    from asr_factory.serving.announcing import check_announceable
    from asr_factory.serving.catalogue import open_catalogue
    from asr_factory.serving.server import run
    from asr_factory.serving.service import Service
    from asr_factory.web.https import prepare_https
    from asr_factory.web.server import new_token, origin

    wanted = addresses(http, wyoming, https)
    check_token(token)
    if announce:
        check_announceable(wanted)
    delivery = delivery_options(notify, home_assistant, box, ack_within, expire, heartbeat)
    secure, fragment = prepare_https(wanted[0].host, "--http") if https else None, ""
    if secure:
        wanted[0] = wanted[0]._replace(host=secure.host)
        if token is None:  # one that the user chose is never printed
            token = new_token()
            fragment = f"#token={token}"

    def ready(bound: list[Address]) -> None:
        for address in bound:
            show(f"{'Wyoming' if address.scheme == WYOMING.scheme else address.scheme.upper()} on {address}")
        if secure:
            page = f"{origin(secure.host, bound[0].port, secure)}/{fragment}"
            show(f"Open {page} in a browser.", *secure.invitation(page))
        show(f"Serving {catalogue}. Ctrl-C stops.")

    # Events come first: those that wait must go out even if a bundle or a port fails.
    with publishing(mqtt, webhook, soap, outbox, delivery) as publisher:
        catalogue = open_catalogue(bundles, 0 if no_reject else threshold)
        service = Service(catalogue, Limits(max_clients, max_seconds), publisher, patience)
        asyncio.run(run(service, wanted, token, ready, secure.context if secure else None, announce))
