language: en
intents:
  CallForHelp:
    urgent: true
    data:
      - sentences: ["help [me]"]
  Light:
    risky: true
    data:
      - sentences: ["light off"]
  Fetch:
    data:
      - sentences: ["{thing}"]
lists:
  thing:
    values:
      - {in: water, out: water, urgent: true}
      - {in: soup, out: soup}
