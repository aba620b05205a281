# Home-care commands in Spanish, in hassil's format. Model-written: no native speaker or carer has checked them.
# The intents, slots and slot values are the same in every language of this folder.
language: es

intents:
  CallForHelp:
    urgent: true
    data:
      - sentences:
          - "socorro [socorro]"
          - "auxilio"
          - "ayuda"
          - "(ayúdame|ayúdeme|ayúdenme)"
          - "que alguien me ayude"
          - "[sí] necesito (ayuda|un médico|una ambulancia)"
          - "es (urgente|una emergencia)"
          - "<could_you> ayudarme"
          - "no puedo respirar"
          - "me ahogo"
          - "<phone> {service}"
          - "socorro socorro socorro"
          - "auxilio auxilio"
          - "ayuda ayuda [ayuda]"
          - "alguien por favor"
          - "que venga alguien"
          - "me falta el aire"
          - "(me está dando|tengo) un (infarto|ataque al corazón|ictus)"
          - "(un infarto|ataque al corazón)"
          - "estoy sangrando [mucho]"
      - sentences:
          - "fuego [fuego]"
          - "hay (fuego|un incendio)"
          - "se (quema|está quemando) la (casa|cocina)"
        slots: {service: fire}
  ReportFall:
    urgent: true
    data:
      - sentences:
          - "[ayuda|socorro] <fell> [al suelo]"
          - "me (he resbalado|resbalé)"
          - "estoy en el (suelo|piso)"
          - "[<fell> y] no (puedo levantarme|me puedo levantar)"
          - "no (puedo moverme|me puedo mover)"
  ReportPain:
    data:
      - sentences:
          - "[no] estoy [muy] mal"
          - "[no] no está todo bien"
          - "me duele [mucho] [{body_part}]"
          - "tengo [mucho] dolor [en {body_part}]"
          - "me he hecho daño [en {body_part}]"
          - "[no] no me (encuentro|siento) bien"
          - "me (encuentro|siento) mal"
          - "[no] no estoy bien"
          - "estoy (mareado|mareada)"
      - sentences:
          - "tengo dolor de cabeza"
        slots: {body_part: head}
      - sentences:
          - "{chest_pain:body_part}"
  AnswerYes:
    data:
      - sentences:
          - "sí"
          - "vale"
          - "[sí] de acuerdo"
          - "[sí] claro"
          - "[sí] eso es"
  AnswerNo:
    data:
      - sentences:
          - "no"
          - "ahora no"
          - "[no] no es eso"
          - "para nada"
  CancelAlarm:
    risky: true
    data:
      - sentences:
          - "(cancela|cancele|cancelar|anula|anule) la (alarma|alerta|llamada)"
          - "(cancela|cancelar)"
          - "[es una|ha sido una] falsa alarma"
          - "estoy bien"
          - "todo está bien"
          - "no pasa nada"
  PhonePerson:
    data:
      - sentences:
          - "<phone> {person}"
          - "(quiero|quisiera) llamar {person}"
  MedicineTaken:
    data:
      - sentences:
          - "[ya] [me] (he tomado|tomé) <medicine>"
  MedicineMissed:
    data:
      - sentences:
          - "(olvidé|se me (ha olvidado|olvidó)) [tomar] <medicine>"
          - "[todavía] no [me] he tomado <medicine>"
  AskAboutMedicine:
    data:
      - sentences:
          - "(cuándo|a qué hora) (tengo que|debo) tomar <medicine>"
          - "es [la] hora de [tomar] <medicine>"
          - "qué (pastillas|medicinas) (tengo que tomar|me tocan) [hoy|ahora]"
  RemindMedicine:
    data:
      - sentences:
          - "(recuérdame|recuérdeme) [tomar] <medicine> [(en|dentro de) {minutes} minutos]"
  LightsOn:
    data:
      - sentences:
          - "(enciende|encienda|prende|prenda|[<could_you>] (encender|prender)) <light> [{room}]"
          - "está muy oscuro"
  LightsOff:
    data:
      - sentences:
          - "(apaga|apague|[<could_you>] apagar) <light> [{room}]"

lists:
  service:
    values:
      - {in: "(a (emergencias|urgencias)|al (112|uno uno dos|nueve uno uno))", out: emergency}
      - {in: "a (una|la) ambulancia", out: ambulance}
      - {in: "a los bomberos", out: fire}
      - {in: "a la policía", out: police}
  person:
    values:
      - {in: "a mi hija", out: daughter}
      - {in: "a mi hijo", out: son}
      - {in: "a mi (mujer|esposa)", out: wife}
      - {in: "a mi (marido|esposo)", out: husband}
      - {in: "a mi hermana", out: sister}
      - {in: "a mi hermano", out: brother}
      - {in: "a mi nieta", out: granddaughter}
      - {in: "a mi nieto", out: grandson}
      - {in: "(a mi (vecina|vecino)|a la vecina|al vecino)", out: neighbour}
      - {in: "((al|a mi) (médico|doctor)|a la doctora)", out: doctor}
      - {in: "(a la enfermera|al enfermero)", out: nurse}
      - {in: "a mi (cuidadora|cuidador)", out: carer}
      - {in: "a la farmacia", out: pharmacy}
  body_part:
    values:
      - {in: "la cabeza", out: head}
      - {in: "el pecho", out: chest, urgent: true}
      - {in: "(el estómago|la barriga)", out: stomach}
      - {in: "la espalda", out: back}
      - {in: "el cuello", out: neck}
      - {in: "el hombro", out: shoulder}
      - {in: "el brazo", out: arm}
      - {in: "la mano", out: hand}
      - {in: "la cadera", out: hip}
      - {in: "la pierna", out: leg}
      - {in: "la rodilla", out: knee}
      - {in: "el pie", out: foot}
  chest_pain:
    values:
      - {in: "[tengo] dolor de pecho", out: chest, urgent: true}
      - {in: "me duele el corazón", out: chest, urgent: true}
      - {in: "tengo (presión|opresión) en el pecho", out: chest, urgent: true}
  room:
    values:
      - {in: "((del|en el) (dormitorio|cuarto)|(de|en) la habitación)", out: bedroom}
      - {in: "(del|en el) baño", out: bathroom}
      - {in: "(de|en) la cocina", out: kitchen}
      - {in: "((del|en el) salón|(de|en) la sala)", out: living_room}
      - {in: "((del|en el) pasillo|(de|en) la entrada)", out: hall}
      - {in: "(del|en el) aseo", out: toilet}
      - {in: "(de|en) la escalera", out: stairs}
  minutes:
    range: {from: 5, to: 60, step: 5}

expansion_rules:
  medicine: "((mis|las) (pastillas|medicinas)|(mis|los) medicamentos|(mi|la) (pastilla|medicina|medicación))"
  light: "(la luz|las luces|la lámpara)"
  could_you: "(puedes|puede)"
  phone: "(llama|llame|llamen|<could_you> llamar)"
  fell: "me (he caído|caí)"

skip_words: ["por favor", "gracias"]
