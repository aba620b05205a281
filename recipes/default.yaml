# For most uses. docs/reference/keys.md explains each stage and option.
stages: [flat-start, monophones, drop-mismatched, triphones, lda, sat, pronunciations, tune, add-held-out, refine]
monophones: {iterations: 14, align_every: 1, size: 0.12}
triphones: {iterations: 8, align_every: 4, size: 0.6}
lda: {iterations: 14, align_every: 5}
sat: {iterations: 6, align_every: 3}
refine: {iterations: 2, align_every: 2}
