# French. The word lists are model-written.
language: fr
name: French
voice: fr-fr
recipe: default
grammar: ../recipes/home-care/fr.yaml

text:
  # The t of "a-t-il" is one consonant, like that of "t'aime".
  replace: {oeu: œu, oeil: œil, æ: ae, "-t-": "-t'", ᵉ: e, ʳ: r}
  elisions: ["c'", "ç'", "d'", "j'", "l'", "m'", "n'", "s'", "t'", "qu'", "jusqu'", "lorsqu'", "puisqu'", "quoiqu'"]
  abbreviations: {mme: madame, mlle: mademoiselle, dr: docteur, st: saint, ste: sainte,
                  etc: et cetera, svp: s'il vous plaît, n°: numéro, nº: numéro}
  titles: {M.: monsieur, MM.: messieurs}
  symbols: {"%": pour cent, "&": et, "+": plus, "=": égale, "@": arobase, "°": degrés, "€": euros, "$": dollars,
            "#": dièse, "*": étoile, "×": fois}
  numbers:
    ordinals: {er: spellout-ordinal-masculine, re: spellout-ordinal-feminine, ère: spellout-ordinal-feminine,
               e: spellout-ordinal-masculine, ème: spellout-ordinal-masculine, eme: spellout-ordinal-masculine,
               ième: spellout-ordinal-masculine, es: spellout-ordinal-masculine-plural,
               èmes: spellout-ordinal-masculine-plural, ers: spellout-ordinal-masculine-plural}
    refused_endings: [nd, nde]
    decimal_marks: {",": virgule, ".": point}
    decimals: number
    thousands_marks: [" ", "."]
    minus: moins
    units:
      "%": [pour cent, pour cent]
      "°": [degré, degrés]
      "°C": [degré, degrés]
      mg: [milligramme, milligrammes]
      kg: [kilo, kilos]
      ml: [millilitre, millilitres]
      cm: [centimètre, centimètres]
      km: [kilomètre, kilomètres]
    currencies:
      "€": [euro, euros, centime, centimes]
      "$": [dollar, dollars, cent, cents]
    time: {separators: [h, ":"], ruleset: spellout-cardinal-feminine, hour: [heure, heures]}
    also:
      locales: [fr_BE, fr_CH]
      beginnings:
        zéro et demi: [un demi, "une demi {unit}"]
      halves: ["{whole} et demi", "{whole} {unit} et demi"]
      units: [seconde, secondes, minute, minutes, heure, heures, jour, jours, degré, degrés, kilo, kilos, litre, litres]
      times:
        15: ["{hours} {hour} et quart"]
        30: ["{hours} {hour} et demie"]
        40: ["{next} {next_hour} moins vingt"]
        45: ["{next} {next_hour} moins le quart", "{next} {next_hour} moins quart"]
        50: ["{next} {next_hour} moins dix"]
        55: ["{next} {next_hour} moins cinq"]
      day_parts: {du matin: [1, 11], de l'après-midi: [13, 18], du soir: [17, 23]}
      named_hours: {0: [minuit], 12: [midi]}

rivals:
  negators: [pas, non, jamais, plus, rien, personne, aucun, aucune, sans, ne pas, ne plus, surtout pas,
             pas besoin, inutile, interdit]
  questions: [est-ce que, est-ce qu', pourquoi, qui, qui a, quand, comment, où, est-ce, as-tu, avez-vous, tu as,
              vous avez, ai-je, suis-je, es-tu, êtes-vous, dois-je, faut-il, est-il, y a-t-il, qu'est-ce que, si]
  # "ne" is among these: it negates nothing alone, and fits almost anywhere.
  frequent: [ne, n',
             le, la, les, l', un, une, de, du, des, d', et, à, au, en, dans, sur, pour, avec, je, j', tu, il, elle,
             "on", vous, me, moi, mon, ma, ça, ce, c'est, est, que, oui, bon, alors, mais, bien, là, euh, oh]
  numbers: [demi, demie, quart, une, septante, huitante, nonante]

phones:
  scripts: [latin]
  inventory: [i, e, ɛ, a, ɔ, o, u, y, ø, œ, ə, ɑ̃, ɛ̃, ɔ̃, œ̃,
              p, b, t, d, k, ɡ, f, v, s, z, ʃ, ʒ, m, n, l, ʁ, w, j]
  lexicon: ../lexicons/fr.txt
  folding: ../mappings/fr.yaml
  classes:
    vowel: [i, e, ɛ, a, ɔ, o, u, y, ø, œ, ə, ɑ̃, ɛ̃, ɔ̃, œ̃]
    consonant: [p, b, t, d, k, ɡ, f, v, s, z, ʃ, ʒ, m, n, l, ʁ]
    obstruent: [p, b, t, d, k, ɡ, f, v]
    liquid: [l, ʁ]
  variants:
    - name: liaison in z
      by: z
      before: "#"
      words: [les, des, ces, mes, tes, ses, nos, vos, leurs, aux, nous, vous, elles, deux, trois, cents, dans, sans,
              sous, chez, très, pas, mais, moins, suis, vais, sommes, êtes, avez, allez, quels, quelles, quelques,
              plusieurs, autres, toutes, certains, petits, petites, grands, grandes, bons, bonnes, gros, états,
              prends, mets, vas, allons, veuillez]
    - name: liaison in t
      by: t
      before: "#"
      words: [sont, ont, font, vont, était, étaient, avait, fait, faut, peut, doit, veut, soit, tout, petit, grand,
              quand, dont, comment, cent, saint, vient, dit, peuvent, doivent]
    - {name: liaison in n, by: n, before: "#", words: [on, en, mon, ton, son, bien, rien, aucun]}
    - {name: liaison in p, by: p, before: "#", words: [trop, beaucoup]}
    - {name: schwa dropped inside a word, replace: ə, after: vowel consonant, before: consonant}
    - {name: schwa dropped in the first syllable, replace: ə, after: "# consonant", before: consonant vowel}
    - {name: schwa after a final cluster, by: ə, after: obstruent liquid, before: "#"}
