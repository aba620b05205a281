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
    prefixes: {n°: número, núm.: número, no.: número}
    also:
      beginnings:
        cero y medio: [medio, media]
      halves: ["{whole} y medio", "{whole} y media", "{whole} {unit} y medio", "{whole} {unit} y media",
               "{whole} con cinco"]
      units: [segundo, segundos, minuto, minutos, hora, horas, día, días, grado, grados, kilo, kilos, litro, litros]
      times:
        0: ["{hours}", "{hours} en punto"]
        15: ["{hours} y cuarto", "{hours} quince"]
        30: ["{hours} y media", "{hours} treinta"]
        40: ["{next} menos veinte", "{hours} cuarenta"]
        45: ["{next} menos cuarto", "{hours} cuarenta y cinco"]
        50: ["{next} menos diez", "{hours} cincuenta"]
        55: ["{next} menos cinco", "{hours} cincuenta y cinco"]
        other: ["{hours} {minutes}"]
      day_parts: {de la madrugada: [0, 5], de la mañana: [1, 11], de la tarde: [13, 20], de la noche: [19, 23],
                  a m: [0, 11], p m: [12, 23]}
      named_hours: {0: [medianoche], 12: [mediodía]}

rivals:
  negators: ["no", nunca, jamás, ni, nada, nadie, ningún, ninguna, ninguno, tampoco, sin, ya no, todavía no,
             no hace falta, prohibido]
  proclitics: ["no"]
  questions: [por qué, quién, qué, cuándo, cómo, dónde, cuál, has, ha, han, he, está, estás, es, hay que, debo,
              tengo que, puedo, acaso, es que, si]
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
