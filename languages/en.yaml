# English, as spoken in North America. The word lists are model-written.
language: en
name: English
voice: en-us
recipe: default
grammar: ../recipes/home-care/en.yaml

text:
  replace: {æ: ae, œ: oe}
  clitics: ["'em", "'tis", "'twas", "'cause"]
  abbreviations: {mr: mister, mrs: missus, dr: doctor, prof.: professor, etc: et cetera, vs: versus, pm: p m,
                  e.g.: for example, i.e.: that is}
  symbols: {"%": percent, "&": and, "+": plus, "=": equals, "@": at, "°": degrees, "$": dollars, "€": euros,
            "£": pounds, "×": times}
  numbers:
    years: [1100, 1999]
    ordinals: {st: spellout-ordinal, nd: spellout-ordinal, rd: spellout-ordinal, th: spellout-ordinal}
    refused_endings: [s, "'s"]
    decimal_marks: {".": point}
    thousands_marks: [","]
    minus: minus
    units:
      "%": [percent, percent]
      "°": [degree, degrees]
      "°C": [degree celsius, degrees celsius]
      "°F": [degree fahrenheit, degrees fahrenheit]
      am: [a m, a m]
      pm: [p m, p m]
      mg: [milligram, milligrams]
      kg: [kilogram, kilograms]
      ml: [milliliter, milliliters]
      cm: [centimeter, centimeters]
      km: [kilometer, kilometers]
      min: [minute, minutes]
    currencies:
      "$": [dollar, dollars, cent, cents]
      "€": [euro, euros, cent, cents]
      "£": [pound, pounds, penny, pence]
    time: {full: "{hours} o'clock", early: "{hours} oh {minutes}"}

phones:
  scripts: [latin]
  inventory: [iː, ɪ, eɪ, ɛ, æ, ɑː, ɔː, oʊ, ʊ, uː, ʌ, ə, ɚ, ɜː, aɪ, aʊ, ɔɪ,
              p, b, t, d, k, ɡ, tʃ, dʒ, f, v, θ, ð, s, z, ʃ, ʒ, h, m, n, ŋ, l, ɹ, w, j]
  lexicon: ../lexicons/en.txt
  folding: ../mappings/en.yaml
  variants:
    - {name: n't without its t, replace: t, after: n, before: "#", endings: ["n't"]}
