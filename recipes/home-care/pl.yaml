# Home-care commands in Polish, in hassil's format.
# Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: pl

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "(pomocy|ratunku)"
          - "(pomocy|ratunku) (pomocy|ratunku) [pomocy|ratunku]"
          - "na pomoc"
          - "(pomóż|pomóżcie) [mi]"
          - "niech mi ktoś pomoże"
          - "[tak] potrzebuję (pomocy|lekarza)"
          - "<summon> pomoc"
          - "(chodź|chodźcie|przyjdź) szybko"
          - "[to] nagły wypadek"
          - "<could_you> mi pomóc"
          - "[nie|pomocy|ratunku] nie mogę (oddychać|złapać tchu)"
          - "(duszę się|dławię się)"
          - "(<summon>|<phone> (po|na)) {service}"
          - "[chyba] mam (zawał|udar|atak serca)"
          - "(zawał|atak serca)"
          - "[mocno] krwawię"
          - "(leci mi krew|nie mogę zatamować krwi)"
      - sentences:
          - "[pomocy|ratunku] (pożar|pali się)"
          - "(pożar pożar|pali się pali się)"
          - "(dom|kuchnia|mieszkanie) się pali"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[pomocy|ratunku|pomóż mi] <fell>"
          - "(poślizgnąłem|poślizgnęłam|potknąłem|potknęłam) się"
          - "leżę na (podłodze|ziemi)"
          - "[nie|pomocy|ratunku|<fell> [i]] nie mogę (wstać|się podnieść)"
          - "nie mogę się (ruszyć|ruszać)"
  ReportPain:
    data:
      - sentences:
          - "[nie] nie jest dobrze"
          - "[nie] nie wszystko w porządku"
          - "[nie] nie czuję się dobrze"
          - "[nie] (źle się czuję|czuję się źle)"
          - "[jest mi] (słabo|niedobrze)"
          - "(słabo|niedobrze) mi"
          - "kręci mi się w głowie"
          - "jestem (ranny|ranna)"
          - "(bardzo boli|[bardzo] mnie boli)"
          - "[bardzo] boli mnie [{body_part}]"
          - "{body_part} mnie boli"
          - "bolą mnie {body_part}"
      - sentences:
          - "mam ból głowy"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "tak"
          - "[tak] (zgoda|oczywiście)"
          - "[tak] zgadza się"
          - "okej"
  AnswerNo:
    data:
      - sentences:
          - "nie"
          - "(nie teraz|teraz nie)"
          - "[nie] to nie tak"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(anuluj|odwołaj|wyłącz) (alarm|wezwanie)"  # a bare "anuluj" is too near "nie anuluj"
          - "[to|to był] fałszywy alarm"
          - "nic mi nie jest"
          - "(czuję się dobrze|wszystko (dobrze|w porządku))"
          - "nie potrzebuję pomocy"
  PhonePerson:
    data:
      - sentences:
          - "<phone> do {person}"
          - "(chcę|chciałbym|chciałabym) zadzwonić do {person}"
          - "(chcę|chciałbym|chciałabym) (rozmawiać|porozmawiać) {person_with:person}"
  MedicineTaken:
    data:
      - sentences:
          - "[już|właśnie] <took> <medicine>"
  MedicineMissed:
    data:
      - sentences:
          - "(zapomniałem|zapomniałam) wziąć (<medicine>|<no_medicine>)"
          - "[jeszcze] nie <took> <no_medicine>"
  AskAboutMedicine:
    data:
      - sentences:
          - "kiedy mam (wziąć|zażyć) <medicine>"
          - "czy [już] (pora|czas) na <medicine>"
          - "czy <took> [dzisiaj] <medicine>"
          - "jakie (leki|tabletki) mam [teraz|dzisiaj] wziąć"
  RemindMedicine:
    data:
      - sentences:
          - "przypomnij mi o (lekach|tabletkach) [za {minutes} minut]"
          - "przypomnij mi za {minutes} minut o (lekach|tabletkach)"
  LightsOn:
    data:
      - sentences:
          - "(zapal|włącz|[<could_you>] (zapalić|włączyć)) <light> [{room}]"
          - "jest [tu] za ciemno"
  LightsOff:
    data:
      - sentences:
          - "(zgaś|wyłącz|[<could_you>] (zgasić|wyłączyć)) <light> [{room}]"

lists:
  service:
    values:
      - {in: "(sto dwanaście|numer alarmowy)", out: emergency}
      - {in: "(karetkę|pogotowie)", out: ambulance}
      - {in: "straż [pożarną]", out: fire}
      - {in: "policję", out: police}
  person:
    values:
      - {in: "[mojej] córki", out: daughter}
      - {in: "[mojego] syna", out: son}
      - {in: "[mojej] żony", out: wife}
      - {in: "[mojego] męża", out: husband}
      - {in: "[mojej] siostry", out: sister}
      - {in: "[mojego] brata", out: brother}
      - {in: "[mojej] wnuczki", out: granddaughter}
      - {in: "[mojego] (wnuka|wnuczka)", out: grandson}
      - {in: "(sąsiada|sąsiadki)", out: neighbour}
      - {in: "([mojego] lekarza|lekarki)", out: doctor}
      - {in: "(pielęgniarki|pielęgniarza)", out: nurse}
      - {in: "([mojej] opiekunki|opiekuna)", out: carer}
      - {in: "apteki", out: pharmacy}
  person_with:
    values:
      - {in: "z córką", out: daughter}
      - {in: "z synem", out: son}
      - {in: "z żoną", out: wife}
      - {in: "z mężem", out: husband}
      - {in: "z siostrą", out: sister}
      - {in: "z bratem", out: brother}
      - {in: "z wnuczką", out: granddaughter}
      - {in: "z wnukiem", out: grandson}
      - {in: "z (sąsiadem|sąsiadką)", out: neighbour}
      - {in: "z (lekarzem|lekarką)", out: doctor}
      - {in: "z (pielęgniarką|pielęgniarzem)", out: nurse}
      - {in: "z (opiekunką|opiekunem)", out: carer}
      - {in: "z apteką", out: pharmacy}
  body_part:
    values:
      - {in: "głowa", out: head}
      - {in: "(klatka piersiowa|w klatce [piersiowej]|w piersiach)", out: chest, urgent: true}
      - {in: "(brzuch|żołądek)", out: stomach}
      - {in: "(plecy|kręgosłup)", out: back}
      - {in: "(szyja|kark)", out: neck}
      - {in: "(bark|ramię)", out: shoulder}
      - {in: "(ręka|ręce)", out: arm}
      - {in: "dłoń", out: hand}
      - {in: "biodro", out: hip}
      - {in: "(noga|nogi)", out: leg}
      - {in: "(kolano|kolana)", out: knee}
      - {in: "(stopa|stopy)", out: foot}
  chest_pain:
    values:
      - {in: "[mam] ból w klatce [piersiowej]", out: chest, urgent: true}
      - {in: "(ściska|kłuje) mnie w (klatce [piersiowej]|piersiach)", out: chest, urgent: true}
      - {in: "(boli mnie serce|serce mnie boli)", out: chest, urgent: true}
  room:
    values:
      - {in: "w sypialni", out: bedroom}
      - {in: "w łazience", out: bathroom}
      - {in: "w kuchni", out: kitchen}
      - {in: "w (salonie|dużym pokoju)", out: living_room}
      - {in: "(w przedpokoju|na korytarzu)", out: hall}
      - {in: "w (toalecie|ubikacji)", out: toilet}
      - {in: "na schodach", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "[moje] (leki|lekarstwa|tabletki)"
  no_medicine: "[moich] (leków|lekarstw|tabletek)"
  took: "(wziąłem|wzięłam|zażyłem|zażyłam)"
  light: "(światło|światła|lampę)"
  could_you: "[czy] możesz"
  phone: "(zadzwoń|zadzwońcie|[<could_you>] zadzwonić)"
  summon: "(wezwij|wezwijcie|[<could_you>] wezwać)"
  fell: "(upadłem|upadłam|(przewróciłem|przewróciłam) się)"

skip_words: ["proszę", "dziękuję"]
