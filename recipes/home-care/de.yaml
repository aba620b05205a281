# Home-care commands in German, in hassil's format.
# Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: de

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "[zu] Hilfe"
          - "Hilfe Hilfe [Hilfe]"
          - "[Hilfe] (hilf|helft|helfen Sie) mir [doch]"
          - "hilf mir hilf mir"
          - "[nein|ja|doch] ich (brauche|brauch) [dringend] (Hilfe|einen Arzt)"
          - "(hol|holt|holen Sie|ruf|rufen Sie) Hilfe"
          - "(komm|kommt|kommen Sie) schnell"
          - "[(das|es) ist ein] Notfall"
          - "(<could_you> mir|kann mir jemand) helfen"
          - "[nein|Hilfe] ich (bekomme|kriege|krieg) keine Luft [mehr]"
          - "[nein|Hilfe] ich kann nicht [mehr] atmen"
          - "ich ersticke"
          - "<phone> {service} [an]"
          - "ich brauche {service}"
          - "[ich glaube] <i_have> einen (Herzinfarkt|Schlaganfall)"
          - "(Herzinfarkt|Schlaganfall)"
          - "ich blute [stark|sehr]"
          - "es hört nicht auf zu bluten"
      - sentences:
          - "[Hilfe] Feuer [Feuer]"
          - "[Hilfe] es brennt"
          - "(das Haus|die Küche|die Wohnung) brennt"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[Hilfe|hilf mir|helfen Sie mir] <fell>"
          - "ich bin (ausgerutscht|gestolpert)"
          - "[Hilfe] ich liege (am|auf dem) Boden"
          - "[nein|Hilfe] ich <cannot_rise>"
          - "<fell> und [ich] <cannot_rise>"
          - "ich kann mich nicht [mehr] bewegen"
  ReportPain:
    data:
      - sentences:
          - "[nein] es ist nicht alles (gut|in Ordnung)"
          - "[nein] nichts ist (gut|in Ordnung)"
          - "[nein] <i_feel> ([gar] nicht gut|schlecht)"
          - "[nein] ich fühle mich (nicht (gut|wohl)|schlecht|krank)"
          - "mir ist (schlecht|übel|schwindlig|nicht gut)"
          - "[nein] ich bin verletzt"
          - "<i_have> (mir wehgetan|mich verletzt)"
          - "es tut [so|sehr] weh"
          - "<i_have> [starke] Schmerzen [{body_part_where:body_part}]"
          - "{body_part} (tut [mir] [so|sehr] weh|schmerzt)"
          - "mir tut {body_part} weh"
      - sentences:
          - "<i_have> [starke] (Kopfschmerzen|Kopfweh)"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "ja"
          - "jawohl"
          - "okay"
          - "[ja] in Ordnung"
          - "[ja] (genau|das stimmt)"
          - "[ja] (natürlich|gerne)"
  AnswerNo:
    data:
      - sentences:
          - "nein"
          - "jetzt nicht"
          - "lieber nicht"
          - "[nein] das (stimmt nicht|ist falsch)"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "[den] (Alarm|Notruf|Anruf) (abbrechen|stoppen|beenden)"
          - "abbrechen"
          - "[(das|es) (ist|war) ein] (Fehlalarm|falscher Alarm)"
          - "[nein] <i_feel> gut"
          - "[nein] [es ist] alles (gut|in Ordnung)"
          - "ich (brauche|brauch) keine Hilfe"
  PhonePerson:
    data:
      - sentences:
          - "<phone> {person} [an]"
          - "[<could_you>] {person} anrufen"
          - "ich (möchte|will) {person} (anrufen|sprechen)"
  MedicineTaken:
    data:
      - sentences:
          - "<i_have> <medicine> [schon|gerade] (genommen|eingenommen)"
  MedicineMissed:
    data:
      - sentences:
          - "<i_have> <medicine> vergessen"
          - "<i_have> vergessen <medicine> zu nehmen"
          - "<i_have> <medicine> [noch] nicht (genommen|eingenommen)"
  AskAboutMedicine:
    data:
      - sentences:
          - "wann (muss|soll) ich <medicine> nehmen"
          - "ist es Zeit für <medicine>"
          - "(habe|hab) ich [heute] <medicine> [schon] genommen"
          - "welche (Medikamente|Tabletten) (muss|soll) ich [jetzt|heute] nehmen"
  RemindMedicine:
    data:
      - sentences:
          - "(erinnere|erinnern Sie) mich [in {minutes} Minuten] an <medicine>"
  LightsOn:
    data:
      - sentences:
          - "<switch> <light> [{room}] (an|ein)"
          - "[<could_you>] <light> [{room}] (anmachen|einschalten)"
          - "Licht [{room}] an"
          - "es ist [hier|{room}] zu dunkel"
  LightsOff:
    data:
      - sentences:
          - "<switch> <light> [{room}] aus"
          - "[<could_you>] <light> [{room}] (ausmachen|ausschalten)"
          - "Licht [{room}] aus"

lists:
  service:
    values:
      - {in: "(den Notruf|die eins eins zwei)", out: emergency}
      - {in: "(einen|den) (Krankenwagen|Rettungswagen|Notarzt)", out: ambulance}
      - {in: "die Feuerwehr", out: fire}
      - {in: "(die Polizei|die eins eins null)", out: police}
  person:
    values:
      - {in: "meine Tochter", out: daughter}
      - {in: "meinen Sohn", out: son}
      - {in: "meine Frau", out: wife}
      - {in: "meinen Mann", out: husband}
      - {in: "meine Schwester", out: sister}
      - {in: "meinen Bruder", out: brother}
      - {in: "meine Enkelin", out: granddaughter}
      - {in: "meinen Enkel", out: grandson}
      - {in: "((meinen|den) Nachbarn|(meine|die) Nachbarin)", out: neighbour}
      - {in: "((meinen|den) (Arzt|Hausarzt|Doktor)|(meine|die) Ärztin)", out: doctor}
      - {in: "(die Krankenschwester|den Krankenpfleger)", out: nurse}
      - {in: "(den Pflegedienst|meine (Pflegerin|Betreuerin)|meinen Pfleger)", out: carer}
      - {in: "die Apotheke", out: pharmacy}
  body_part:
    values:
      - {in: "(mein|der) Kopf", out: head}
      - {in: "(meine|die) Brust", out: chest, urgent: true}
      - {in: "(mein|der) (Bauch|Magen)", out: stomach}
      - {in: "(mein|der) Rücken", out: back}
      - {in: "(mein|der) (Nacken|Hals)", out: neck}
      - {in: "(meine|die) Schulter", out: shoulder}
      - {in: "(mein|der) Arm", out: arm}
      - {in: "(meine|die) Hand", out: hand}
      - {in: "(meine|die) Hüfte", out: hip}
      - {in: "(mein|das) Bein", out: leg}
      - {in: "(mein|das) Knie", out: knee}
      - {in: "(mein|der) Fuß", out: foot}
  body_part_where:
    values:
      - {in: "im Kopf", out: head}
      - {in: "in der Brust", out: chest, urgent: true}
      - {in: "im (Bauch|Magen)", out: stomach}
      - {in: "im Rücken", out: back}
      - {in: "im (Nacken|Hals)", out: neck}
      - {in: "in der Schulter", out: shoulder}
      - {in: "im Arm", out: arm}
      - {in: "in der Hand", out: hand}
      - {in: "in der Hüfte", out: hip}
      - {in: "(im Bein|in den Beinen)", out: leg}
      - {in: "im Knie", out: knee}
      - {in: "im Fuß", out: foot}
  chest_pain:
    values:
      - {in: "[<i_have>] (Brustschmerzen|Herzschmerzen)", out: chest, urgent: true}
      - {in: "<i_have> (einen Druck auf|ein Engegefühl in) der Brust", out: chest, urgent: true}
      - {in: "mein Herz tut weh", out: chest, urgent: true}
  room:
    values:
      - {in: "im Schlafzimmer", out: bedroom}
      - {in: "im (Bad|Badezimmer)", out: bathroom}
      - {in: "in der Küche", out: kitchen}
      - {in: "im Wohnzimmer", out: living_room}
      - {in: "(im Flur|in der Diele)", out: hall}
      - {in: "(auf|in) der Toilette", out: toilet}
      - {in: "(auf der Treppe|im Treppenhaus)", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "(meine (Medikamente|Medizin|Tabletten|Tablette|Pillen)|die Tabletten)"
  light: "(das Licht|die Lampe|die Lichter)"
  could_you: "(kannst du|können Sie)"
  i_have: "ich (habe|hab)"
  i_feel: "(mir (geht es|geht's)|es geht mir)"
  phone: "(ruf|rufe|ruft|rufen Sie)"
  switch: "(mach|machen Sie|schalte|schalten Sie)"
  fell: "ich bin (gestürzt|hingefallen|gefallen)"
  cannot_rise: "(kann nicht [mehr] aufstehen|(komme|komm) nicht [mehr] hoch)"

skip_words: ["bitte", "danke"]
