# Folds phones into the French inventory. Model-written.

# Allophones, and other spellings of native sounds.
native:
  aː: a
  ɑ: a
  ɛː: ɛ
  eː: e
  oː: o
  yː: y
  øː: ø
  ɥ: y
  ɲ: n j
  ʀ: ʁ
  r: ʁ

# Sounds of loan words. Reports list these with their words.
foreign:
  ɪ: i
  iː: i
  uː: u
  ʊ: u
  ɒ: ɔ
  ɔː: o
  ɑː: a
  ʌ: œ
  ɐ: a
  æ: a
  ɜː: œ ʁ
  eɪ: e
  əʊ: o
  aɪ: a j
  ɔɪ: ɔ j
  aʊ: a w
  iə: i a
  eə: ɛ ʁ
  ʊə: u ʁ
  əl: œ l
  ɹ: ʁ
  θ: s
  ð: z
  ŋ: n ɡ
  x: ʁ
  h: ""
  tʃ: t ʃ
  dʒ: d ʒ
