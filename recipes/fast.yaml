# The least time: a smaller model, and one pass of recognition with no adaptation to the speaker.
extends: default
stages: [flat-start, monophones, drop-mismatched, triphones, add-held-out, lda, pronunciations]
monophones: {iterations: 10}
triphones: {iterations: 5, align_every: 5, size: 0.4}
lda: {iterations: 8, align_every: 4, mllt_updates: 2, size: 0.7}
search: {beam: 12, word_beam: 6, max_active: 2000}
