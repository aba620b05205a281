# Home-care commands in Romanian, in hassil's format.
# Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: ro

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "ajutor"
          - "ajutor ajutor [ajutor]"
          - "[ajutor] <help_me>"
          - "să mă ajute cineva"
          - "[da] am nevoie de (ajutor|un (medic|doctor))"
          - "(cheamă|chemați) ajutor"
          - "(vino|veniți) repede"
          - "[(e|este) o] urgență"
          - "<could_you> să mă (ajuți|ajutați)"
          - "[nu|ajutor] nu [mai] pot (să respir|respira)"
          - "(mă sufoc|mă înec|nu [mai] am aer)"
          - "(cheamă|chemați|<phone> [la]) {service}"
          - "[cred că] (fac|am) [un] (infarct|atac de cord|atac cerebral)"
          - "(infarct|atac de cord)"
          - "sângerez [tare]"
          - "(pierd [mult]|îmi curge) sânge"
      - sentences:
          - "[ajutor] foc [foc]"
          - "[(e|este) un] incendiu"
          - "(arde|a luat foc) (casa|bucătăria)"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[ajutor|<help_me>] am căzut [jos|pe jos]"
          - "am alunecat"
          - "sunt [căzut|căzută] pe (jos|podea)"
          - "[nu|ajutor|am căzut [și]] nu ([mai] pot să mă ridic|mă [mai] pot ridica)"
          - "nu ([mai] pot să mă mișc|mă [mai] pot mișca)"
  ReportPain:
    data:
      - sentences:
          - "[nu] nu (e|este) [totul] (bine|în regulă)"
          - "[nu] nu (sunt|mă simt) bine"
          - "[nu] (mă simt|îmi este|îmi e) rău"
          - "sunt (rănit|rănită|amețit|amețită)"
          - "am amețeli"
          - "am dureri [mari]"
          - "mă doare [tare|rău] [{body_part}]"
          - "{body_part} mă doare"
      - sentences:
          - "am (o durere|dureri) de cap"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "da"
          - "[da] (sigur|desigur)"
          - "[da] așa (e|este)"
          - "[da] de acord"
  AnswerNo:
    data:
      - sentences:
          - "nu"
          - "(nu acum|acum nu)"
          - "[nu] nu (e|este) așa"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(anulează|anulați|oprește|opriți) (alarma|apelul)"
          - "anulează"
          - "[(e|este|a fost) o] alarmă falsă"
          - "(sunt|mă simt) bine"
          - "totul (e|este) (bine|în regulă)"
          - "nu am nevoie de ajutor"
  PhonePerson:
    data:
      - sentences:
          - "(<phone> [la|pe]|cheamă|chemați) {person}"
          - "(vreau|aș vrea) să (sun [la|pe]|vorbesc cu) {person}"
  MedicineTaken:
    data:
      - sentences:
          - "[deja|tocmai] am luat <medicine>"
  MedicineMissed:
    data:
      - sentences:
          - "am uitat [să iau] <medicine>"
          - "[încă] nu am luat <medicine>"
  AskAboutMedicine:
    data:
      - sentences:
          - "când [trebuie să] iau <medicine>"
          - "(e|este) (timpul|ora) să iau <medicine>"
          - "oare am luat <medicine> [azi]"
          - "ce (medicamente|pastile) [trebuie să] iau [acum|azi]"
  RemindMedicine:
    data:
      - sentences:
          - "(să îmi amintești|amintește-mi) să iau <medicine> [(peste|în) {minutes} [de] minute]"
  LightsOn:
    data:
      - sentences:
          - "(aprinde|aprindeți|<could_you> să (aprinzi|aprindeți)) <light> [{room}]"
          - "(e|este) prea întuneric [aici]"
  LightsOff:
    data:
      - sentences:
          - "(stinge|stingeți|<could_you> să (stingi|stingeți)) <light> [{room}]"

lists:
  service:
    values:
      - {in: "(urgențe|unu unu doi)", out: emergency}
      - {in: "(o ambulanță|ambulanța|salvarea|salvare)", out: ambulance}
      - {in: "(pompierii|pompieri)", out: fire}
      - {in: "(poliția|poliție)", out: police}
  person:
    values:
      - {in: "(fiica|fata) mea", out: daughter}
      - {in: "(fiul|băiatul) meu", out: son}
      - {in: "soția mea", out: wife}
      - {in: "soțul meu", out: husband}
      - {in: "sora mea", out: sister}
      - {in: "fratele meu", out: brother}
      - {in: "nepoata mea", out: granddaughter}
      - {in: "nepotul meu", out: grandson}
      - {in: "(vecinul [meu]|vecina [mea])", out: neighbour}
      - {in: "(medicul [meu]|doctorul [meu]|doctor|doamna doctor)", out: doctor}
      - {in: "(asistenta|asistentul)", out: nurse}
      - {in: "(îngrijitoarea [mea]|îngrijitorul [meu])", out: carer}
      - {in: "(farmacie|farmacia)", out: pharmacy}
  body_part:
    values:
      - {in: "capul", out: head}
      - {in: "(pieptul|în piept)", out: chest, urgent: true}
      - {in: "(burta|stomacul)", out: stomach}
      - {in: "spatele", out: back}
      - {in: "(gâtul|ceafa)", out: neck}
      - {in: "umărul", out: shoulder}
      - {in: "brațul", out: arm}
      - {in: "mâna", out: hand}
      - {in: "șoldul", out: hip}
      - {in: "piciorul", out: leg}
      - {in: "genunchiul", out: knee}
      - {in: "(laba piciorului|talpa)", out: foot}
  chest_pain:
    values:
      - {in: "[am] ([o] durere|dureri) în piept", out: chest, urgent: true}
      - {in: "(mă (strânge|apasă)|am o apăsare) în piept", out: chest, urgent: true}
      - {in: "mă doare inima", out: chest, urgent: true}
  room:
    values:
      - {in: "(în|din) dormitor", out: bedroom}
      - {in: "(în|din|la) baie", out: bathroom}
      - {in: "(în|din|la) bucătărie", out: kitchen}
      - {in: "(în|din) sufragerie", out: living_room}
      - {in: "(pe|în|din) hol", out: hall}
      - {in: "(la|din) toaletă", out: toilet}
      - {in: "[de] pe (scară|scări)", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "(medicamentele|pastilele|pastila|tratamentul)"
  light: "(lumina|luminile|lampa|becul)"
  could_you: "(poți|puteți)"
  phone: "(sună|sunați|<could_you> să (suni|sunați))"
  help_me: "(ajută-mă|ajutați-mă)"

skip_words: ["te rog", "vă rog", "mulțumesc"]
