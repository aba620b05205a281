"""The `inspect` command."""

import asr_factory
from asr_factory.cli import summaries
from asr_factory.cli.options import AsJson, BundlePath
from asr_factory.cli.terminal import show, show_json


def inspect(bundle: BundlePath, as_json: AsJson = False) -> None:
    """Verify a bundle and show its card.

    For a grammar, it then lists how each word will be heard, as in `ups: ʌ p s, or j uː p iː ɛ s`.
    """
    from asr_factory.bundle.bundle import checking

    card = asr_factory.inspect(bundle)
    with checking(bundle):
        show_json(card) if as_json else show(*summaries.card_lines(card))
