# A model-written home, whose names have hyphens, digits, apostrophes and signs.
entities:
  - {name: Lampe 2, domain: light}
  - {name: Lampe d'appoint, domain: light}
  - {name: Abat-jour, domain: light}
  - {name: 💡 Veilleuse, domain: light}
  - {name: Lave-vaisselle, domain: switch}
  - {name: Prise (gauche), domain: switch}
  - {name: Imprimante 3D, domain: switch}
  - {name: Ventilateur, domain: fan}
  - {name: TV, domain: media_player}
  - {name: Mode d’absence, domain: input_boolean}
  - {name: Volet 12, domain: cover}
  - {name: Porte-fenêtre, domain: cover}
  - {name: Arrosage, domain: valve}
  - {name: Porte d'entrée, domain: lock}
  - {name: Thermostat, domain: climate}
  - {name: PM2.5, domain: sensor}
  - {name: Taux de CO2, domain: sensor}
  - {name: Aspirateur, domain: vacuum}
areas: [Cuisine, Salle à manger, Chambre 2, Entrée, Chambre d'amis, Arrière-cuisine]
floors: [Rez-de-chaussée, 1er étage]
