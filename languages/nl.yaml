# Dutch. The word lists are model-written.
language: nl
name: Dutch
voice: nl
recipe: default
grammar: ../recipes/home-care/nl.yaml

text:
  clitics: ["'s", "'t", "'n", "'k", "'m", "'r", "'ns"]
  abbreviations: {dhr: de heer, mevr: mevrouw, dr: dokter, nr: nummer, bijv: bijvoorbeeld, enz: enzovoort,
                  a.u.b.: alstublieft, aub: alstublieft, o.a.: onder andere, d.w.z.: dat wil zeggen}
  symbols: {"%": procent, "&": en, "+": plus, "=": is, "@": apenstaartje, "°": graden, "€": euro, "$": dollar,
            "#": hekje, "*": sterretje, "×": keer}
  numbers:
    years: [1100, 1999]
    ordinals: {e: spellout-ordinal, de: spellout-ordinal, ste: spellout-ordinal}
    decimal_marks: {",": komma, ".": punt}
    decimals: number
    thousands_marks: [".", " "]
    minus: min
    units:
      "%": [procent, procent]
      "°": [graad, graden]
      "°C": [graad, graden]
      x: [keer, keer]
      mg: [milligram, milligram]
      kg: [kilo, kilo]
      ml: [milliliter, milliliter]
      cm: [centimeter, centimeter]
      km: [kilometer, kilometer]
    currencies:
      "€": [euro, euro, cent, cent]
      "$": [dollar, dollar, cent, cent]
    time: {separators: [":", u, uur], hour: [uur, uur]}
    prefixes: {nr: nummer, nr.: nummer, n°: nummer, no.: nummer}
    also:
      beginnings:
        een en een half: [anderhalf, anderhalve]
        nul en een half: [een half, een halve]
      halves: ["{whole} en een half", "{whole} en een halve"]
      times:
        5: ["vijf over {hours}"]
        10: ["tien over {hours}"]
        15: ["kwart over {hours}", "kwart na {hours}"]
        20: ["tien voor half {next}", "twintig over {hours}"]
        25: ["vijf voor half {next}"]
        30: ["half {next}"]
        35: ["vijf over half {next}"]
        40: ["tien over half {next}", "twintig voor {next}"]
        45: ["kwart voor {next}"]
        50: ["tien voor {next}"]
        55: ["vijf voor {next}"]
      day_parts: {"'s nachts": [0, 5], "'s ochtends": [4, 11], "'s morgens": [4, 11], "'s middags": [12, 17],
                  "'s avonds": [17, 23]}
      named_hours: {0: [middernacht]}

rivals:
  negators: [niet, geen, nee, neen, nooit, niets, niks, niemand, nergens, zonder, niet meer, nog niet, liever niet,
             hoeft niet, verboden]
  questions: [heb je, hebt u, heeft, heb ik, waarom, wie, wat, wanneer, waar, hoe, is, is het, was, ben ik, ben je,
              bent u, moet ik, zal ik, kan ik, mag ik, staat, gaat het, als, of]
  frequent: [de, het, een, en, van, in, op, te, voor, met, naar, bij, dat, die, dit, er, ik, je, u, we, hij, ze, me,
             mij, mijn, is, ja, nou, nu, dan, maar, even, eens, toch, ook, al, zo, hier, daar, oh, eh]
  numbers: [half, halve, anderhalf, kwart]

phones:
  scripts: [latin]
  inventory: [i, ɪ, eː, ɛ, aː, ɑ, oː, ɔ, u, y, ʏ, øː, ə, ɛɪ, œy, ʌʊ,
              p, b, t, d, k, f, v, s, z, x, ɣ, h, m, n, ŋ, l, r, ʋ, j]
  lexicon: ../lexicons/nl.txt
  folding: ../mappings/nl.yaml
  variants:
    - {name: final n dropped, replace: n, after: ə, before: "#"}
