# Every key of format 1.
extends: default
stages: [flat-start, monophones, drop-mismatched, augment, triphones, lda, choose-size, sat, mmi, pronunciations, network,
         tune, add-held-out, refine]
held_out: 0.2
states_per_phone: 2
word_positions: false
features: {bands: 20, cepstra: 10, prior_frames: 20, loudness: 0.2, behind: 300, ahead: 100}
floor: {basis: global, scale: 0.3, smoothing: 1}
size: {states: 56, gaussians: 90, power: 0}
monophones: {iterations: 10, align_every: 1, method: baum-welch, size: 0.6}
triphones: {iterations: 4, align_every: 2, method: viterbi, size: 0.9}
lda: {iterations: 4, align_every: 2, method: viterbi, size: 1, context: 2, inputs: 10, dimension: 12, mllt_updates: 1}
augment: {copies: 1, speed: 0.05, tempo: 0.1, edges: 0.1, microphone: 0.1, noise: 0.1, reverberation: 0.1,
          narrow_band: 0.1, snr: [20, 30]}
network:
  epochs: 10
  width: 16
  depth: 2
  bottleneck: 8
  dropout: 0.01
  learning_rate: 0.03
  chunks: 4
  replicas: 1
  share: 0.3
  augment: {copies: 1, speed: 0.05, tempo: 0.1, edges: 0.1, microphone: 0.1, noise: 0.1, reverberation: 0.1,
            narrow_band: 0.1, snr: [20, 30]}
choose-size: {iterations: 1, align_every: 1, method: viterbi, size: 1}
sat: {iterations: 2, align_every: 2, method: viterbi, size: 1, directions: 3}
mmi: {iterations: 1, acoustic_scale: 0.2, boost: 0.05, smoothing: 50, inertia: 3}
refine: {iterations: 1, align_every: 1, method: viterbi, size: 1}
search: {lm_weight: 6, word_penalty: 0.5, beam: 16, word_beam: 9, max_active: 500}
ageing: {min_age: 60, phones: 1.1, pauses: 1.5}
