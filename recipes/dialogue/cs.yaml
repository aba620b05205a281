# The alarm dialogue in Czech. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Potřebujete pomoc?"}
  raised: {text: "Poplach je vyhlášen. Řekněte zrušit, pokud to byl omyl."}
  acknowledged: {text: "Vaše volání bylo přijato."}
  cancelled: {text: "Poplach byl odvolán."}
  dismissed: {text: "Promiňte, že ruším."}
answers:
  "yes": ["ano [prosím|rychle|potřebuju]", "jo", "ano ano"]
  "no": ["ne [děkuji|děkuju]", "ne ne", "nepotřebuju"]
  cancel:
    - "(zrušit|zruš) [poplach]"
    - "[je to] (planý|falešný) poplach"
    - "(jsem v pořádku|nic mi není|je mi dobře)"
    - "[ne] pomoc (nepotřebuju|nepotřebuji)"
