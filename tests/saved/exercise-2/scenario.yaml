format: 2
name: River town shelter
description: A shelter doubles after a day, and an island needs insulin. All of it is invented.
duration: 10800.0 s
start: '2025-03-01T06:00:00+01:00'
seed: 1
network: {file: network.npz, speeds: typical, speed_factor: 1.0}
classes:
  van:
    like: any_truck
    weight: 3500.0 kg
    height: 2.5 m
    top_speed: 33.333333333333336 m/s
    fords: 0.3 m
    tracks: false
    rough_roads: false
    ferries: true
    ferry_wait: 900.0 s
    motorcycle: false
    roads: {motorway: 33.333333333333336 m/s, trunk: 27.77777777777778 m/s, primary: 25.0 m/s, secondary: 22.22222222222222 m/s, tertiary: 19.444444444444446 m/s, unclassified: 16.666666666666668 m/s, residential: 13.88888888888889 m/s, service: 5.555555555555555 m/s, track: 2.7777777777777777 m/s}
    surfaces: {paved: 33.333333333333336 m/s, cobbles: 8.333333333333334 m/s, gravel: 11.11111111111111 m/s, dirt: 6.944444444444445 m/s, mud: 2.2222222222222223 m/s}
goods:
  insulin: {mass: 0.05 kg, volume: 0.0 L, whole: true}
  water: {mass: 1.0 kg, volume: 1.0 L, whole: false}
  food: {mass: 1.0 kg, volume: 2.0 L, whole: false}
depots:
- {id: hub, name: '', lat: 45.0, lon: 7.0, stock: unlimited, bays: 2}
- id: quay
  name: ''
  lat: 45.0
  lon: 7.0636
  stock: {}
  resupply: hub
  bays: 2
aircraft:
  hopper:
    speed: 20.0 m/s
    payload: 5.0 kg
    endurance: 480.0 s
    reserve: 15.0 %
    altitude: 60.0 m
    climb: 4.0 m/s
    descent: 3.0 m/s
    swap: 90.0 s
    recharge: 3600.0 s
    packs: 3
    power: {}
fleet:
- id: T
  type: truck
  class: van
  depot: hub
  count: 1
  capacity: 1000.0 kg
  volume: 3000.0 L
  hours: ['06:00', '18:00']
  drones: {}
- id: C
  type: cargo_drone
  depot: quay
  count: 1
  aircraft: hopper
  drones: {}
operations: {service: 300.0 s, drop: 60.0 s, loading: 900.0 s, launch: 60.0 s, recover: 60.0 s, rendezvous: hover, sight: 50.0 m, walk: 200.0 m, load: empty, partial: true}
policy: {method: search, aim: balanced, every: 1200.0 s, min_gap: 300.0 s, latency: 0.0 s, effort: 1.0}
costs: {truck_km: 1.0, truck_hour: 30.0, flight_hour: 20.0}
requests:
- id: clinic
  name: ''
  area: ''
  lat: 45.0
  lon: 7.05
  items: {insulin: 5.0, water: 50.0}
  people: 1.0
  priority: 1.0
  release: 0.0 s
sites:
- id: gym
  name: ''
  area: ''
  lat: 45.0
  lon: 7.05
  people: {0.0 s: 100.0, 86400.0 s: 200.0}
  uses: {water: 0.0001736111111111111 /s, food: 6.423611111111111e-06 /s}
  stock: {food: 60.0, water: 1500.0}
  storage: 172800.0 s
  priority: 1.0
events:
- at: 3600.0 s
  known: true
  note: ''
  stock:
    depot: quay
    add: {water: 20.0}
- at: 7200.0 s
  known: true
  note: ''
  flood:
  - {area: 'POLYGON ((7.035 44.99, 7.035 45.005, 7.041 45.005, 7.041 44.99, 7.035 44.99))', bridges: true, depth: 0.15 m}
choices: []
noise: {travel: 0.0 %, service: 0.0 %, energy: 0.0 %}
forecast:
  requests: []
  events: []
