# The `rivals` of a spec that states none, by language. The lists are model-written.
# A language with a shipped spec has its own in languages/.
ar:
  negators: [لا, لم, لن, ليس, لست, ما, أبدا, بدون]
  questions: [هل, لماذا, من, ماذا, متى, أين, كيف, إذا]
  numbers: [نصف, ربع]
ca:
  negators: ["no", mai, pas, res, ningú, cap, ni, tampoc, sense, gens, no cal]
  proclitics: ["no"]
  questions: [per què, qui, què, quan, "on", com, quin, has, ha, heu, és, està, cal, he de, si]
  frequent: [el, la, els, les, un, una, de, del, a, al, en, amb, per, i, que, jo, tu, em, es, sí, ja, ara, aquí,
             doncs, però, això]
  numbers: [mig, mitja, quart, coma]
cs:
  negators: [ne, není, nejsem, nechci, nemám, nemůžu, nikdy, nic, nikdo, žádný, žádná, ani, bez]
  proclitics: [ne]
  questions: [proč, kdo, co, kdy, kde, jak, který, je, jsi, jste, mám, máš, musím, jestli]
  frequent: [a, v, na, s, do, o, z, to, ten, ta, se, si, já, ty, mi, mě, ano, tak, už, teď, tady, tam, ale, že,
             prosím]
  numbers: [půl, čtvrt]
da:
  negators: [ikke, nej, aldrig, ingen, intet, ingenting, uden, lad være]
  questions: [hvorfor, hvem, hvad, hvornår, hvor, hvordan, har du, har jeg, er, er det, skal jeg, hvis]
  numbers: [halv, kvart]
de:
  negators: [nicht, kein, keine, keinen, keiner, nein, nie, niemals, nichts, niemand, ohne, nicht mehr, bloß nicht]
  questions: [hast du, haben Sie, habe ich, hat, warum, wieso, wer, was, wann, wo, wie, ist, war, bin ich, bist du,
              soll ich, muss ich, ob]
  frequent: [der, die, das, den, dem, ein, eine, und, in, im, zu, mit, von, für, ich, du, wir, sie, es, er, mir, mich,
             mein, ja, so, mal, doch, auch, noch, jetzt, dann, hier, da, bitte, äh]
  numbers: [halb, viertel, anderthalb, zwo]
el:
  negators: [δεν, δε, μη, μην, όχι, ποτέ, τίποτα, κανείς, ούτε, χωρίς]
  questions: [γιατί, ποιος, τι, πότε, πού, πώς, μήπως, άραγε, είναι, έχεις, αν]
  numbers: [μισό, μισή]
fi:
  negators: [ei, en, et, emme, älä, älkää, koskaan, mitään, kukaan, ilman]
  questions: [miksi, kuka, mikä, mitä, milloin, missä, miten, onko, oletko, olenko, pitääkö, jos]
  numbers: [puoli]
hi:
  negators: [नहीं, मत, न, ना, कभी नहीं, बिना]
  questions: [क्या, क्यों, कौन, किसने, कब, कहाँ, कैसे, अगर]
  numbers: [आधा, डेढ़, ढाई, साढ़े]
hu:
  negators: [nem, ne, nincs, soha, sem, se, semmi, senki, nélkül, tilos]
  questions: [miért, ki, mi, mit, mikor, hol, hogyan, melyik, vajon, ugye, ha]
  numbers: [fél, negyed]
id:
  negators: [tidak, tak, bukan, jangan, belum, nggak, tanpa, tidak usah]
  questions: [apakah, apa, mengapa, kenapa, siapa, kapan, di mana, bagaimana, sudahkah, haruskah, kalau]
  numbers: [setengah]
it:
  negators: [non, "no", mai, niente, nulla, nessuno, nessuna, né, neanche, nemmeno, senza, mica]
  proclitics: ["no"]
  questions: [perché, chi, che cosa, cosa, quando, dove, come, quale, hai, ha, avete, ho, è, sei, devo, bisogna, se]
  frequent: [il, lo, la, i, gli, le, un, una, di, a, da, in, con, su, per, e, che, io, tu, mi, ti, si, ci, mio, sì,
             ora, poi, qui, ma, allora, ecco]
  numbers: [mezzo, mezza, quarto, virgola]
nb:
  negators: [ikke, nei, aldri, ingen, intet, ingenting, uten, la være]
  questions: [hvorfor, hvem, hva, når, hvor, hvordan, har du, har jeg, er, er det, skal jeg, hvis]
  numbers: [halv, kvart]
pl:
  negators: [nie, nigdy, nic, nikt, żaden, żadna, żadnego, ani, bez, nie wolno, nie trzeba]
  proclitics: [nie]
  questions: [czy, dlaczego, czemu, kto, co, kiedy, gdzie, jak, po co, który, czy mam, czy jest, czy trzeba, jeśli]
  frequent: [i, a, w, na, z, do, o, to, ten, ta, się, ja, ty, "on", mi, mnie, jest, tak, już, teraz, tu, tam, ale, że,
             proszę]
  numbers: [pół, półtora]
pt:
  negators: [não, nunca, jamais, nem, nada, ninguém, nenhum, nenhuma, sem, tampouco]
  proclitics: [não]
  questions: [por que, porquê, quem, o que, quando, onde, como, qual, será que, você já, é que, está, devo, posso, se]
  frequent: [o, a, os, as, um, uma, de, do, da, em, com, por, para, e, que, eu, você, ele, ela, me, meu, minha, é,
             sim, já, agora, aqui, então, mas, isso]
  numbers: [meio, meia, quarto, vírgula]
ro:
  negators: [nu, niciodată, nimic, nimeni, niciun, nicio, nici, fără, deloc, nu mai]
  proclitics: [nu]
  questions: [de ce, cine, ce, când, unde, cum, care, oare, ai, ați, este, trebuie să, dacă]
  frequent: [și, în, la, de, pe, cu, din, un, o, eu, tu, el, ea, mă, se, să, e, da, acum, aici, dar, asta, te rog]
  numbers: [jumătate, sfert]
ru:
  negators: [не, нет, ни, никогда, ничего, никто, нельзя, без, не надо, не нужно]
  questions: [почему, зачем, кто, что, когда, где, как, разве, неужели, ли, надо ли, если]
  frequent: [и, а, в, на, с, у, к, это, я, ты, он, она, мы, мне, меня, да, ну, вот, так, уже, там, тут, пожалуйста]
  numbers: [половина, полтора]
sv:
  negators: [inte, ej, nej, aldrig, ingen, inget, inga, ingenting, utan, sluta]
  questions: [varför, vem, vad, när, var, hur, har du, har jag, är, är det, ska jag, måste jag, om]
  numbers: [halv, kvart]
tr:
  negators: [değil, hayır, yok, asla, hiç, sakın, hiçbir, istemiyorum]
  questions: [neden, niye, niçin, kim, ne, ne zaman, nerede, nasıl, acaba, mı, mi, mu, mü]
  numbers: [buçuk, yarım, çeyrek]
uk:
  negators: [не, ні, ніколи, нічого, ніхто, немає, без, не треба, не можна]
  questions: [чи, чому, навіщо, хто, що, коли, де, як, хіба, невже, якщо]
  numbers: [половина, півтора]
