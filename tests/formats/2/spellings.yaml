language: en
extends: intents.yaml
intents:
  Wake:
    data:
      - sentences: ["wake-up call at 2:30"]
lists:
  thing:
    values:
      - {in: Aoife, phones: iː f ə}
      - {in: H2O, out: water, say: [wet one], urgent: true}
