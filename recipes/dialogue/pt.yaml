# The alarm dialogue in Portuguese, of Portugal and of Brazil. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Precisa de ajuda?"}
  raised: {text: "O alarme foi dado. Diga cancelar, se foi engano."}
  acknowledged: {text: "O seu pedido foi visto."}
  cancelled: {text: "O alarme foi anulado."}
  dismissed: {text: "Desculpe o incómodo."}
answers:
  "yes": ["sim [por favor|preciso|depressa]", "sim sim", "preciso"]
  "no": ["não [obrigado|obrigada]", "não não", "não preciso"]
  cancel:
    - "(cancelar|cancela) [o alarme]"
    - "[foi um] (falso alarme|alarme falso)"
    - "(estou bem|está tudo bem)"
    - "não preciso de ajuda"
