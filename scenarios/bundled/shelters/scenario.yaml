# The streets are real (see ../coquimbo/CREDITS.md). The disaster, the demand and the fleet are invented.
format: 2
name: Four days of shelters
description: >-
  Twelve shelters in Coquimbo and La Serena use up their water and food day after day, while the
  crews sleep at night. On the second day the river closes every bridge to Las Compañías, which then
  depends on a forward depot and a cargo drone. The disaster and the demand are invented. Streets
  from OpenStreetMap, by way of AequilibraE.
start: 2025-09-17T07:00:00-03:00
duration: 4 d
network: {file: ../coquimbo/streets.graphml.gz}
goods:  # water, food, blankets and tarpaulins are built in
  medicine: {mass: 100 g, volume: 0.3 L, whole: true}
depots:
  - {id: serena, name: La Serena depot, lat: -29.9165, lon: -71.2440}
  - {id: school, name: School store, lat: -29.8790, lon: -71.2400, stock: {water: 2000, food: 200}, resupply: serena}
aircraft:
  quad: {speed: 16 m/s, payload: 2.5 kg, endurance: 28 min, recharge: 50 min}
  lifter: {speed: 24 m/s, payload: 80 kg, endurance: 40 min, swap: 5 min, packs: 2}
fleet:
  - {id: T, type: truck, class: light_truck, depot: serena, capacity: 3.5 t, volume: 14 m3, hours: ["07:00", "19:00"]}
  - {id: V, type: truck, class: van, depot: serena, capacity: 1 t, volume: 6 m3, drones: {quad: 1}, hours: ["10:00", "23:00"]}
  - {id: N, type: truck, class: van, depot: school, capacity: 500 kg, volume: 3 m3, hours: ["08:00", "18:00"]}
  - {id: L, type: cargo_drone, depot: serena, aircraft: lifter, hours: ["07:00", "19:00"]}
sites:
  - {file: shelters.csv, uses: [water, food], storage: 36 h}
requests:
  - random: {count: 30, items: {medicine: [2, 20]}, people: [1, 6], priority: 20, release: [0 h, 84 h], due_after: 3 h}
  - random: {count: 20, items: {tarpaulin: [2, 20], blanket: [5, 60]}, people: [5, 40], release: [0 h, 72 h], due_after: 12 h}
events:
  - {at: 0 h, close: {area: ../coquimbo/flood.geojson, bridges: true}, note: Tsunami over the coast and the Route 5 crossing}
  - {at: 0 h, close: {road: Puente Fiscal}, note: Bridge down}
  - {at: 0 h, close: {road: Puente Vicente Zorilla}, note: Bridge down}
  - {at: 22 h, until: 56 h, close: {road: Puente El Libertador}, note: Closed until the river falls}
  - {at: 51 h, until: 57 h, breakdown: T1, note: Gearbox}
  - random: {what: closure, rate: 4 /d, at: [0 h, 4 d], lasts: [2 h, 12 h], known: false, note: Rubble}
policy: {every: 1 h}
