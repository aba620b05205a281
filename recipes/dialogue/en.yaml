# The alarm dialogue in English. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Do you need help?"}
  raised: {text: "Help has been called. Say cancel, if that was a mistake."}
  acknowledged: {text: "Your call has been seen."}
  cancelled: {text: "The alarm is cancelled."}
  dismissed: {text: "Sorry to disturb you."}
answers:
  "yes": ["yes [please|I do]", "yeah", "yes yes", "please"]
  "no": ["no [thanks|thank you]", "no no", "no I don't"]
  cancel:
    - "cancel [the alarm|the call|it]"
    - "[it's a|it was a] false alarm"
    - "[no] (I am|I'm) (fine|all right|okay)"
    - "[no] I (don't|do not) need [any] help"
