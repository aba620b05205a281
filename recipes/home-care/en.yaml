# Home-care commands in English, in hassil's format. Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: en

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "help [me]"
          - "help help"
          - "(somebody|someone|anybody) [please] help [me]"
          - "[no|yes] I [do|really] need (help|a doctor)"
          - "(get|send|call for) help"
          - "[(it's|this is) an] emergency"
          - "<could_you> help me"
          - "[no|help] I <cannot> breathe"
          - "(<phone>|get|I need) {service}"
          - "help help help"
          - "help me help me"
          - "(somebody|someone) please"
          - "<i_am> choking"
          - "[I think] <i_am> having a (heart attack|stroke)"
          - "heart attack"
          - "<i_am> bleeding [badly|a lot]"
          - "I <cannot> stop the bleeding"
      - sentences:
          - "[help] fire [fire]"
          - "(there's|there is) a fire"
          - "(the|my) (house|kitchen) is on fire"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "<i_have> (fallen [over|down]|had a fall)"
          - "I (fell|slipped|tripped) [over|down]"
          - "[no|help] I <cannot> (get|stand) up"
          - "<i_have> fallen and I <cannot> get up"
          - "<i_am> [lying] on the floor"
          - "help [me] (<i_have> fallen|I fell)"
          - "I <cannot> move"
  ReportPain:
    data:
      - sentences:
          - "[no] everything is not (fine|all right|okay)"
          - "[no] <i_am> hurt"
          - "it [really] hurts"
          - "<i_am> in [a lot of] pain"
          - "[no] I (don't|do not) feel (well|good|right)"
          - "I feel (ill|sick|dizzy|unwell)"
          - "[no] <i_am> not (fine|all right|okay|[feeling] (well|good))"
          - "my {body_part} (hurts|aches|is hurting|is sore)"
          - "<i_have> [got] [a] pain in my {body_part}"
          - "<i_have> hurt my {body_part}"
      - sentences:
          - "<i_have> [got] a headache"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "yes"
          - "yeah"
          - "okay"
          - "all right"
          - "[yes] that's right"
          - "[yes] of course"
  AnswerNo:
    data:
      - sentences:
          - "no"
          - "no thanks"
          - "not now"
          - "[no] that's wrong"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(cancel|stop) the (alarm|alert|call)"
          - "cancel"
          - "[it's a|it was a] false alarm"
          - "[no] <i_am> (fine|all right|okay)"
          - "everything is (fine|all right)"
          - "I (don't|do not) need [any] help"
  PhonePerson:
    data:
      - sentences:
          - "[<could_you>] <phone> {person}"
          - "(I want|I'd like|I would like) to (<phone>|(talk|speak) to) {person}"
  MedicineTaken:
    data:
      - sentences:
          - "<i_have> [already|just] (taken|had) <medicine>"
          - "I took <medicine>"
  MedicineMissed:
    data:
      - sentences:
          - "I forgot [to take] <medicine>"
          - "(I haven't|I have not) (taken|had) <medicine> [yet]"
  AskAboutMedicine:
    data:
      - sentences:
          - "when (do|should) I take <medicine>"
          - "is it time (for|to take) <medicine>"
          - "(have I taken|did I take) <medicine> [today]"
          - "(what|which) (medicine|pills|tablets) (do|should) I take [now|today]"
  RemindMedicine:
    data:
      - sentences:
          - "remind me (to take|about) <medicine> [in {minutes} minutes]"
  LightsOn:
    data:
      - sentences:
          - "<switch> (on <which_light>|<which_light> on)"
          - "light[s] on"
          - "it's too dark [in here|in the {room}]"
  LightsOff:
    data:
      - sentences:
          - "<switch> (off <which_light>|<which_light> (off|out))"
          - "light[s] (off|out)"

lists:
  service:
    values:
      - {in: "(nine one one|nine nine nine|one one two|[the] emergency services)", out: emergency}
      - {in: "(an|the) ambulance", out: ambulance}
      - {in: "the fire (department|brigade)", out: fire}
      - {in: "the police", out: police}
  person:
    values:
      - {in: "my daughter", out: daughter}
      - {in: "my son", out: son}
      - {in: "my wife", out: wife}
      - {in: "my husband", out: husband}
      - {in: "my sister", out: sister}
      - {in: "my brother", out: brother}
      - {in: "my granddaughter", out: granddaughter}
      - {in: "my grandson", out: grandson}
      - {in: "(my|the) neighbor", out: neighbour}
      - {in: "(my|the) doctor", out: doctor}
      - {in: "(my|the) nurse", out: nurse}
      - {in: "my (carer|caregiver)", out: carer}
      - {in: "the (pharmacy|chemist)", out: pharmacy}
  body_part:
    values:
      - {in: "head", out: head}
      - {in: "chest", out: chest, urgent: true}
      - {in: "(stomach|tummy)", out: stomach}
      - {in: "back", out: back}
      - {in: "neck", out: neck}
      - {in: "shoulder", out: shoulder}
      - {in: "arm", out: arm}
      - {in: "hand", out: hand}
      - {in: "hip", out: hip}
      - {in: "leg", out: leg}
      - {in: "knee", out: knee}
      - {in: "foot", out: foot}
  chest_pain:
    values:
      - {in: "[<i_have> [got] [a]] chest (pain|pains)", out: chest, urgent: true}
      - {in: "my chest (is|feels) tight", out: chest, urgent: true}
      - {in: "my heart hurts", out: chest, urgent: true}
  room:
    values:
      - {in: "bedroom", out: bedroom}
      - {in: "bathroom", out: bathroom}
      - {in: "kitchen", out: kitchen}
      - {in: "(living room|sitting room|lounge)", out: living_room}
      - {in: "(hall|hallway)", out: hall}
      - {in: "toilet", out: toilet}
      - {in: "stairs", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "my (medicine|medication|pills|tablets)"
  light: "[the] (light[s]|lamp)"
  could_you: "(can|could|would) you"
  i_have: "(I have|I've)"
  i_am: "(I am|I'm)"
  cannot: "(can't|cannot)"
  phone: "(call|phone|ring)"
  switch: "[<could_you>] (turn|switch|put)"
  which_light: "(<light> [(in|on) the {room}]|the {room} light[s])"

skip_words: ["please", "thank you"]
