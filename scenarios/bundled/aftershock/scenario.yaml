# The streets are real (see ../coquimbo/CREDITS.md). The disaster, the demand and the fleet are invented.
format: 2
name: La Serena aftershock
description: >-
  Urgent calls come in all day from the outlying districts, and nobody knows which bridges still
  stand. Each seed is a different day, and there is a forecast to plan ahead with. The disaster and
  the demand are invented. Streets from OpenStreetMap, by way of AequilibraE.
start: 2025-09-18T08:00:00-03:00
duration: 5 h
network: {file: ../coquimbo/streets.graphml.gz}
goods:  # water and food are built in
  medicine: {mass: 100 g, volume: 0.3 L, whole: true}
depots:
  - {id: serena, name: La Serena depot, lat: -29.9165, lon: -71.2440}
aircraft:
  quad: {speed: 16 m/s, payload: 2.5 kg, endurance: 28 min, recharge: 50 min}
fleet:
  - {id: T, type: truck, class: van, count: 3, depot: serena, capacity: 600 kg, load: {water: 450, food: 130, medicine: 200}, drones: {quad: 1}, slots: 2}
requests: &calls
  - random: &supplies
      rate: 1.5 /h
      near: {lat: -29.8760, lon: -71.2400, radius: 1500 m}  # Las Compañías, across the river
      release: [0 min, 4 h]
      items: {water: [30, 110], food: [10, 30]}
      people: [20, 100]
      due_after: [10 min, 25 min]
      expires_after: 2 h
  - random: {<<: *supplies, near: {lat: -29.9650, lon: -71.3350, radius: 2000 m}}  # Coquimbo
  - random: {<<: *supplies, rate: 0.5 /h, near: {lat: -29.9300, lon: -71.2550, radius: 4000 m}}
  - random:  # medicine, anywhere
      rate: 2 /h
      release: [0 min, 4 h]
      items: {medicine: [5, 20]}
      people: [5, 20]
      priority: 3
      due_after: [10 min, 20 min]
      expires_after: 2 h
  - random:  # the calls that came overnight
      count: 6
      items: {water: [30, 110], food: [10, 30]}
      people: [20, 100]
      due_after: [40 min, 90 min]
      expires_after: 3 h
events: &closures
  - {at: 0 min, chance: 50 %, known: false, close: {road: Puente El Libertador}, note: Bridge down}
  - {at: 0 min, chance: 50 %, known: false, close: {road: Puente Vicente Zorilla}, note: Bridge down}
  - {at: 0 min, chance: 20 %, known: false, close: {road: Puente Fiscal}, note: Bridge down}
  - random:
      what: closure
      rate: 2 /h
      at: [0 min, 4 h]
      lasts: [1 h, 2 h]
      radius: 150 m
      known: false
      note: Rubble
noise: {travel: 15 %, service: 25 %, energy: 5 %}
forecast: {requests: *calls, events: *closures}  # the odds, and not what this seed draws
policy: {every: 15 min}
