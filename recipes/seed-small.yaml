# The seeds on whisper-small's encoder, for a box that can afford it. None ships: docs/seeds.md says how to train one.
extends: seed

encoder:
  name: openai/whisper-small
  checksum: 1d7734884874f1a1513ed9aa760a4f8e97aaa02fd6d93a3a85d27b2ae9ca596b
  taps: [6, 8, 10]
