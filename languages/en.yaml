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
    prefixes: {no.: number, n°: number, "#": number}
    also:
      beginnings:
        one: ["a {unit}", "an {unit}"]
        one hundred: [a hundred, hundred]
        one thousand: [a thousand]
        one million: [a million]
        zero point: [point, nought point]
        zero and a half: [half, a half, "half a {unit}", "half an {unit}"]
      digits: {0: oh}
      halves: ["{whole} and a half", "{whole} {unit} and a half"]
      units: [second, seconds, minute, minutes, hour, hours, day, days, week, weeks, degree, degrees]
      times:
        0: ["{hours}"]
        5: ["five past {hours}"]
        10: ["ten past {hours}"]
        15: ["quarter past {hours}", "a quarter past {hours}"]
        20: ["twenty past {hours}"]
        30: ["half past {hours}"]
        40: ["twenty to {next}"]
        45: ["quarter to {next}", "a quarter to {next}"]
        50: ["ten to {next}"]
        55: ["five to {next}"]
      day_parts: {a m: [0, 11], p m: [12, 23], in the morning: [1, 11], in the afternoon: [12, 18],
                  in the evening: [17, 23], at night: [21, 23]}
      named_hours: {0: [midnight], 12: [noon, midday]}

rivals:
  negators: [not, don't, do not, never, "no", isn't, aren't, wasn't, can't, cannot, won't, didn't, doesn't, haven't,
             hasn't, shouldn't, mustn't, couldn't, wouldn't, ain't, nobody, nothing, no need to, without]
  questions: [did you, did I, did, do you, do I, does, why, why did you, who, what, when, where, how, how do I, is,
              is it, was, was it, am I, are you, have you, have I, should I, shall I, can I, if, what if]
  frequent: [the, a, an, and, to, of, in, "on", at, for, with, it, it's, is, that, this, I, I'm, you, we, he, she,
             they, me, my, your, so, oh, well, now, just, then, please, "yes", okay, up, here, there, all, uh, um]
  numbers: [half, quarter, oh, a, and]

phones:
  scripts: [latin]
  inventory: [iː, ɪ, eɪ, ɛ, æ, ɑː, ɔː, oʊ, ʊ, uː, ʌ, ə, ɚ, ɜː, aɪ, aʊ, ɔɪ,
              p, b, t, d, k, ɡ, tʃ, dʒ, f, v, θ, ð, s, z, ʃ, ʒ, h, m, n, ŋ, l, ɹ, w, j]
  lexicon: ../lexicons/en.txt
  folding: ../mappings/en.yaml
  variants:
    - {name: n't without its t, replace: t, after: n, before: "#", endings: ["n't"]}
