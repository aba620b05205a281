# Spanish, of Spain and of the Americas. The word lists are model-written.
language: es
name: Spanish
voice: es
recipe: default
grammar: ../recipes/home-care/es.yaml

text:
  abbreviations: {sr: señor, sra: señora, srta: señorita, dr: doctor, dra: doctora, ud: usted, uds: ustedes,
                  etc: etcétera, nº: número, n.º: número}
  symbols: {"%": por ciento, "&": y, "+": más, "=": igual a, "@": arroba, "°": grados, "€": euros, "$": dólares,
            "*": asterisco, "×": por}
  numbers:
    counting: spellout-cardinal-masculine
    ordinals: {º: spellout-ordinal-masculine, .º: spellout-ordinal-masculine,
               ª: spellout-ordinal-feminine, .ª: spellout-ordinal-feminine,
               er: spellout-ordinal-masculine-adjective, .er: spellout-ordinal-masculine-adjective}
    decimal_marks: {",": coma, ".": punto}
    decimals: number
    thousands_marks: [".", " "]
    minus: menos
    units:
      "°": [grado, grados]
      "°C": [grado, grados]
      mg: [miligramo, miligramos]
      kg: [kilo, kilos]
      ml: [mililitro, mililitros]
      cm: [centímetro, centímetros]
      km: [kilómetro, kilómetros]
    currencies:
      "€": [euro, euros, céntimo, céntimos]
      "$": [dólar, dólares, centavo, centavos]
    time: {separators: [":", h], ruleset: spellout-cardinal-feminine, hour: [hora, horas],
           early: "{hours} y {minutes}", other: "{hours} y {minutes}"}

rivals:
  negators: ["no", nunca, jamás, ni, nada, nadie, ningún, ninguna, ninguno, tampoco, sin, ya no, todavía no,
             no hace falta, prohibido]
  questions: [por qué, quién, qué, cuándo, cómo, dónde, cuál, has, ha, han, he, está, estás, es, hay que, debo,
              tengo que, puedo, acaso, es que, si, y si]
  frequent: [el, la, los, las, un, una, de, del, a, al, en, con, por, para, "y", o, que, yo, tú, me, te, se, lo, le,
             mi, su, es, sí, ya, pues, bueno, ahora, aquí, muy, más, pero, eso, esto, oye, eh]
  numbers: [medio, media, cuarto, una, con]

phones:
  scripts: [latin]
  inventory: [i, e, a, o, u, p, b, t, d, k, ɡ, tʃ, f, θ, s, x, ʝ, m, n, ɲ, l, ɾ, r, w, j]
  lexicon: ../lexicons/es.txt
  folding: ../mappings/es.yaml
  variants:
    - {name: seseo after s, replace: s θ, by: s}
    - {name: seseo, replace: θ, by: s}
    - {name: d dropped in -ado, replace: d, after: a, before: "o #"}
