# The streets are real (see CREDITS.md). The disaster, the demand and the fleet are invented.
format: 2
name: Coquimbo and La Serena
description: >-
  An earthquake and tsunami on the coast of Chile. The coastal strip is flooded, the bridges over
  the Elqui are down, and debris blocks streets that nobody has checked yet. The disaster and the
  demand are invented. Streets from OpenStreetMap, by way of AequilibraE.
start: 2025-09-16T08:00:00-03:00
duration: 8 h
seed: 1
network: {file: streets.graphml.gz}
goods:  # water, food and blankets are built in
  medicine: {mass: 100 g, volume: 0.3 L, whole: true}
depots:
  - {id: serena, name: La Serena depot, lat: -29.9165, lon: -71.2440}
  - {id: coquimbo, name: Coquimbo depot, lat: -29.9745, lon: -71.3385, stock: {water: 2500, food: 800, blanket: 300, medicine: 400}}
aircraft:
  quad: {speed: 16 m/s, payload: 2.5 kg, endurance: 28 min, recharge: 50 min}
  lifter: {speed: 24 m/s, payload: 80 kg, endurance: 40 min, swap: 5 min, packs: 2}
fleet:
  - {id: S, type: truck, class: van, depot: serena, capacity: 1500 kg, volume: 8 m3, drones: {quad: 2}, slots: 3}
  - {id: C, type: truck, class: van, depot: coquimbo, capacity: 1500 kg, volume: 8 m3, drones: {quad: 2}, slots: 3}
  - {id: L, type: cargo_drone, depot: serena, aircraft: lifter}
requests:
  - file: requests.csv
events:
  - {at: 0 min, close: {area: flood.geojson, bridges: true}, note: Tsunami over the coast and the Route 5 crossing}
  - {at: 0 min, close: {road: Puente Fiscal}, note: Bridge down}
  - {at: 0 min, until: 210 min, close: {road: Puente El Libertador}, note: Closed until inspected}
  - {at: 0 min, close: {road: Puente Vicente Zorilla}, known: false, note: Bridge down and not yet reported}
  - {at: 0 min, close: {random: 2 %}, known: false, note: Debris}
  - {at: 100 min, until: 160 min, no_fly: {lat: -29.9440, lon: -71.2890, radius: 900 m}, note: Helicopter rescue}
  - {at: 3 h, close: {random: 0.5 %}, known: false, note: Aftershock}
  - {at: 5 h, until: 340 min, breakdown: S1, note: Puncture}
  - {at: 330 min, until: 7 h, wind: {speed: 7 m/s, from: 250}, note: Sea breeze}
  - {at: 6 h, stock: {depot: coquimbo, add: {water: 1500, food: 500}}, note: Convoy arrives}
policy: {method: search, every: 20 min}
forecast:
  requests:
    - random: {rate: 8 /h, release: [0 h, 6 h], items: {water: [40, 180], food: [10, 80], blanket: [0, 30]}, people: [30, 160], due_after: [90 min, 3 h], expires_after: 4 h}
    - random: {rate: 8 /h, release: [0 h, 6 h], items: {medicine: [3, 24]}, people: [2, 12], priority: 8, due_after: [30 min, 90 min], expires_after: 3 h}
  events:
    - {at: 0 min, chance: 50 %, known: false, close: {road: Puente Vicente Zorilla}}
