# The fewest errors: a small network, trained on perturbed copies of the corpus, scores each state beside the Gaussians.
extends: default
stages: [flat-start, monophones, drop-mismatched, triphones, lda, sat, pronunciations, network, tune, add-held-out, refine]
