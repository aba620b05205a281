# The `phones.variants` that `new` writes, by voice. Model-written.
# espeak is given one word at a time, and reads these one-letter words as the names of their letters.
cs:
  - {name: v, replace: v eː, by: v, after: "#", before: "#"}
  - {name: v unvoiced, replace: v eː, by: f, after: "#", before: "#"}
  - {name: s, replace: e s, by: s, after: "#", before: "#"}
  - {name: z, replace: z e t, by: z, after: "#", before: "#"}
  - {name: k, replace: k aː, by: k, after: "#", before: "#"}
pl:
  - {name: w, replace: v ɨ, by: v, after: "#", before: "#"}
  - {name: w unvoiced, replace: v ɨ, by: f, after: "#", before: "#"}
  - {name: z, replace: z ɨ, by: z, after: "#", before: "#"}
  - {name: z unvoiced, replace: z ɨ, by: s, after: "#", before: "#"}
  # A second way to hear the negator. Without it, espeak's own "nie anuluj" is taken for "anuluj".
  - {name: nie, replace: ɲʲ ɛ, by: j ɛ, after: "#", before: "#"}
pt:
  - {name: é, replace: ɛ ɐ ɡ u d ʊ, by: ɛ, after: "#", before: "#"}
  - {name: o, replace: ɔ, by: ʊ, after: "#", before: "#"}
  - {name: e, replace: ɛ, by: i, after: "#", before: "#"}
pt-br:
  - {name: é, replace: ɛ a ɡ u d ʊ, by: ɛ, after: "#", before: "#"}
  - {name: o, replace: ɔ, by: ʊ, after: "#", before: "#"}
  - {name: e, replace: ɛ, by: i, after: "#", before: "#"}
