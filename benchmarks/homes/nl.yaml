# A model-written home, whose names have hyphens, digits, apostrophes and signs.
entities:
  - {name: Lamp 2, domain: light}
  - {name: Oma's leeslamp, domain: light}
  - {name: Led-strip, domain: light}
  - {name: 💡 Nachtlampje, domain: light}
  - {name: Wifi-stekker, domain: switch}
  - {name: Stopcontact (links), domain: switch}
  - {name: 3D-printer, domain: switch}
  - {name: Ventilator, domain: fan}
  - {name: TV, domain: media_player}
  - {name: Niet-storen, domain: input_boolean}
  - {name: Rolluik 12, domain: cover}
  - {name: Garagedeur, domain: cover}
  - {name: Tuinkraan, domain: valve}
  - {name: Voordeur, domain: lock}
  - {name: Thermostaat, domain: climate}
  - {name: PM2.5, domain: sensor}
  - {name: CO2-gehalte, domain: sensor}
  - {name: Stofzuiger, domain: vacuum}
areas: [Keuken, Woonkamer, Slaapkamer 2, Opa's kamer, Tv-kamer, Bijkeuken]
floors: [Begane grond, 1e verdieping]
