# The alarm dialogue in Catalan. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Necessita ajuda?"}
  raised: {text: "S'ha donat l'avís. Digui anul·la, si ha estat un error."}
  acknowledged: {text: "Han vist el seu avís."}
  cancelled: {text: "L'avís s'ha retirat."}
  dismissed: {text: "Perdoni la molèstia."}
answers:
  "yes": ["sí [si us plau|de pressa]", "sí sí"]
  "no": ["no [gràcies]", "no no", "no cal"]
  cancel:
    - "(anul·la|cancel·la) [l'alarma]"
    - "[és una] falsa alarma"
    - "(estic bé|tot va bé)"
    - "[no] no necessito ajuda"
