language: en
intents:
  CallForHelp:
    urgent: true
    data:
      - sentences: ["help [me]"]
  Light:
    data:
      - sentences: ["light {state}"]
        slots: {room: kitchen}
  Call:
    data:
      - sentences: ["call <person>"]
expansion_rules:
  person: my son
lists:
  state:
    values:
      - {in: "on", out: true}
      - {in: "off", out: false}
skip_words: [oh]
