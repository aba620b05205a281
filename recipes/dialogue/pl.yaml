# The alarm dialogue in Polish. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Czy potrzebna jest pomoc?"}
  raised: {text: "Alarm został wysłany. Proszę powiedzieć odwołaj alarm, jeśli to pomyłka."}
  acknowledged: {text: "Wezwanie zostało odebrane."}
  cancelled: {text: "Alarm został odwołany."}
  dismissed: {text: "Przepraszam za kłopot."}
answers:
  "yes": ["tak [proszę|szybko|potrzebuję]", "tak tak"]
  "no": ["nie [dziękuję]", "nie nie", "nie trzeba"]
  cancel:
    - "(anuluj|odwołaj) alarm"
    - "[to] fałszywy alarm"
    - "(nic mi nie jest|wszystko w porządku|wszystko dobrze)"
    - "[nie] nie potrzebuję pomocy"
