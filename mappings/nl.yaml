# Folds phones into the Dutch inventory. Model-written.

# Allophones, and other spellings of native sounds.
native:
  ɵ: ʏ
  a: aː
  e: eː
  o: oː
  ø: øː
  iː: i
  yː: y
  uː: u
  ɪː: eː
  ɔː: oː
  ɛi: ɛɪ
  ɑu: ʌʊ
  ʌu: ʌʊ
  eʊ: eː ʋ
  yʊ: y ʋ
  w: ʋ
  ɾ: r
  ʀ: r
  ɦ: h
  χ: x
  tʲ: t j
  ɲ: n j
  ʃ: s j

# Sounds of loan words. Reports list these with their words.
foreign:
  ɛː: ɛ
  œː: ʏ
  ɜː: ʏ r
  æ: ɛ
  ʌ: ʏ
  ɒ: ɔ
  ɑː: aː
  eɪ: eː
  əʊ: oː
  aɪ: aː j
  aʊ: ʌʊ
  ɑ̃: ɑ n
  ɡ: k
  ʒ: z j
  tʃ: t s j
  dʒ: d z j
  θ: t
  ð: d
  ɹ: r
