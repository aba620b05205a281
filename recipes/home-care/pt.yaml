# Home-care commands in Portuguese, of Portugal and of Brazil, in hassil's format.
# Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: pt

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "socorro"
          - "socorro socorro [socorro]"
          - "ajuda [ajuda] [ajuda]"
          - "[socorro] <help_me>"
          - "(acudam|alguém me ajude)"
          - "[sim] [eu] preciso de (ajuda|um médico)"
          - "(venha|venham|vem) (depressa|rápido)"
          - "[é uma] emergência"
          - "<could_you> (me ajudar|ajudar-me)"
          - "[não|socorro] [eu] não consigo respirar"
          - "(estou com|tenho) falta de ar"
          - "estou (sufocando|a sufocar|engasgado|engasgada)"
          - "<phone> {service}"
          - "(liga|ligue) para {service}"
          - "[acho que] estou (tendo|a ter) um (ataque cardíaco|enfarte|infarto|derrame)"
          - "ataque cardíaco"
          - "estou (sangrando|a sangrar) [muito]"
          - "estou (perdendo|a perder) [muito] sangue"
      - sentences:
          - "[socorro] fogo [fogo]"
          - "[há um|tem um] incêndio"
          - "a (casa|cozinha) está (a arder|pegando fogo)"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[socorro|ajuda|<help_me>] [eu] caí [no chão]"
          - "[eu] (escorreguei|tropecei)"
          - "(levei um tombo|dei uma queda)"
          - "estou [caído|caída] no chão"
          - "[não|socorro|[eu] caí [e]] não (consigo (me levantar|levantar-me|levantar)|me consigo levantar)"
          - "não (consigo (me mexer|mexer-me)|me consigo mexer)"
  ReportPain:
    data:
      - sentences:
          - "[não] não está tudo bem"
          - "[não] [eu] não (estou|me sinto) [nada] bem"
          - "(estou [passando]|me sinto|sinto-me) mal"
          - "estou (tonto|tonta|ferido|ferida|enjoado|enjoada)"
          - "(magoei-me|[eu] me machuquei)"
          - "(dói|está doendo|está a doer) muito"
          - "(tenho|estou com) [muita] dor [{body_part_where:body_part}]"
          - "(tenho|estou com) [muitas] dores [{body_part_where:body_part}]"
          - "(dói-me|me dói) {body_part}"
          - "{body_part} (dói|está doendo)"
      - sentences:
          - "(tenho|estou com) (dor|dores) de cabeça"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "sim"
          - "[sim] (claro|pode ser)"
          - "[sim] (isso mesmo|está certo)"
          - "de acordo"
  AnswerNo:
    data:
      - sentences:
          - "não"
          - "agora não"
          - "[não] (está errado|não é isso)"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(cancela|cancele|cancelar|pare) (o alarme|o alerta|a chamada)"
          - "(cancela|cancelar)"
          - "[é|foi] [um] (falso alarme|alarme falso)"
          - "[eu] estou bem"
          - "está tudo bem"
          - "[eu] não preciso de ajuda"
  PhonePerson:
    data:
      - sentences:
          - "<phone> {person}"
          - "(liga|ligue|telefona|telefone|<could_you> ligar) para {person}"
          - "(quero|queria) (ligar para|falar com) {person}"
  MedicineTaken:
    data:
      - sentences:
          - "[eu] [já] tomei <medicine>"
          - "acabei de tomar <medicine>"
  MedicineMissed:
    data:
      - sentences:
          - "(esqueci|esqueci-me|me esqueci) de tomar <medicine>"
          - "[eu] [ainda] não tomei <medicine>"
  AskAboutMedicine:
    data:
      - sentences:
          - "quando (devo|tenho de|tenho que) tomar <medicine>"
          - "(está na hora|é hora) de tomar <medicine>"
          - "será que [eu] [já] tomei <medicine> [hoje]"
          - "(que|quais) (remédios|comprimidos) devo tomar [agora|hoje]"
  RemindMedicine:
    data:
      - sentences:
          - "(lembra-me|lembre-me|me lembra|me lembre) de tomar <medicine> [(em|daqui a) {minutes} minutos]"
  LightsOn:
    data:
      - sentences:
          - "(acende|acenda|liga|ligue|[<could_you>] acender) <light> [{room}]"
          - "está muito escuro [aqui]"
  LightsOff:
    data:
      - sentences:
          - "(apaga|apague|[<could_you>] apagar) <light> [{room}]"
          - "(desliga|desligue) <light> [{room}]"

lists:
  service:
    values:
      - {in: "(a emergência|o 112|o um um dois)", out: emergency}
      - {in: "((uma|a) ambulância|o samu|o um nove dois)", out: ambulance}
      - {in: "(os bombeiros|o um nove três)", out: fire}
      - {in: "(a polícia|o um nove zero)", out: police}
  person:
    values:
      - {in: "[a] minha filha", out: daughter}
      - {in: "[o] meu filho", out: son}
      - {in: "[a] minha (mulher|esposa)", out: wife}
      - {in: "[o] meu marido", out: husband}
      - {in: "[a] minha irmã", out: sister}
      - {in: "[o] meu irmão", out: brother}
      - {in: "[a] minha neta", out: granddaughter}
      - {in: "[o] meu neto", out: grandson}
      - {in: "(o [meu] vizinho|a [minha] vizinha)", out: neighbour}
      - {in: "(o [meu] médico|a [minha] médica)", out: doctor}
      - {in: "(a enfermeira|o enfermeiro)", out: nurse}
      - {in: "(a [minha] cuidadora|o [meu] cuidador)", out: carer}
      - {in: "a farmácia", out: pharmacy}
  body_part:
    values:
      - {in: "(a|[a] minha) cabeça", out: head}
      - {in: "(o|[o] meu) peito", out: chest, urgent: true}
      - {in: "((a|[a] minha) barriga|(o|[o] meu) estômago)", out: stomach}
      - {in: "(a|[a] minha) coluna", out: back}
      - {in: "(o|[o] meu) pescoço", out: neck}
      - {in: "(o|[o] meu) ombro", out: shoulder}
      - {in: "(o|[o] meu) braço", out: arm}
      - {in: "(a|[a] minha) mão", out: hand}
      - {in: "(a anca|(o|[o] meu) quadril)", out: hip}
      - {in: "(a|[a] minha) perna", out: leg}
      - {in: "(o|[o] meu) joelho", out: knee}
      - {in: "(o|[o] meu) pé", out: foot}
  body_part_where:
    values:
      - {in: "na cabeça", out: head}
      - {in: "no peito", out: chest, urgent: true}
      - {in: "(na barriga|no estômago)", out: stomach}
      - {in: "nas costas", out: back}
      - {in: "no pescoço", out: neck}
      - {in: "no ombro", out: shoulder}
      - {in: "no braço", out: arm}
      - {in: "na mão", out: hand}
      - {in: "(na anca|no quadril)", out: hip}
      - {in: "(na perna|nas pernas)", out: leg}
      - {in: "no joelho", out: knee}
      - {in: "no pé", out: foot}
  chest_pain:
    values:
      - {in: "dor no peito", out: chest, urgent: true}
      - {in: "(tenho|sinto|estou com) um aperto no peito", out: chest, urgent: true}
      - {in: "(dói-me o coração|meu coração dói)", out: chest, urgent: true}
  room:
    values:
      - {in: "(no|do) quarto", out: bedroom}
      - {in: "((na|da) casa de banho|(no|do) banheiro)", out: bathroom}
      - {in: "(na|da) cozinha", out: kitchen}
      - {in: "(na|da) sala", out: living_room}
      - {in: "((no|do) corredor|(na|da) entrada)", out: hall}
      - {in: "(no|do) lavabo", out: toilet}
      - {in: "(na|da) escada", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "((os|[os] meus) (remédios|comprimidos|medicamentos)|(o|[o] meu) remédio|a medicação)"
  light: "(a luz|as luzes|o candeeiro)"
  could_you: "(pode|podes|você pode)"
  phone: "(chama|chame|chamem|<could_you> chamar)"
  help_me: "(ajuda-me|ajude-me|ajudem-me|me ajuda|me ajude|me ajudem)"

skip_words: ["por favor", "se faz favor", "obrigado", "obrigada"]
