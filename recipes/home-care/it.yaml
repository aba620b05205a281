# Home-care commands in Italian, in hassil's format.
# Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: it

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "aiuto"
          - "aiuto aiuto [aiuto]"
          - "[aiuto] (aiutami|aiutatemi|mi aiuti)"
          - "aiutatemi aiutatemi"
          - "qualcuno mi aiuti"
          - "[no|sì] ho bisogno di (aiuto|un medico|un dottore)"
          - "(chiama|chiamate) aiuto"
          - "(vieni|venite) (subito|presto)"
          - "[è una] emergenza"
          - "è un'emergenza"
          - "<could_you> aiutarmi"
          - "[no|aiuto] non (riesco [più] a respirare|respiro)"
          - "(soffoco|sto soffocando|mi manca (il respiro|l'aria))"
          - "(<phone>|mi serve) {service}"
          - "[forse] (ho|sto avendo) un (infarto|ictus)"
          - "(infarto|attacco di cuore)"
          - "(sto sanguinando|sanguino)"
          - "(perdo|sto perdendo) [molto] sangue"
      - sentences:
          - "[aiuto] al fuoco [al fuoco]"
          - "c'è un incendio"
          - "la (casa|cucina) (brucia|va a fuoco)"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[aiuto|aiutami|aiutatemi] <fell> [per terra]"
          - "sono (scivolato|scivolata|inciampato|inciampata)"
          - "sono (per|a) terra"
          - "[no|aiuto|<fell> [e]] non (riesco [più] (ad alzarmi|a rialzarmi)|posso alzarmi)"
          - "non (riesco [più] a|posso) muovermi"
  ReportPain:
    data:
      - sentences:
          - "[no] non va [tutto] bene"
          - "[no] non (sto|mi sento) [molto] bene"
          - "[no] (sto|mi sento) male"
          - "[no] sono (ferito|ferita)"
          - "mi fa [molto] male [{body_part}]"
          - "ho [molto] (male|dolore) [{body_part_where:body_part}]"
          - "ho un [forte] dolore {body_part_where:body_part}"
          - "mi sono (fatto|fatta) male [{body_part_where:body_part}]"
          - "(mi gira la testa|ho le vertigini|ho la nausea)"
      - sentences:
          - "ho [un forte] mal di testa"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "sì"
          - "[sì] va bene"
          - "[sì] d'accordo"
          - "[sì] (certo|esatto)"
          - "[sì] è giusto"
  AnswerNo:
    data:
      - sentences:
          - "no"
          - "(non ora|non adesso|adesso no)"
          - "[no] (è sbagliato|non è così)"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(annulla|annullate|ferma|fermate) (l'allarme|la chiamata)"
          - "annulla"
          - "[(è|era) un] falso allarme"
          - "[no] sto bene"
          - "[va] tutto bene"
          - "non ho bisogno di aiuto"
  PhonePerson:
    data:
      - sentences:
          - "<phone> {person}"
          - "(voglio|vorrei) (chiamare|parlare con) {person}"
  MedicineTaken:
    data:
      - sentences:
          - "ho [già|appena] preso <medicine>"
  MedicineMissed:
    data:
      - sentences:
          - "(ho dimenticato|mi sono (dimenticato|dimenticata)) [di prendere] <medicine>"
          - "non ho [ancora] preso <medicine>"
  AskAboutMedicine:
    data:
      - sentences:
          - "quando devo prendere <medicine>"
          - "è ora di prendere <medicine>"
          - "(sai|dimmi) se ho preso <medicine> [oggi]"
          - "(quali|che) (medicine|pastiglie) devo prendere [adesso|oggi]"
  RemindMedicine:
    data:
      - sentences:
          - "(ricordami|mi ricordi) [di prendere] <medicine> [(tra|fra) {minutes} minuti]"
  LightsOn:
    data:
      - sentences:
          - "(accendi|accenda|accendete|[<could_you>] accendere) <light> [{room}]"
          - "è troppo buio [qui]"
  LightsOff:
    data:
      - sentences:
          - "(spegni|spenga|spegnete|[<could_you>] spegnere) <light> [{room}]"

lists:
  service:
    values:
      - {in: "(i soccorsi|il 112|l'uno uno due)", out: emergency}
      - {in: "(un'ambulanza|l'ambulanza|il 118)", out: ambulance}
      - {in: "(i pompieri|i vigili del fuoco|il 115)", out: fire}
      - {in: "(la polizia|i carabinieri|il 113)", out: police}
  person:
    values:
      - {in: "mia figlia", out: daughter}
      - {in: "mio figlio", out: son}
      - {in: "mia moglie", out: wife}
      - {in: "mio marito", out: husband}
      - {in: "mia sorella", out: sister}
      - {in: "mio fratello", out: brother}
      - {in: "mia nipote", out: granddaughter}
      - {in: "mio nipote", out: grandson}
      - {in: "(il [mio] vicino|la [mia] vicina)", out: neighbour}
      - {in: "(il [mio] (medico|dottore)|la dottoressa)", out: doctor}
      - {in: "(l'infermiera|l'infermiere)", out: nurse}
      - {in: "(la [mia]|il [mio]) badante", out: carer}
      - {in: "la farmacia", out: pharmacy}
  body_part:
    values:
      - {in: "la testa", out: head}
      - {in: "il petto", out: chest, urgent: true}
      - {in: "(la pancia|lo stomaco)", out: stomach}
      - {in: "la schiena", out: back}
      - {in: "il collo", out: neck}
      - {in: "la spalla", out: shoulder}
      - {in: "il braccio", out: arm}
      - {in: "la mano", out: hand}
      - {in: "l'anca", out: hip}
      - {in: "la gamba", out: leg}
      - {in: "il ginocchio", out: knee}
      - {in: "il piede", out: foot}
  body_part_where:
    values:
      - {in: "alla testa", out: head}
      - {in: "al (petto|torace)", out: chest, urgent: true}
      - {in: "(alla pancia|allo stomaco)", out: stomach}
      - {in: "alla schiena", out: back}
      - {in: "al collo", out: neck}
      - {in: "alla spalla", out: shoulder}
      - {in: "al braccio", out: arm}
      - {in: "alla mano", out: hand}
      - {in: "all'anca", out: hip}
      - {in: "(alla gamba|alle gambe)", out: leg}
      - {in: "al ginocchio", out: knee}
      - {in: "al piede", out: foot}
  chest_pain:
    values:
      - {in: "dolore al petto", out: chest, urgent: true}
      - {in: "(ho|sento) (un peso|una stretta) al petto", out: chest, urgent: true}
      - {in: "mi fa male il cuore", out: chest, urgent: true}
  room:
    values:
      - {in: "(in|della) camera [da letto]", out: bedroom}
      - {in: "(in|del) bagno", out: bathroom}
      - {in: "(in|della) cucina", out: kitchen}
      - {in: "(in|del) (soggiorno|salotto)", out: living_room}
      - {in: "((in|del) corridoio|all'ingresso)", out: hall}
      - {in: "(nel|del) gabinetto", out: toilet}
      - {in: "(sulle|delle) scale", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "(le [mie] (medicine|pastiglie|pillole|compresse)|la (medicina|pastiglia))"
  light: "(la luce|le luci|la lampada)"
  could_you: "(puoi|può|potete)"
  phone: "(chiama|chiami|chiamate|<could_you> chiamare)"
  fell: "sono (caduto|caduta)"

skip_words: ["per favore", "per piacere", "grazie"]
