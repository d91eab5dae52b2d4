# The streets are real (see ../coquimbo/CREDITS.md). The disaster, the demand and the fleet are invented.
format: 2
name: Las Compañías cut off
description: >-
  The river Elqui has taken every bridge to a district of La Serena. One truck and a small store
  are on the far side; all else must go by air until one bridge reopens. The disaster and the
  demand are invented. Streets from OpenStreetMap, by way of AequilibraE.
start: 2025-07-10T09:00:00-04:00
duration: 6 h
network: {file: ../coquimbo/streets.graphml.gz}
goods:  # water, food and blankets are built in
  medicine: {mass: 100 g, volume: 0.3 L, whole: true}
depots:
  - {id: serena, name: La Serena depot, lat: -29.9165, lon: -71.2440}
  - {id: school, name: School store, lat: -29.8790, lon: -71.2400, stock: {water: 500, food: 200, blanket: 100, medicine: 100}}
aircraft:
  quad: {speed: 16 m/s, payload: 2.5 kg, endurance: 28 min, recharge: 50 min}
  lifter: {speed: 24 m/s, payload: 80 kg, endurance: 40 min, swap: 5 min, packs: 2}
fleet:
  - {id: N, type: truck, class: van, depot: school, capacity: 500 kg}
  - {id: S, type: truck, class: van, depot: serena, capacity: 1500 kg, drones: {quad: 2}}
  - {id: L, type: cargo_drone, depot: serena, aircraft: lifter}
requests:
  - file: requests.csv
events:
  - {at: 0 min, close: {lat: -29.8963, lon: -71.2570, radius: 250 m, bridges: true}, note: Route 5 crossing washed out}
  - {at: 0 min, close: {road: Puente Fiscal}, note: Bridge down}
  - {at: 0 min, close: {road: Puente Vicente Zorilla}, note: Bridge down}
  - {at: 0 min, close: {road: Puente El Libertador}, note: Closed until the river falls}
  - {at: 0 min, close: {random: 1 %}, known: false, note: Mud}
  - {at: 100 min, until: 140 min, breakdown: L1, note: Rotor check}
  - {at: 150 min, join: {id: H, type: cargo_drone, depot: serena, aircraft: lifter}, note: Lent by the army}
  - {at: 270 min, reopen: {road: Puente El Libertador}, note: The river has fallen}
forecast:
  requests:
    - random: &supplies {rate: 7 /h, near: {lat: -29.878, lon: -71.236, radius: 1600 m}, release: [0 h, 4 h], items: {water: [25, 90], food: [5, 40], blanket: [0, 15]}, people: [40, 160], due_after: [90 min, 3 h], expires_after: 4 h}
    - random: {<<: *supplies, items: {medicine: [4, 24]}, people: [2, 12], priority: 8, due_after: [30 min, 75 min], expires_after: 140 min}
