# Folds phones into the English inventory. Model-written.

# Allophones, and other spellings of native sounds.
native:
  i: iː
  u: uː
  ɑ: ɑː
  ɒ: ɑː
  ɔ: ɔː
  oː: ɔː
  ɐ: ə
  ᵻ: ɪ
  ɝ: ɜː
  əʊ: oʊ
  ɾ: t
  ʔ: t
  r: ɹ
  ɫ: l
  ʍ: w
  əl: ə l
  l̩: ə l
  m̩: ə m
  n̩: ə n
  iə: iː ə
  ɑːɹ: ɑː ɹ
  ɔːɹ: ɔː ɹ
  oːɹ: ɔː ɹ
  ɛɹ: ɛ ɹ
  ɪɹ: ɪ ɹ
  ʊɹ: ʊ ɹ
  aɪə: aɪ ə
  aɪɚ: aɪ ɚ

# Sounds of loan words. Reports list these with their words.
foreign:
  x: k
  ɬ: l
  e: eɪ
  o: oʊ
  a: ɑː
  ɑ̃: ɑː n
  ɔ̃: ɔː n
