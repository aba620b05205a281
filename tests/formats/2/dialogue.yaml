# Every key of a dialogue, none at its default. `piper` excludes `voice`, so it has a file of its own.
prompts:
  question: {text: "Help me?", audio: ../1/help-me.flac}
  raised: "Sent."
  acknowledged: "Seen."
  cancelled: "Off."
  dismissed: "Fine."
answers:
  "yes": ["water [please]"]
  "no": ["light off"]
  cancel: stop
voice: en-us+f2
ask_from: 0.05
clear_from: 0.6
answer_within: 5
cancel_within: 10
cancel_intents: [CancelAlarm, Light]
answer_intents: Wake
