# Every key that format 2 added, none at its default.
extends: ../1/spec.yaml
grammar: [spellings.yaml, sheet.yaml, more.json]
grammar_as_ngram: false
dialogue: dialogue.yaml

text:
  numbers:
    prefixes: {no.: number}
    also:
      rulesets: [spellout-cardinal-verbose]
      locales: [en]
      beginnings: {one: ["a {unit}"]}
      digits: {0: oh}
      halves: ["{whole} and a half"]
      units: [hour, hours]
      times: {30: ["half past {hours}"], other: ["{minutes} past {hours}"]}
      day_parts: {p m: [12, 23]}
      named_hours: {12: [noon]}

rivals:
  negators: [never, do not]
  proclitics: ["no"]
  questions: [who]
  frequent: [a]
  numbers: [half]

corpora:
  - {path: ../1/clips.tsv, format: untranscribed}
