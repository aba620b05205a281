# The alarm dialogue in Spanish. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "¿Necesita ayuda?"}
  raised: {text: "Se ha pedido ayuda. Diga cancelar, si ha sido una equivocación."}
  acknowledged: {text: "Han visto su aviso."}
  cancelled: {text: "El aviso queda anulado."}
  dismissed: {text: "Perdone la molestia."}
answers:
  "yes": ["sí [por favor|claro]", "sí sí", "por favor"]
  "no": ["no [gracias]", "no no", "no hace falta"]
  cancel:
    - "(cancelar|cancela|cancele) [la alarma|la llamada]"
    - "[es una|ha sido una] falsa alarma"
    - "[no] (estoy bien|todo está bien)"
    - "no pasa nada"
