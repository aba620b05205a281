# The alarm dialogue in German. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Brauchen Sie Hilfe?"}
  raised: {text: "Der Alarm ist ausgelöst. Sagen Sie abbrechen, wenn das ein Versehen war."}
  acknowledged: {text: "Ihr Ruf wurde gesehen."}
  cancelled: {text: "Der Alarm ist aufgehoben."}
  dismissed: {text: "Entschuldigen Sie die Störung."}
answers:
  "yes": ["ja [bitte|schnell]", "ja ja", "jawohl", "bitte"]
  "no": ["nein [danke]", "nein nein"]
  cancel:
    - "[Alarm] abbrechen"
    - "[das war ein] (Fehlalarm|falscher Alarm)"
    - "[nein] (mir geht es gut|es geht mir gut|alles gut|alles in Ordnung)"
    - "[nein] ich brauche keine Hilfe"
