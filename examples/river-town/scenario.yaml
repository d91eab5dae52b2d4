# The town, the disaster and the demand are invented.
format: 2
name: River town
description: The bridge is down, and only a drone can reach the island. All of it is invented.
duration: 2 h
network: {file: town.osm, speeds: posted}
depots:
  - {id: hub, lat: 45.0, lon: 7.0}
aircraft:
  quad: {speed: 15 m/s, payload: 2.5 kg, endurance: 30 min}
fleet:
  - {id: T, type: truck, class: van, depot: hub, capacity: 1500 kg, drones: {quad: 1}}
operations: {load: full, partial: false, max_loads: 5}  # trucks start loaded
requests:
  - {id: clinic, lat: 45.0, lon: 7.0636, kg: 200, people: 40, due: 20 min}
  - {id: island, lat: 45.0135, lon: 7.0699, kg: 2, people: 10, release: 30 min}
  - {id: island-camp, lat: 45.0135, lon: 7.0650, kg: 900, people: 50}
events:
  - {at: 0 min, close: {road: River Bridge}, known: false, note: Bridge down}
policy: {method: greedy}  # it starts at once; `search` is compiled on first use
