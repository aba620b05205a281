# The seeds on whisper-small's encoder, for a box that can afford it. None ships: see docs/explanation/seeds.md.
extends: seed

encoder:
  name: openai/whisper-small
  checksum: 1d7734884874f1a1513ed9aa760a4f8e97aaa02fd6d93a3a85d27b2ae9ca596b
  taps: [6, 8, 10]
