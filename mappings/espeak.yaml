# Takes the names that espeak-ng 1.52 prints for its phonemes to IPA. Model-written.

# In any voice, in this order, inside a name. espeak prints its ASCII name for a phoneme that has no IPA one.
respell:
  "s.": ʂ
  "r.": ɽ
  tʂ: ʈʂ
  'u"': ʉ
  "^": ʲ
  "`": ʼ
  "#": "\u0325"
  A: ɑ
  K: ɬ
  N: ŋ
  S: ʃ
  X: χ
  Z: ʒ
  Φ: ɸ
  ε: ɛ
  ʦ: ts
  ʣ: dz
  ʧ: tʃ
  ʤ: dʒ
  nɡ: " ŋ"
  ʰχ: " h"
  ph: pʰ
  th: tʰ
  kh: kʰ
  sh: sʰ
  ʂh: ʂʰ
  ɕh: ɕʰ

# Marks that espeak prints as whole phonemes.
alone: {ʲ: j, ⁿ: n, ᵐ: m, ᵑ: ŋ, ʰ: h, ʷ: w}

# Characters on which a voice crashes the process. Text that holds one is never passed on.
fatal: {kl: åÅ0123456789}

# Whole names, as printed but without stress or tone, that a voice uses for another sound than IPA does.
# `pt` holds for `pt-br` too.
voices:
  ar: {s̪: sˤ, s̪-: sˤ, t̪: tˤ, a.: ɑ, a.ː: ɑː}
  as: &indic {c: tʃ, cʰ: tʃʰ, cː: tʃː, cʰcʰ: tʃʰː, ɟ: dʒ, ɟʰ: dʒʰ, ɟː: dʒː}
  bn: *indic
  bpy: *indic
  gu: *indic
  hi: *indic
  kn: *indic
  kok: *indic
  mr: *indic
  ne: *indic
  or: *indic
  pa: *indic
  sd: *indic
  si: *indic
  te: *indic
  ur: *indic
  ml: {c: tʃ, cʰ: tʃʰ, cː: tʃː, ɟ: dʒ, ɟʰ: dʒʰ, ɟː: dʒː, r.: ɻ}
  az: &fronted {c: kʲ, ɟ: ɡʲ}  # Velars before a front vowel, not palatal stops.
  el: *fronted
  ga: *fronted
  gd: *fronted
  is: *fronted
  tr: *fronted
  cmn: {i.: ɨ, i̪: ɨ, o-: ɤ, ər: ɚ, χ: x}
  cy: {ø: ɨ, ʌ: ə}
  da: {ʔe: e, ʔi: i, ʔo: o, ʔu: u, ʔy: y, ʔœ: œ, ʔʌ: ʌ}  # Stød is a voice quality, not a stop before the vowel.
  de: {ɜ: ɐ, ɑ: a, ɑː: aː, r: ʁ, ɔø: ɔɪ}
  et: {ɵ: ɤ, ɵː: ɤː, ʎ: lʲ, ɲ: nʲ}
  ja: {ä: a, ää: aː, e̞: e, e̞e̞: eː, o̞: o, o̞o̞: oː, ɯᵝ: ɯ, ɯᵝɯᵝ: ɯː, ɽ: ɾ, ɽʲ: ɾʲ}
  ka: {c: tʃʼ, q: qʼ}
  kl: {"tl#": ɬ}
  ko: {q: k}
  ky: {oe: ø, "oe:": øː}
  lt: {ɭ: lʲ, ɭʲ: lʲ, l̩: ɫ, ʂ: sʲ, ʂʲ: sʲ, ɕ: ʃʲ, ɕʲ: ʃʲ, tɕ: tʃʲ, tɕʲ: tʃʲ, dʑ: dʒʲ, dʑʲ: dʒʲ, eɑ: æː}
  lv: &baltic {ʐ: ʒ, "a`": a}
  ltg: *baltic
  mt: {c: k, cː: kː, iu: j, iuː: j, y: j}
  om: {"?": ʔ, "??": jː}
  pt: {ɹ: ɾ}
  ru: {ɭ: ɫ, ɭʲ: lʲ, y: ɨ, ʑ: zʲ, ja: j a, ju: j u, ɑ: a, ʌ: ɐ}
  sq: {ll: ɫ, ɫ: l}
  sv: {sx: ɧ}
  uk: {β: ʋ, h: ɦ}
  vi: {y: ɨ, yə: ɨə, e-: a, cr: ʈ, c: k}
  yue: {oe: œ, oenɡ: œ ŋ, eo: ɵ, eoi: ɵy, yu: y, a: ɐ, ai: ɐi, au: ɐu, anɡ: ɐ ŋ, aai: ai, aau: au, aanɡ: aː ŋ,
        z: ts, c: tsʰ}
