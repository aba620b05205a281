# The seeds that ship in the wheel. `make seed SPEECH=FOLDER` trains them; seeding/recipe.py explains the options.
licence: GPL-3.0-or-later

# The Dutch of Fish Fillets NG is left out, since it may be under GPL-2 only: docs/reference/licences.md.
sets:
  - name: an4
    path: an4/train.tsv
    languages: [en]
    minutes: 12
    credit: AN4, Carnegie Mellon University
    licence: CMU's BSD-style licence
  - name: librispeech
    path: libri/train.tsv
    languages: [en]
    minutes: 50
    credit: LibriSpeech dev-clean, Panayotov et al., from LibriVox
    licence: CC BY 4.0
  - name: french
    path: french/all.tsv
    languages: [fr]
    minutes: 26
    credit: Asterisk, June Wallack; Tux Paint; GCompris, Zohra Coudoin
    licence: CC BY-SA 3.0; GPL-2.0-or-later; GPL-3
  - name: spanish
    path: spanish/all.tsv
    languages: [es]
    minutes: 16
    credit: Asterisk, Allison Smith; Tux Paint; GCompris, Smart4Kids
    licence: CC BY-SA 3.0; GPL-2.0-or-later; CC BY-SA
  - name: common-voice
    path: common-voice/{}
    languages: [de, pt, sv-SE, fi, et, eu, cy, eo, ia, id, lt, lv, sl, mt, ka, hi]
    credit: Mozilla Common Voice 6.1 and its volunteers
    licence: CC0
voices: {pt: pt-br, sv-SE: sv}
test_sets: [common-voice/en, common-voice/fr, common-voice/nl, common-voice/es, common-voice/it, common-voice/cs]
noises: {name: noise, path: noise/all.tsv, id_prefix: "1-", credit: "ESC-10, Piczak", licence: CC BY 3.0}

# Whisper was not trained on these two languages.
held_out: {languages: [eo, ia], speakers: 0.06}

augment: {speed: 0.14, tempo: 0.4, edges: 0.2, noise: 0.6, snr: [5, 30], reverberation: 0.35, microphone: 0.5,
          narrow_band: 0.08}
word_augment: {speed: 0.14, tempo: 0.5, edges: 0.85, noise: 0.5, snr: [5, 30], reverberation: 0.3, microphone: 0.5,
               narrow_band: 0.1}

pause_after: 0.35

# An MFCC model from a flat start. It gives both seeds their first alignment.
aligner:
  stages: [flat-start, monophones, drop-mismatched, triphones, lda, sat]
  size: {states: 600, gaussians: 5000}
  monophones: {iterations: 12, align_every: 1, size: 0.12}
  triphones: {iterations: 7, align_every: 4, size: 0.5}
  lda: {iterations: 10, align_every: 5}
  sat: {iterations: 4, align_every: 4}

mfcc:
  draws: 4
  word_draws: 2
  size: {states: 550, gaussians: 4000}
  lda: {iterations: 10, align_every: 5}
  sat: {iterations: 3, align_every: 3}
  network: {epochs: 40, width: 256, chunks: 16, share: 0.8}
  search: {lm_weight: 10, word_penalty: -1}

encoder:
  name: openai/whisper-base
  checksum: 07cadb9f25677c8d50df603e66a98fbd842cce45047139baeb16e6219a1e807b
  taps: [3, 4, 5]
  draws: 2
  word_draws: 1
  states_per_phone: 2
  features: {prior_frames: 1000000000}
  size: {states: 450, gaussians: 3000}
  lda: {iterations: 7, align_every: 3, context: 1, dimension: 48, mllt_updates: 2, size: 0.8}
  network: {epochs: 6, width: 384, depth: 2, bottleneck: 64, dropout: 0.15, chunks: 32}
  refine: {iterations: 8, align_every: 4}
  search: {lm_weight: 20, word_penalty: -1.5, beam: 14, word_beam: 8}

tuning:
  sets:
    - name: common-voice-13
      path: ../home/voices/all.tsv
      languages: [en]
      minutes: 50
      credit: Mozilla Common Voice 13 and its volunteers
      licence: CC0
  untranscribed:
    - name: common-voice-world
      path: ../home/voices/world.tsv
      credit: Mozilla Common Voice 6.1 and its volunteers
      licence: CC0
  search: {lm_weight: 22, word_penalty: -0.5, beam: 14, word_beam: 8}
