# The alarm dialogue in Romanian. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Aveți nevoie de ajutor?"}
  raised: {text: "Alarma a fost dată. Spuneți anulează, dacă a fost o greșeală."}
  acknowledged: {text: "Apelul a fost văzut."}
  cancelled: {text: "Alarma a fost oprită."}
  dismissed: {text: "Scuzați deranjul."}
answers:
  "yes": ["da [vă rog|te rog|repede]", "da da"]
  "no": ["nu [mulțumesc]", "nu nu"]
  cancel:
    - "(anulează|anulați) [alarma]"
    - "[e o] alarmă falsă"
    - "(sunt bine|totul e bine|totul e în regulă)"
    - "[nu] nu am nevoie de ajutor"
