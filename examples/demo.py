"""Builds bundles from the seed, with no corpus, and recognizes a few commands with them."""

import subprocess
import sys
from pathlib import Path

from synthetic_speech import speak

# Model-written.
ENGLISH = ["I have fallen and I cannot get up", "call my daughter", "turn on the light in the kitchen"]
NO_COMMAND = "the weather was lovely last summer"
ITALIAN = ["chiama un medico", "accendi la luce", "spegni la luce", "ho bisogno di aiuto"]


def asr_factory(*arguments, check=True):
    print("$ asr-factory", *arguments, flush=True)
    return subprocess.run([sys.executable, "-m", "asr_factory", *map(str, arguments)], check=check).returncode


def spoken(folder, texts, voice):
    return [speak(folder / f"{text.replace(' ', '-')}.wav", text, voice) for text in texts]


def main(folder):
    print("All speech in this demo is SYNTHETIC (espeak). It shows the commands, not the accuracy on people.")
    folder.mkdir(parents=True, exist_ok=True)
    bundle, seed = folder / "en.bundle", []
    if asr_factory("build", "en", "-o", bundle, check=False):
        print("The encoder could not be had, so the demo takes the less accurate seed that needs no download.")
        seed = ["--seed", "mfcc"]
        asr_factory("build", "en", *seed, "-o", bundle)
    clips = spoken(folder, [*ENGLISH, NO_COMMAND], "en-us")
    asr_factory("recognize", bundle, *clips)
    asr_factory("recognize", bundle, clips[2], "--json")

    print("A language that does not ship:")
    spec, phrases, bundle = folder / "it.yaml", folder / "comandi.txt", folder / "it.bundle"
    phrases.write_text("\n".join(ITALIAN) + "\n", encoding="utf-8")
    asr_factory("new", "it", "-o", spec)
    asr_factory("build", spec, *seed, "--grammar", phrases, "-o", bundle)
    asr_factory("recognize", bundle, *spoken(folder, ITALIAN[:2], "it"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
