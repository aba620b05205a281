"""Builds an English bundle for the home-care intents, and recognizes a few commands with it."""

import subprocess
import sys
from pathlib import Path

from synthetic_speech import speak, write_corpus

# Model-written.
SENTENCES = [
    "please help me",
    "I have fallen and I cannot get up",
    "turn off the light in the bedroom",
    "switch on the kitchen light",
    "call my son",
    "phone my daughter please",
    "I have taken my medicine",
    "my chest hurts",
    "yes that is right",
    "no thank you",
    "cancel the alarm",
    "I need a doctor now",
    "the young judge showed five boys a huge wooden toy",
    "we usually measure each thing with care",
]
COMMANDS = ["help me", "I have fallen", "call my daughter", "turn on the light in the kitchen"]


def asr_factory(*arguments):
    print("$ asr-factory", *arguments, flush=True)
    subprocess.run([sys.executable, "-m", "asr_factory", *map(str, arguments)], check=True)


def main(folder):
    print("All speech in this demo is SYNTHETIC (espeak). It shows the commands, not the accuracy on people.")
    corpus, bundle = write_corpus(folder / "corpus", SENTENCES, "en-us"), folder / "en.bundle"
    asr_factory("build", "en", "--seed", "none", "--corpus", corpus, "-o", bundle)
    clips = [speak(folder / f"{text.replace(' ', '-')}.wav", text, "en-us") for text in COMMANDS]
    asr_factory("recognize", bundle, *clips)
    asr_factory("recognize", bundle, clips[-1], "--json")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
