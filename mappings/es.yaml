# Folds phones into the Spanish inventory. Model-written.

# Allophones, and other spellings of native sounds.
native:
  β: b
  ð: d
  ɣ: ɡ
  ɛ: e
  ɔ: o
  ŋ: n
  ɱ: m
  z: s
  ʎ: ʝ
  pː: p
  aɪ: a j
  eɪ: e j
  oɪ: o j
  aʊ: a w
  eʊ: e w

# Sounds of loan words. Reports list these with their words.
foreign:
  ʃ: tʃ
  dʒ: ʝ
  ʒ: ʝ
  ts: t s
  v: b
  h: x
  ɹ: ɾ
  ə: e
  ɪ: i
  ʊ: u
