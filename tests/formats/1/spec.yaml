# Every key of format 1, none at its default. `lm` and `lm_text` exclude `grammar`, so they have files of their own.
language: en-US
name: English of format 1
voice: en-us
seed: mfcc
porting: knowledge
encoder: encoder-weights
recipe: recipe.yaml
lexicon: lexicon.txt
grammar: intents.yaml
lm_order: 2
grammar_as_ngram: true

text:
  case: keep
  non_speech: ["[]", "{}"]
  replace: {æ: ae}
  hyphens: keep
  elisions: ["o'"]
  clitics: ["'em"]
  abbreviations: {dr: doctor}
  titles: {Mr.: mister}
  symbols: {"&": and}
  numbers:
    locale: en
    cardinal: spellout-cardinal
    counting: spellout-numbering
    years: [1100, 1999]
    ordinals: {th: spellout-ordinal}
    refused_endings: [s]
    decimal_marks: {".": point}
    decimals: number
    thousands_marks: [","]
    minus: minus
    digits_from: 6
    units: {mg: [milligram, milligrams]}
    currencies: {"$": [dollar, dollars, cent, cents]}
    time:
      separators: [":", h]
      ruleset: spellout-cardinal
      hour: [hour, hours]
      full: "{hours} {hour} sharp"
      early: "{hours} oh {minutes}"
      other: "{hours} {minutes}"

phones:
  inventory: [aɪ, ɛ, ɑː, ɔː, iː, uː, ʌ, ə, oʊ, h, l, p, t, n, f, m, k, s, w, ɹ]
  scripts: [latin]
  lexicon: pronunciations.txt
  folding: folding.yaml
  porting: {ɑː: ɑ}
  alphabet: arpabet
  classes: {nasal: [m, n]}
  variants:
    - {name: t after a nasal, replace: t, by: n, after: nasal, before: "#", words: [want], endings: [nt]}
  max_variants: 2

corpora:
  - path: clips.tsv
    format: tsv
    table: train
    tiers: [words]
    use_features: true
    name: clips
    licence: none needed
    credit: synthesized by espeak-ng
    columns: {style: read}
    filters: {min_snr: null}

filters:
  min_age: 18
  max_age: 110
  gender: [female, male]
  style: read
  columns:
    room: {keep: [kitchen], drop: [hall]}
    floor: {min: 0, max: 3}
  keep_unknown: true
  min_up_votes: 1
  max_down_votes: 2
  min_vote_margin: 1
  min_seconds: 0.2
  max_seconds: 30
  min_snr: 5
  max_clipping: 0.1
  min_characters_per_second: 0.5
  max_characters_per_second: 30
  max_utterances_per_speaker: 100
  max_minutes_per_speaker: 10
  max_mismatch: 6
