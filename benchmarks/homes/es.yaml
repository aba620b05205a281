# A model-written home, whose names have hyphens, digits, apostrophes and signs.
entities:
  - {name: Lámpara 2, domain: light}
  - {name: Luz de O'Donnell, domain: light}
  - {name: Tira LED, domain: light}
  - {name: 💡 Lamparita, domain: light}
  - {name: Enchufe Wi-Fi, domain: switch}
  - {name: Enchufe (izquierda), domain: switch}
  - {name: Impresora 3D, domain: switch}
  - {name: Ventilador, domain: fan}
  - {name: TV, domain: media_player}
  - {name: Modo no-molestar, domain: input_boolean}
  - {name: Persiana 21, domain: cover}
  - {name: Puerta del garaje, domain: cover}
  - {name: Riego, domain: valve}
  - {name: Puerta principal, domain: lock}
  - {name: Termostato, domain: climate}
  - {name: PM2.5, domain: sensor}
  - {name: Nivel de CO2, domain: sensor}
  - {name: Aspiradora, domain: vacuum}
areas: [Cocina, Salón-comedor, Dormitorio 2, Baño 1, Cuarto de los niños, Recibidor]
floors: [Planta baja, Planta 1]
