# The streets are real (see CREDITS.md). The disaster, the demand and the fleet are invented.
format: 2
name: Nauru storm surge
description: >-
  A short exercise on a small island. A surge rolls round the coast and cuts the ring road in one
  place after another, while the wind rises until the drones can barely fly. The disaster and the
  demand are invented. Streets from OpenStreetMap, by way of AequilibraE.
start: 2025-02-01T06:00:00+12:00
duration: 4 h
network: {file: streets.graphml.gz}
goods:  # water and food are built in
  medicine: {mass: 100 g, volume: 0.3 L, whole: true}
depots:
  - {id: topside, name: Topside depot, lat: -0.5300, lon: 166.9372}
aircraft:
  quad: {speed: 15 m/s, payload: 2 kg, endurance: 22 min, recharge: 45 min}
fleet:
  - {id: T, type: truck, class: van, count: 2, depot: topside, capacity: 600 kg, drones: {quad: 1}, slots: 2}
operations: {loading: 10 min}
requests:
  - file: requests.csv
events:
  - {at: 15 min, until: 70 min, close: {lat: -0.5286, lon: 166.9090, radius: 650 m}, note: Surge on the west coast}
  - {at: 45 min, until: 105 min, close: {lat: -0.5135, lon: 166.9220, radius: 650 m}, note: Surge in the north-west}
  - {at: 75 min, until: 140 min, close: {lat: -0.5010, lon: 166.9380, radius: 700 m}, known: false, note: Surge in the north}
  - {at: 105 min, until: 175 min, close: {lat: -0.5080, lon: 166.9555, radius: 750 m}, note: Surge in the north-east}
  - {at: 135 min, until: 205 min, close: {lat: -0.5293, lon: 166.9545, radius: 700 m}, known: false, note: Surge on the east coast}
  - {at: 165 min, close: {lat: -0.5455, lon: 166.9510, radius: 500 m}, note: Surge in the south-east}
  - {at: 70 min, slow: {lat: -0.5286, lon: 166.9090, radius: 650 m, to: 40 %}, note: Sand and rubble}
  - {at: 30 min, until: 2 h, wind: {speed: 6 m/s, from: 300}, note: Wind rising}
  - {at: 2 h, until: 160 min, wind: {speed: 12 m/s, from: 20}, note: Squall}
  - {at: 3 h, until: 210 min, no_fly: {lat: -0.5468, lon: 166.9193, radius: 1200 m}, note: Relief flight landing}
policy: {every: 15 min}
forecast:
  requests:
    - random: {rate: 7 /h, release: [0 min, 150 min], items: {water: [35, 140], food: [0, 20]}, people: [10, 60], due_after: [45 min, 90 min], expires_after: 110 min}
    - random: {rate: 7 /h, release: [0 min, 150 min], items: {medicine: [4, 20]}, people: [1, 6], priority: 9, due_after: [15 min, 40 min], expires_after: 70 min}
  events:
    - random: {what: closure, rate: 1 /h, at: [0 h, 3 h], lasts: 1 h, radius: 700 m, known: false}
