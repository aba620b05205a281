# The alarm dialogue in French. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Avez-vous besoin d'aide ?"}
  raised: {text: "L'alerte est donnée. Dites annuler, si vous avez appelé par erreur."}
  acknowledged: {text: "Votre appel a été reçu."}
  cancelled: {text: "L'alerte est annulée."}
  dismissed: {text: "Pardon pour le dérangement."}
answers:
  "yes": ["oui [s'il vous plaît|s'il te plaît|vite]", "ouais", "oui oui"]
  "no": ["non [merci]", "non non", "pas du tout"]
  cancel:
    - "(annuler|annule) [l'alerte|l'alarme]"
    - "[c'est une] fausse alerte"
    - "[non] (tout va bien|je vais bien|ça va)"
    - "[non] (je n'ai|j'ai) pas besoin d'aide"
