# Home-care commands in Czech, in hassil's format.
# Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: cs

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "pomoc"
          - "pomoc pomoc [pomoc]"
          - "[pomoc] <help_me>"
          - "pomozte mi někdo"
          - "[ano] (potřebuju|potřebuji) (pomoc|doktora|lékaře)"
          - "<phone> pomoc"
          - "(pojď|pojďte|přijďte) rychle"
          - "(je to naléhavé|stav nouze)"
          - "<could_you> mi pomoct"
          - "[ne|pomoc] <cannot> (dýchat|se nadechnout)"
          - "dusím se"
          - "<phone> {service}"
          - "[asi] mám (infarkt|mrtvici)"
          - "(infarkt|mrtvice)"
          - "[hodně|silně] krvácím"
          - "(teče mi krev|<cannot> zastavit krvácení)"
      - sentences:
          - "[pomoc] hoří [hoří]"
          - "požár"
          - "hoří (dům|byt|kuchyň|v kuchyni)"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[pomoc|<help_me>] <fell> [na zem]"
          - "(uklouzl|uklouzla|zakopl|zakopla) jsem"
          - "ležím na (zemi|podlaze)"
          - "[ne|pomoc|<fell> [a]] <cannot> (vstát|se zvednout)"
          - "<cannot> se (hýbat|pohnout)"
  ReportPain:
    data:
      - sentences:
          - "[ne] není mi dobře"
          - "[ne] nejsem v pořádku"
          - "[ne] (všechno není|není to) v pořádku"
          - "[ne] necítím se dobře"
          - "[ne] je mi (špatně|zle|slabo)"
          - "(točí|motá) se mi hlava"
          - "(jsem (zraněný|zraněná)|(zranil|zranila) jsem se)"
          - "(bolí to|moc to bolí)"
          - "mám [velké] bolesti"
          - "(bolí mě|moc mě bolí) {body_part}"
          - "{body_part} mě bolí"
      - sentences:
          - "mám bolesti hlavy"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "ano"
          - "jo"
          - "[ano] (jistě|samozřejmě)"
          - "[ano] (přesně tak|souhlasím)"
  AnswerNo:
    data:
      - sentences:
          - "ne"
          - "teď ne"
          - "[ne] to není (ono|pravda)"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(zruš|zrušte|zrušit|zastav) (poplach|alarm|volání)"
          - "zrušit"
          - "[je to|byl to] (planý|falešný) poplach"
          - "(jsem v pořádku|je mi dobře|nic mi není)"
          - "všechno je v pořádku"
          - "pomoc (nepotřebuju|nepotřebuji)"  # the other order sounds like "ne, potřebuji pomoc"
  PhonePerson:
    data:
      - sentences:
          - "<phone> {person}"
          - "(chci|(chtěl|chtěla) bych) zavolat {person}"
          - "(chci|(chtěl|chtěla) bych) mluvit {person_with:person}"
  MedicineTaken:
    data:
      - sentences:
          - "(vzal|vzala) jsem si <medicine>"
          - "(už|právě) jsem si (vzal|vzala) <medicine>"
  MedicineMissed:
    data:
      - sentences:
          - "(zapomněl|zapomněla) jsem (si vzít|na) <medicine>"
          - "(nevzal|nevzala) jsem si <medicine>"
          - "ještě jsem si (nevzal|nevzala) <medicine>"
  AskAboutMedicine:
    data:
      - sentences:
          - "kdy si mám vzít <medicine>"
          - "je [už] čas na <medicine>"
          - "(řekni mi|nevím) jestli jsem si [dnes] (vzal|vzala) <medicine>"
          - "(jaké|které) (léky|prášky) si mám [teď|dnes] vzít"
  RemindMedicine:
    data:
      - sentences:
          - "(připomeň|připomeňte) mi <medicine> [za {minutes} minut]"
          - "(připomeň|připomeňte) mi za {minutes} minut <medicine>"
  LightsOn:
    data:
      - sentences:
          - "(rozsviť|rozsviťte|[<could_you>] rozsvítit) [<light>] [{room}]"
          - "(zapni|zapněte) <light> [{room}]"
          - "je tu [moc] tma"
  LightsOff:
    data:
      - sentences:
          - "(zhasni|zhasněte|[<could_you>] zhasnout) [<light>] [{room}]"
          - "(vypni|vypněte) <light> [{room}]"

lists:
  service:
    values:
      - {in: "(tísňovou linku|sto dvanáct)", out: emergency}
      - {in: "(sanitku|záchranku|sto padesát pět)", out: ambulance}
      - {in: "hasiče", out: fire}
      - {in: "(policii|sto padesát osm)", out: police}
  person:
    values:
      - {in: "[mojí] (dceři|dceru)", out: daughter}
      - {in: "[mému] synovi", out: son}
      - {in: "[mojí] (manželce|ženě)", out: wife}
      - {in: "[mému] (manželovi|muži)", out: husband}
      - {in: "[mojí] sestře", out: sister}
      - {in: "[mému] bratrovi", out: brother}
      - {in: "[mojí] vnučce", out: granddaughter}
      - {in: "[mému] vnukovi", out: grandson}
      - {in: "(sousedovi|sousedce)", out: neighbour}
      - {in: "(doktorovi|doktorce|lékaři|doktora)", out: doctor}
      - {in: "(sestřičce|zdravotní sestře)", out: nurse}
      - {in: "(pečovatelce|pečovateli)", out: carer}
      - {in: "do lékárny", out: pharmacy}
  person_with:
    values:
      - {in: "s dcerou", out: daughter}
      - {in: "se synem", out: son}
      - {in: "s manželkou", out: wife}
      - {in: "s manželem", out: husband}
      - {in: "se sestrou", out: sister}
      - {in: "s bratrem", out: brother}
      - {in: "s vnučkou", out: granddaughter}
      - {in: "s vnukem", out: grandson}
      - {in: "se (sousedem|sousedkou)", out: neighbour}
      - {in: "s (doktorem|doktorkou|lékařem)", out: doctor}
      - {in: "se sestřičkou", out: nurse}
      - {in: "s (pečovatelkou|pečovatelem)", out: carer}
      - {in: "s lékárnou", out: pharmacy}
  body_part:
    values:
      - {in: "hlava", out: head}
      - {in: "(hrudník|na (hrudi|prsou))", out: chest, urgent: true}
      - {in: "(břicho|žaludek)", out: stomach}
      - {in: "záda", out: back}
      - {in: "(krk|za krkem)", out: neck}
      - {in: "rameno", out: shoulder}
      - {in: "paže", out: arm}
      - {in: "(ruka|ruce)", out: hand}
      - {in: "(kyčel|bok)", out: hip}
      - {in: "(noha|nohy)", out: leg}
      - {in: "(koleno|kolena)", out: knee}
      - {in: "chodidlo", out: foot}
  chest_pain:
    values:
      - {in: "[mám] (bolest|bolesti) na (hrudi|prsou)", out: chest, urgent: true}
      - {in: "(tlačí|svírá|píchá) mě na (hrudi|prsou)", out: chest, urgent: true}
      - {in: "bolí mě (srdce|u srdce)", out: chest, urgent: true}
  room:
    values:
      - {in: "v ložnici", out: bedroom}
      - {in: "v koupelně", out: bathroom}
      - {in: "v kuchyni", out: kitchen}
      - {in: "v (obýváku|obývacím pokoji)", out: living_room}
      - {in: "(na chodbě|v předsíni)", out: hall}
      - {in: "na (záchodě|toaletě)", out: toilet}
      - {in: "na schodech", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "[svoje] (léky|prášky|tablety|prášek)"
  light: "(světlo|světla|lampu)"
  could_you: "(můžeš|můžete)"
  cannot: "(nemůžu|nemohu)"
  phone: "(zavolej|zavolejte|<could_you> zavolat)"
  help_me: "(pomoz|pomozte) mi"
  fell: "((upadl|upadla|spadl|spadla) jsem|já jsem (upadl|upadla|spadl|spadla))"

skip_words: ["prosím", "děkuji", "děkuju"]
