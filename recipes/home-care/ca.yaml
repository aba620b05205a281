# Home-care commands in Catalan, in hassil's format.
# Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: ca

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "(ajuda|socors|auxili)"
          - "(ajuda ajuda [ajuda]|socors socors [socors]|auxili auxili)"
          - "[socors] <help_me>"
          - "que algú m'ajudi"
          - "[sí] necessito (ajuda|un metge)"
          - "(demana|demaneu) ajuda"
          - "(vine|veniu) (de pressa|ràpid)"
          - "[és una] (emergència|urgència)"
          - "em <could_you> ajudar"
          - "[no|ajuda|socors] no puc respirar"
          - "(m'ofego|m'estic ofegant|em falta l'aire)"
          - "<phone> {service}"
          - "[crec que] (tinc|estic tenint) un (infart|atac de cor|ictus)"
          - "(infart|atac de cor)"
          - "(estic sagnant|sagno) [molt]"
          - "(perdo|em surt) [molta] sang"
      - sentences:
          - "[ajuda|socors] foc [foc]"
          - "hi ha (foc|un incendi)"
          - "es crema la (casa|cuina)"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[ajuda|socors|auxili|<help_me>] <fell> [a terra]"
          - "he (relliscat|ensopegat)"
          - "(soc|estic) a terra"
          - "[no|ajuda|socors|<fell> [i]] no (em puc (aixecar|alçar)|puc aixecar-me)"
          - "no (em puc moure|puc moure'm)"
  ReportPain:
    data:
      - sentences:
          - "[no] no va [tot] bé"
          - "[no] no (estic|em trobo) [gens] bé"
          - "[no] (estic|em trobo) malament"
          - "estic (marejat|marejada|ferit|ferida)"
          - "em roda el cap"
          - "em fa [molt de|molt] mal [{body_part}]"
          - "tinc [molt de] (mal|dolor) [{body_part_where:body_part}]"
          - "m'he fet mal [{body_part_where:body_part}]"
      - sentences:
          - "tinc mal de cap"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "sí"
          - "[sí] d'acord"
          - "[sí] és clar"
          - "[sí] (això mateix|exacte)"
  AnswerNo:
    data:
      - sentences:
          - "no"
          - "ara no"
          - "[no] no és això"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(cancel·la|anul·la|atura|atureu) (l'alarma|la trucada)"
          - "(cancel·la|anul·la)"
          - "[(és|era) una] falsa alarma"
          - "(estic|em trobo) bé"
          - "tot va bé"
          - "no necessito ajuda"
  PhonePerson:
    data:
      - sentences:
          - "<phone> {person}"
          - "(vull|voldria) trucar {person}"
          - "(vull|voldria) parlar amb {person_with:person}"
  MedicineTaken:
    data:
      - sentences:
          - "[ja] (he|m'he) pres <medicine>"
          - "acabo de prendre <medicine>"
  MedicineMissed:
    data:
      - sentences:
          - "(he oblidat|m'he oblidat de) prendre <medicine>"
          - "[encara] no (he|m'he) pres <medicine>"
  AskAboutMedicine:
    data:
      - sentences:
          - "quan (he|m'he) de prendre <medicine>"
          - "és l'hora de prendre <medicine>"
          - "saps si (he|m'he) pres <medicine> [avui]"
          - "quines pastilles (he|m'he) de prendre [ara|avui]"
  RemindMedicine:
    data:
      - sentences:
          - "recorda'm [de prendre] <medicine> [(d'aquí a|en) {minutes} minuts]"
  LightsOn:
    data:
      - sentences:
          - "(encén|enceneu|obre|[<could_you>] encendre) <light> [{room}]"
          - "(és|està) massa fosc"
  LightsOff:
    data:
      - sentences:
          - "(apaga|apagueu|tanca|[<could_you>] apagar) <light> [{room}]"

lists:
  service:
    values:
      - {in: "([a] emergències|(al|el) (112|u u dos))", out: emergency}
      - {in: "[a] (una ambulància|l'ambulància)", out: ambulance}
      - {in: "(als|els) bombers", out: fire}
      - {in: "([a] la policia|(als|els) mossos)", out: police}
  person:
    values:
      - {in: "[a] la meva filla", out: daughter}
      - {in: "(al|el) meu fill", out: son}
      - {in: "[a] la meva dona", out: wife}
      - {in: "(al|el) meu (marit|home)", out: husband}
      - {in: "[a] la meva germana", out: sister}
      - {in: "(al|el) meu germà", out: brother}
      - {in: "[a] la meva néta", out: granddaughter}
      - {in: "(al|el) meu nét", out: grandson}
      - {in: "((al|el) veí|[a] la veïna)", out: neighbour}
      - {in: "((al|el) metge|[a] la (metgessa|doctora))", out: doctor}
      - {in: "[a] (la infermera|l'infermer)", out: nurse}
      - {in: "([a] la cuidadora|(al|el) cuidador)", out: carer}
      - {in: "[a] la farmàcia", out: pharmacy}
  person_with:
    values:
      - {in: "la meva filla", out: daughter}
      - {in: "el meu fill", out: son}
      - {in: "la meva dona", out: wife}
      - {in: "el meu (marit|home)", out: husband}
      - {in: "la meva germana", out: sister}
      - {in: "el meu germà", out: brother}
      - {in: "la meva néta", out: granddaughter}
      - {in: "el meu nét", out: grandson}
      - {in: "(el veí|la veïna)", out: neighbour}
      - {in: "(el metge|la (metgessa|doctora))", out: doctor}
      - {in: "(la infermera|l'infermer)", out: nurse}
      - {in: "(la cuidadora|el cuidador)", out: carer}
      - {in: "la farmàcia", out: pharmacy}
  body_part:
    values:
      - {in: "el cap", out: head}
      - {in: "el pit", out: chest, urgent: true}
      - {in: "(la panxa|l'estómac)", out: stomach}
      - {in: "l'esquena", out: back}
      - {in: "el clatell", out: neck}  # "el cor", the heart, could be taken for "el coll"
      - {in: "l'espatlla", out: shoulder}
      - {in: "el braç", out: arm}
      - {in: "la mà", out: hand}
      - {in: "el maluc", out: hip}
      - {in: "la cama", out: leg}
      - {in: "el genoll", out: knee}
      - {in: "el peu", out: foot}
  body_part_where:
    values:
      - {in: "al cap", out: head}
      - {in: "al pit", out: chest, urgent: true}
      - {in: "a (la panxa|l'estómac)", out: stomach}
      - {in: "a l'esquena", out: back}
      - {in: "al coll", out: neck}
      - {in: "a l'espatlla", out: shoulder}
      - {in: "al braç", out: arm}
      - {in: "a la mà", out: hand}
      - {in: "al maluc", out: hip}
      - {in: "a (la cama|les cames)", out: leg}
      - {in: "al genoll", out: knee}
      - {in: "al peu", out: foot}
  chest_pain:
    values:
      - {in: "dolor al pit", out: chest, urgent: true}
      - {in: "(tinc|sento) una (opressió|pressió) al pit", out: chest, urgent: true}
      - {in: "em fa mal el cor", out: chest, urgent: true}
  room:
    values:
      - {in: "((al|del) dormitori|(a|de) l'habitació)", out: bedroom}
      - {in: "(al|del) bany", out: bathroom}
      - {in: "(a|de) la cuina", out: kitchen}
      - {in: "((a|de) la sala|(al|del) menjador)", out: living_room}
      - {in: "(al|del) (passadís|rebedor)", out: hall}
      - {in: "(al|del) (lavabo|vàter)", out: toilet}
      - {in: "(a|de) l'escala", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "(les [meves] pastilles|els [meus] medicaments|la (pastilla|medicació))"
  light: "(el llum|els llums|la llum)"
  could_you: "(pots|pot|podeu)"
  phone: "(truca|truqui|truqueu|avisa|aviseu|<could_you> trucar)"
  help_me: "(ajuda'm|ajudeu-me|ajudi'm)"
  fell: "(he|m'he) caigut"

skip_words: ["si us plau", "per favor", "gràcies"]
