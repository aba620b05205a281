# Home-care commands in French, in hassil's format. Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: fr

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "au secours [au secours|aidez-moi]"
          - "à l'aide"
          - "(aidez|aide)-moi"
          - "[non|si|oui] j'ai besoin (d'aide|d'un médecin)"
          - "venez (vite|m'aider)"
          - "c'est (urgent|une urgence)"
          - "<could_you> m'aider"
          - "(je n'|j')arrive (pas|plus) à respirer"
          - "j'étouffe"
          - "<phone> {service}"
          - "au secours au secours au secours"
          - "à l'aide à l'aide [à l'aide]"
          - "aidez-moi aidez-moi"
          - "je [ne] (peux|sais) (pas|plus) respirer"
          - "quelqu'un (s'il vous plaît|peut m'aider)"
          - "[je fais] (une crise cardiaque|un infarctus)"
          - "crise cardiaque"
          - "je saigne beaucoup"
          - "je saigne"
          - "je perds [beaucoup de|du] sang"
      - sentences:
          - "au feu [au feu]"
          - "[il] y a (le feu|un incendie)"
          - "la (maison|cuisine) (brûle|est en feu)"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[au secours|aidez-moi] <fell> [par terre]"
          - "j'ai (fait une chute|glissé)"
          - "je suis par terre"
          - "[<fell> [et]] (je [ne] (peux|sais) (pas|plus)|(je n'|j')arrive (pas|plus) à) me relever"
          - "je [ne] (peux|sais) (pas|plus) bouger"
  ReportPain:
    data:
      - sentences:
          - "[non] ça [ne] va pas [du tout]"
          - "[non] je [ne] suis pas bien"
          - "j'ai [très] mal [{body_part}]"
          - "j'ai une douleur [{body_part}]"
          - "je me suis fait mal [{body_part}]"
          - "ça [me] fait [très] mal"
          - "[non] je [ne] me sens pas bien"
          - "je me sens mal"
          - "[non] (je [ne] vais|ça [ne] va|tout [ne] va) pas bien"
          - "j'ai (la tête qui tourne|des vertiges)"
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "oui"
          - "ouais"
          - "[oui] d'accord"
          - "[oui] c'est ça"
          - "[oui] bien sûr"
          - "[oui] je veux bien"
  AnswerNo:
    data:
      - sentences:
          - "non"
          - "pas maintenant"
          - "pas du tout"
          - "[non] ce n'est pas ça"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(annule|annulez|annuler|arrête|arrêtez) l'(alarme|alerte|appel)"
          - "(annule|annulez)"
          - "[c'est une] fausse alerte"
          - "[non] (tout va bien|je vais bien)"
          - "(je n'ai|j'ai) pas besoin d'aide"
  PhonePerson:
    data:
      - sentences:
          - "<phone> {person}"
          - "je (veux|voudrais) (appeler|joindre|parler avec) {person}"
  MedicineTaken:
    data:
      - sentences:
          - "j'ai [déjà|bien] pris <medicine>"
          - "je viens de prendre <medicine>"
  MedicineMissed:
    data:
      - sentences:
          - "j'ai oublié [de prendre] <medicine>"
          - "(je n'ai|j'ai) pas [encore] pris <medicine>"
  AskAboutMedicine:
    data:
      - sentences:
          - "quand (dois-je|est-ce que je dois) prendre <medicine>"
          - "est-ce que c'est l'heure de [prendre] <medicine>"
          - "est-ce que j'ai pris <medicine> [aujourd'hui]"
          - "quels médicaments (dois-je|je dois) prendre"
  RemindMedicine:
    data:
      - sentences:
          - "(rappelle|rappelez)-moi de prendre <medicine> [dans {minutes} minutes]"
  LightsOn:
    data:
      - sentences:
          - "(allume|allumez|[<could_you>] allumer) <light> [{room}]"
          - "il fait trop (sombre|noir)"
  LightsOff:
    data:
      - sentences:
          - "(éteins|éteignez|[<could_you>] éteindre) <light> [{room}]"

lists:
  service:
    values:
      - {in: "(les secours|les urgences|le 112)", out: emergency}
      - {in: "(une ambulance|le samu|le 15)", out: ambulance}
      - {in: "(les pompiers|le 18)", out: fire}
      - {in: "(la police|le 17)", out: police}
  person:
    values:
      - {in: "ma fille", out: daughter}
      - {in: "mon fils", out: son}
      - {in: "ma femme", out: wife}
      - {in: "mon mari", out: husband}
      - {in: "ma sœur", out: sister}
      - {in: "mon frère", out: brother}
      - {in: "ma petite-fille", out: granddaughter}
      - {in: "mon petit-fils", out: grandson}
      - {in: "(mon voisin|(ma|la) voisine)", out: neighbour}
      - {in: "(mon|le) (médecin|docteur)", out: doctor}
      - {in: "(l'|mon )(infirmière|infirmier)", out: nurse}
      - {in: "(l'|mon )aide à domicile", out: carer}
      - {in: "la pharmacie", out: pharmacy}
  body_part:
    values:
      - {in: "à la tête", out: head}
      - {in: "(à|dans) la poitrine", out: chest, urgent: true}
      - {in: "(au ventre|à l'estomac)", out: stomach}
      - {in: "(au|dans le) dos", out: back}
      - {in: "(au cou|à la nuque)", out: neck}
      - {in: "à l'épaule", out: shoulder}
      - {in: "au bras", out: arm}
      - {in: "à la main", out: hand}
      - {in: "à la hanche", out: hip}
      - {in: "(à la jambe|aux jambes)", out: leg}
      - {in: "au genou", out: knee}
      - {in: "au pied", out: foot}
  chest_pain:
    values:
      - {in: "j'ai la poitrine (serrée|qui serre)", out: chest, urgent: true}
      - {in: "j'ai une douleur (au cœur|thoracique)", out: chest, urgent: true}
  room:
    values:
      - {in: "(dans|de) la chambre", out: bedroom}
      - {in: "(dans|de) la salle de bains", out: bathroom}
      - {in: "(dans|de) la cuisine", out: kitchen}
      - {in: "(dans le|du) (salon|séjour)", out: living_room}
      - {in: "((dans le|du) couloir|(dans|de) l'entrée)", out: hall}
      - {in: "(dans les|des|aux) toilettes", out: toilet}
      - {in: "(dans|de) l'escalier", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "(mes (médicaments|cachets|comprimés|pilules)|mon (médicament|traitement))"
  light: "(la lumière|les lumières|la lampe)"
  could_you: "(peux-tu|pouvez-vous|tu peux|vous pouvez)"
  phone: "(appelle|appelez|<could_you> appeler)"
  fell: "je suis tombé"

skip_words: ["s'il vous plaît", "s'il te plaît", "merci"]
