# The alarm dialogue in Italian. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Ha bisogno di aiuto?"}
  raised: {text: "L'allarme è partito. Dica annulla, se è stato un errore."}
  acknowledged: {text: "La sua chiamata è stata vista."}
  cancelled: {text: "L'allarme è stato revocato."}
  dismissed: {text: "Scusi il disturbo."}
answers:
  "yes": ["sì [grazie|per favore|presto]", "sì sì", "certo"]
  "no": ["no [grazie]", "no no"]
  cancel:
    - "annulla [l'allarme|la chiamata]"
    - "[è un] falso allarme"
    - "[no] (sto bene|va tutto bene|tutto bene)"
    - "[no] non ho bisogno di aiuto"
