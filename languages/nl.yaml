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
