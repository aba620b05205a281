# The alarm dialogue in Dutch. Model-written: no native speaker or carer has checked it.
# Only `question` and `raised` may hold a call for help, and no prompt may end in an answer.
prompts:
  question: {text: "Heeft u hulp nodig?"}
  raised: {text: "Er is hulp gevraagd. Zeg annuleren, als dat een vergissing was."}
  acknowledged: {text: "Uw oproep is gezien."}
  cancelled: {text: "De oproep is ingetrokken."}
  dismissed: {text: "Sorry voor het storen."}
answers:
  "yes": ["ja [graag|hoor|alstublieft]", "jawel", "ja ja"]
  "no": ["nee [hoor|bedankt|dank u|dank je]", "nee nee"]
  cancel:
    - "annuleren"
    - "annuleer [het alarm|de oproep]"
    - "[het is|het was] (vals|loos) alarm"
    - "[nee] (alles is (goed|in orde)|het gaat goed)"
    - "[nee] ik heb geen hulp nodig"
