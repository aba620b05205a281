# A model-written home, whose names have hyphens, digits, apostrophes and signs.
entities:
  - {name: Lamp 2, domain: light}
  - {name: Grandma's reading light, domain: light}
  - {name: Built-in spots, domain: light}
  - {name: 💡 Night light, domain: light}
  - {name: Wi-Fi plug, domain: switch}
  - {name: Socket (left), domain: switch}
  - {name: 3D printer, domain: switch}
  - {name: Ceiling fan, domain: fan}
  - {name: TV, domain: media_player}
  - {name: Do-not-disturb, domain: input_boolean}
  - {name: Blind 12, domain: cover}
  - {name: Garage door, domain: cover}
  - {name: Garden tap, domain: valve}
  - {name: Front door, domain: lock}
  - {name: Thermostat, domain: climate}
  - {name: PM2.5, domain: sensor}
  - {name: CO2 level, domain: sensor}
  - {name: Robot, domain: vacuum}
areas: [Kitchen, Living room, Bedroom 2, Children's room, Walk-in closet, En-suite]
floors: [Ground floor, 1st floor]
