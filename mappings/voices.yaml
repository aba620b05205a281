# What `asr-factory new` knows about espeak's voices. Model-written.

# Other codes, and the voice that serves them.
aliases:
  {en: en-us, en-uk: en-gb, en-au: en-gb, en-nz: en-gb, en-ie: en-gb, en-in: en-gb, en-za: en-gb, fr: fr-fr,
   es-mx: es-419, es-us: es-419, es-ar: es-419, es-co: es-419, es-cl: es-419, es-pe: es-419, es-ve: es-419,
   "no": nb, nn: nb, zh: cmn, zh-hk: yue, zh-yue: yue, sr-latn: sr, sh: hr, cnr: hr, iw: he, in: id, mo: ro, kmr: ku,
   chr: chr-US-Qaaa-x-west, tlh: piqd, nah: nci}

# Each script under the first word of its letters' Unicode names. `ranges` holds first and last letters. A letter is
# tried at the _ of each carrier. Combining marks count as vowels, as do the `vowels` with any accent.
scripts:
  latin: {ranges: [az, ßɏ, ɓɗ, əɛ, ḁỹ], carriers: [ta_a, _a, t_, t_n], vowels: aeiouyæøœıəɛɔ}
  cyrillic: {ranges: [ая, ѐџ, ґӹ], carriers: [та_а], vowels: аеиоуыэюяієәөүұ}
  greek: {ranges: [ΐώ], carriers: [τα_α], vowels: αεηιουω}
  armenian: {ranges: [աև], carriers: [տա_ա], vowels: աեէըիոօ}
  georgian: {ranges: [აჰ], carriers: [ტა_ა], vowels: აეიოუ}
  hebrew: {ranges: [את], carriers: [מל_ם], vowels: וי}
  arabic: {ranges: ["\u0621\u0652", "\u0679\u06d5"], carriers: [با_ا], vowels: اويیےەۆۇۈېى}
  devanagari: {ranges: ["\u0901\u094d", "\u0958\u095e"], carriers: [मन_न]}
  bengali: {ranges: ["\u0981\u09f1"], carriers: [মন_ন]}
  gurmukhi: {ranges: ["\u0a01\u0a71"], carriers: [ਮਨ_ਨ]}
  gujarati: {ranges: ["\u0a81\u0acd"], carriers: [મન_ન]}
  oriya: {ranges: ["\u0b01\u0b71"], carriers: [ମନ_ନ]}
  tamil: {ranges: ["\u0b83\u0bcd"], carriers: [மன_ன]}
  telugu: {ranges: ["\u0c01\u0c4d"], carriers: [మన_న]}
  kannada: {ranges: ["\u0c82\u0ccd"], carriers: [ಮನ_ನ]}
  malayalam: {ranges: ["\u0d02\u0d7f"], carriers: [മന_ന]}
  sinhala: {ranges: ["\u0d82\u0ddf"], carriers: [මන_න]}
  thai: {ranges: ["\u0e01\u0e4c"], carriers: [มา_า], vowels: ะาำเแโใไ}
  myanmar: {ranges: ["\u1000\u108f"], carriers: [မ_]}
  ethiopic: {ranges: [ሀፚ], carriers: [መ_ን]}
  hangul: {ranges: [가힣], carriers: [_다]}
  cjk: {ranges: [一龥], carriers: [_]}
  hiragana: {ranges: [ぁん], carriers: [き_た], vowels: あいうえおゃゅょ}
  katakana: {ranges: [ァヴ], carriers: [キ_タ], vowels: アイウエオャュョ}
  shavian: {ranges: [𐑐𐑿], carriers: [𐑑𐑨_𐑨]}

# Voices that are not simply in the Latin script. `pt` holds for `pt-br` too, unless that has a line of its own.
voices:
  am: {scripts: [ethiopic]}
  ar: {scripts: [arabic], note: &abjad "espeak guesses the vowels that are not written; correct words in a lexicon."}
  as: {scripts: [bengali]}
  az: {replace: {I: ı, İ: i}}
  ba: {scripts: [cyrillic]}
  be: {scripts: [cyrillic]}
  bg: {scripts: [cyrillic]}
  bn: {scripts: [bengali]}
  bpy: {scripts: [bengali]}
  chr: {tonal: true, note: "espeak reads this language in Latin letters only, not in its syllabary. Write numbers in words."}
  cmn: {scripts: [cjk], tonal: true, unspaced: true, locale: zh, replace: {〇: 零}}
  cmn-latn-pinyin: {refused: "it needs a tone digit in each syllable, and digits are read as numbers", instead: zh}
  cv: {scripts: [cyrillic]}
  el: {scripts: [greek]}
  en-shaw: {scripts: [shavian]}
  fa: {scripts: [arabic], note: *abjad}
  fa-latn: {scripts: [latin, arabic]}
  grc: {scripts: [greek]}
  gu: {scripts: [gujarati]}
  hak: {tonal: true, note: "espeak reads this language in Latin letters only; put hyphens between syllables."}
  he:
    scripts: [hebrew]
    note: *abjad
    # espeak spells out a word that has vowel points.
    replace: {"\u05b0": "", "\u05b1": "", "\u05b2": "", "\u05b3": "", "\u05b4": "", "\u05b5": "", "\u05b6": "",
              "\u05b7": "", "\u05b8": "", "\u05b9": "", "\u05bb": "", "\u05bc": "", "\u05c1": "", "\u05c2": ""}
  hi: {scripts: [devanagari]}
  hy: {scripts: [armenian], replace: &intonation {՞: "", ՛: "", ՜: ""}}  # These marks stand inside a word.
  hyw: {scripts: [armenian], locale: hy, replace: *intonation}
  ja:
    scripts: [hiragana, katakana]
    unspaced: true
    note: espeak reads kana only. Write kanji in kana, or give those words in a lexicon.
    # Number words come in kanji.
    replace: {一つ: ひとつ, 二つ: ふたつ, 三つ: みっつ, 四つ: よっつ, 五つ: いつつ, 六つ: むっつ, 七つ: ななつ, 八つ: やっつ,
              九つ: ここのつ, 三百: さんびゃく, 六百: ろっぴゃく, 八百: はっぴゃく, 三千: さんぜん, 八千: はっせん, 〇: ぜろ,
              一: いち, 二: に, 三: さん, 四: よん, 五: ご, 六: ろく, 七: なな, 八: はち, 九: きゅう, 十: じゅう, 百: ひゃく,
              千: せん, 万: まん}
  ka: {scripts: [georgian]}
  kk: {scripts: [cyrillic]}
  kl: {replace: {å: aa}}
  kn: {scripts: [kannada]}
  ko: {scripts: [hangul]}
  kok: {scripts: [devanagari]}
  ky: {scripts: [cyrillic]}
  mk: {scripts: [cyrillic]}
  ml: {scripts: [malayalam]}
  mr: {scripts: [devanagari]}
  my: {scripts: [myanmar], tonal: true, unspaced: true,
       note: &rough "espeak's rules for this language are rough; correct words in a lexicon."}
  nb: {locale: "no"}
  ne: {scripts: [devanagari]}
  nog: {scripts: [cyrillic]}
  or: {scripts: [oriya]}
  pa: {scripts: [gurmukhi], tonal: true}
  pt: {locale: pt_PT}
  pt-br: {}
  ro: {replace: {ş: ș, ţ: ț}}  # Older text, and the number words, have a cedilla for the comma.
  ru: {scripts: [cyrillic]}
  sd: {scripts: [arabic], note: *abjad}
  shn: {scripts: [myanmar], tonal: true, unspaced: true}
  si: {scripts: [sinhala]}
  sr: {scripts: [cyrillic, latin]}
  ta: {scripts: [tamil]}
  te: {scripts: [telugu]}
  th: {scripts: [thai], tonal: true, unspaced: true, note: *rough}
  ti: {scripts: [ethiopic]}
  tn: {tonal: true}
  tr: {replace: {I: ı, İ: i}}
  tt: {scripts: [cyrillic]}
  ug: {scripts: [arabic]}
  uk: {scripts: [cyrillic]}
  ur: {scripts: [arabic], note: *abjad}
  vi: {tonal: true}
  yue: {scripts: [cjk], tonal: true, unspaced: true, replace: {〇: 零}}
