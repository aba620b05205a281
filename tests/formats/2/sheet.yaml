# A sheet to translate, half filled in.
language: "en"
translated_from: nl

intents:
  CallPerson:
    data:
      - sentences:
          - "phone {person}"  # bel {person}
          - ""  # ik wil {person} spreken

lists:
  person:
    values:
      - {in: "my son", out: son}  # mijn zoon
      - {in: "", out: daughter}  # mijn dochter

skip_words:
  - ""  # alsjeblieft
