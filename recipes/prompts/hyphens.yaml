# Words that commands are shown with hyphens in, by language. Model-written: no native speaker has checked them.
# A list has those of the language's shipped grammar, and then some that a home's own grammar is likely to have.
fr: [aidez-moi, aide-moi, rappelle-moi, rappelez-moi, peux-tu, pouvez-vous, dois-je, est-ce, ma petite-fille,
     mon petit-fils,
     appelle-moi, appelez-moi, donne-moi, donnez-moi, dis-moi, dites-moi, laisse-moi, laissez-moi, réveille-moi,
     réveillez-moi, tais-toi, taisez-vous, arrête-toi, as-tu, avez-vous, es-tu, êtes-vous, ai-je, suis-je, puis-je,
     faut-il, heure est-il, temps fait-il, sommes-nous, après-midi, rendez-vous, grand-mère, grand-père, belle-fille,
     beau-fils, belle-sœur, beau-frère, aide-soignante, aide-soignant, rez-de-chaussée, sous-sol, micro-ondes,
     lave-linge, lave-vaisselle]
ca: [ajudeu-me, aixecar-me]
pt: [ajuda-me, ajudar-me, ajude-me, ajudem-me, dói-me, esqueci-me, lembra-me, lembre-me, levantar-me, magoei-me, mexer-me,
     sinto-me]
ro: [ajutați-mă, ajută-mă, amintește-mi]
