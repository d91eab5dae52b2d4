# The town, the shelter and the demand are invented.
format: 2
name: River town shelter
description: A shelter doubles after a day, and an island needs insulin. All of it is invented.
start: 2025-03-01T06:00+01:00
duration: 3 d
network: {file: town.osm, speeds: posted}
goods:
  insulin: {mass: 50 g, whole: true}
depots:
  - {id: hub, lat: 45.0, lon: 7.0}
  - {id: quay, lat: 45.0, lon: 7.0636, stock: {}, resupply: hub}
aircraft:
  hopper: {speed: 20 m/s, payload: 5 kg, endurance: 8 min}
fleet:
  - {id: T, type: truck, class: van, depot: hub, capacity: 1 t, volume: 3 m3, hours: ["06:00", "18:00"]}
  - {id: C, type: cargo_drone, depot: quay, aircraft: hopper}
sites:
  - {id: gym, lat: 45.0, lon: 7.05, people: {0 h: 100, 1 d: 200}, uses: [water, food], stock: {water: 1500, food: 60}}
requests:
  - {id: camp, lat: 45.0, lon: 7.03, people: 400, items: {water: 3000, tent: 10}}
  - {id: island, lat: 45.0135, lon: 7.0650, items: {insulin: 10}, release: 2 h}
policy: {method: greedy, every: 1 h}
