# A model that Julius can run on audio: cepstra less their mean over the clip, with deltas, in one pass.
extends: default
stages: [flat-start, monophones, drop-mismatched, triphones, pronunciations, tune, add-held-out, refine]
# The loudness is as good as none, and the window covers any clip that Julius takes.
features: {prior_frames: 0, loudness: 0.000001, behind: 10000, ahead: 10000}
word_positions: false
triphones: {iterations: 18, align_every: 4, size: 1}
