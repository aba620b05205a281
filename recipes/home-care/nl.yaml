# Home-care commands in Dutch, in hassil's format. Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: nl

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "help [me|mij]"
          - "help help"
          - "[nee|ja] ik heb [wel] (hulp|een dokter) nodig"
          - "(haal|stuur) hulp"
          - "kom (snel|gauw)"
          - "[(dit|het) is een] noodgeval"
          - "(<could_you>|kan iemand) (me|mij) helpen"
          - "ik krijg geen (lucht|adem)"
          - "ik heb het benauwd"
          - "bel {service}"
          - "<could_you> {service} bellen"
          - "help help help"
          - "help (me|mij) help (me|mij)"
          - "(iemand alstublieft|iemand alsjeblieft|laat iemand (me|mij) helpen)"
          - "ik kan niet [meer] ademen"
          - "[ik (heb|krijg) een] (hartaanval|hartinfarct)"
          - "ik (heb|krijg) een beroerte"
          - "ik bloed [heel] (erg|hevig)"
          - "ik bloed"
          - "ik ben aan het bloeden"
      - sentences:
          - "[help] brand [brand]"
          - "er is brand"
          - "(het huis|de keuken) staat in brand"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[help] ik ben (gevallen|uitgegleden|gestruikeld)"
          - "ik lig op de (grond|vloer)"
          - "ik kan niet [meer] (opstaan|overeind komen)"
          - "ik ben gevallen en [ik] kan niet [meer] opstaan"
          - "ik (kan|geraak) niet meer recht"
          - "ik kan (me|mij) niet [meer] bewegen"
  ReportPain:
    data:
      - sentences:
          - "[nee] (ik ben|alles is) niet (goed|in orde|oké)"
          - "ik heb [veel|erge] pijn [(in|aan|op) <my> {body_part}]"
          - "<my> {body_part} doet [erg] (pijn|zeer)"
          - "het doet [erg] (pijn|zeer)"
          - "[nee] ik voel me niet (goed|lekker)"
          - "[nee] het gaat niet [goed [met (me|mij)]]"
          - "ik ben (duizelig|misselijk)"
      - sentences:
          - "ik heb hoofdpijn"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "ja [hoor|graag]"
          - "jawel"
          - "oké"
          - "[ja] dat (klopt|is goed)"
          - "[ja] natuurlijk"
  AnswerNo:
    data:
      - sentences:
          - "nee [hoor|bedankt]"
          - "nu niet"
          - "liever niet"
          - "[nee] dat klopt niet"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(annuleer|stop) (het alarm|de oproep)"
          - "zet het alarm (uit|af)"
          - "annuleren"
          - "[het is|het was] (vals|loos) alarm"
          - "[nee] (alles is (goed|in orde)|het gaat goed|er is niets aan de hand)"
          - "ik heb geen hulp nodig"
  PhonePerson:
    data:
      - sentences:
          - "bel [naar] {person}"
          - "<could_you> {person} [even] (bellen|opbellen)"
          - "ik wil [graag] {person} (bellen|opbellen|spreken)"
  MedicineTaken:
    data:
      - sentences:
          - "ik heb <medicine> [al|net] <taken>"
  MedicineMissed:
    data:
      - sentences:
          - "ik ben <medicine> vergeten"
          - "ik heb <medicine> [nog] niet <taken>"
  AskAboutMedicine:
    data:
      - sentences:
          - "(wanneer|hoe laat) moet ik <medicine> (innemen|nemen)"
          - "is het [al] tijd voor <medicine>"
          - "heb ik <medicine> [vandaag] [al] <taken>"
          - "welke (medicijnen|pillen) moet ik [nu] (innemen|nemen)"
  RemindMedicine:
    data:
      - sentences:
          - "herinner (me|mij) [over {minutes} minuten] aan <medicine>"
  LightsOn:
    data:
      - sentences:
          - "(doe|zet) <light> ([<where>] aan|aan <where>)"
          - "<could_you> <light> [<where>] (aandoen|aanzetten)"
          - "licht aan [<where>]"
          - "het is [hier] te donker"
  LightsOff:
    data:
      - sentences:
          - "(doe|zet) <light> ([<where>] uit|uit <where>)"
          - "<could_you> <light> [<where>] (uitdoen|uitzetten)"
          - "licht uit [<where>]"

lists:
  service:
    values:
      - {in: "(één één twee|het alarmnummer)", out: emergency}
      - {in: "(een|de) (ambulance|ziekenwagen)", out: ambulance}
      - {in: "de brandweer", out: fire}
      - {in: "de politie", out: police}
  person:
    values:
      - {in: "<my> dochter", out: daughter}
      - {in: "<my> zoon", out: son}
      - {in: "<my> vrouw", out: wife}
      - {in: "<my> man", out: husband}
      - {in: "<my> zus", out: sister}
      - {in: "<my> broer", out: brother}
      - {in: "<my> kleindochter", out: granddaughter}
      - {in: "<my> kleinzoon", out: grandson}
      - {in: "(de|<my>) (buurvrouw|buurman|buren)", out: neighbour}
      - {in: "(de|<my>) (dokter|huisarts)", out: doctor}
      - {in: "de (verpleegkundige|wijkverpleging)", out: nurse}
      - {in: "(de thuiszorg|<my> mantelzorger)", out: carer}
      - {in: "de apotheek", out: pharmacy}
  body_part:
    values:
      - {in: "hoofd", out: head}
      - {in: "borst", out: chest, urgent: true}
      - {in: "(buik|maag)", out: stomach}
      - {in: "rug", out: back}
      - {in: "nek", out: neck}
      - {in: "schouder", out: shoulder}
      - {in: "arm", out: arm}
      - {in: "hand", out: hand}
      - {in: "heup", out: hip}
      - {in: "been", out: leg}
      - {in: "knie", out: knee}
      - {in: "voet", out: foot}
  chest_pain:
    values:
      - {in: "[ik heb [veel|erge]] (pijn|druk) op de borst", out: chest, urgent: true}
      - {in: "ik heb pijn aan <my> hart", out: chest, urgent: true}
  room:
    values:
      - {in: "de slaapkamer", out: bedroom}
      - {in: "de badkamer", out: bathroom}
      - {in: "de keuken", out: kitchen}
      - {in: "de (woonkamer|huiskamer)", out: living_room}
      - {in: "de (gang|hal)", out: hall}
      - {in: "(het toilet|de wc)", out: toilet}
      - {in: "de trap", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "<my> (medicijnen|pillen|tabletten|medicatie)"
  my: "(mijn|m'n)"
  light: "(het licht|de lamp|de lampen)"
  could_you: "(kun je|kunt u|wil je|wilt u)"
  taken: "(ingenomen|genomen)"
  where: "(in|op) {room}"

skip_words: ["alstublieft", "alsjeblieft", "dank u", "dank je"]
