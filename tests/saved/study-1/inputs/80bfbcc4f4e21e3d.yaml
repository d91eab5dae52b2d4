format: 1
name: Saved study
description: ''
duration: 7200.0 s
start: '2025-01-01T00:00:00Z'
seed: 1
network: {file: d11e2ac1fa4902ad.npz, speed_factor: 1.0}
depots:
- {id: hub, name: '', lat: 45.0, lon: 7.0, stock: unlimited, bays: 2}
aircraft:
  quad:
    speed: 20.0 m/s
    payload: 2.0 kg
    endurance: 1000.0 s
    reserve: 15.0 %
    altitude: 0.0 m
    climb: 4.0 m/s
    descent: 3.0 m/s
    swap: 0.0 s
    recharge: 3600.0 s
    packs: 3
    power:
      climb: [1.0]
      cruise: [1.0]
      drop: [1.0]
      hover: [1.0]
      descent: [1.0]
fleet:
- id: T
  type: truck
  depot: hub
  count: 1
  capacity: 1000.0 kg
  drones: {quad: 1}
- id: C
  type: cargo_drone
  depot: hub
  count: 1
  aircraft: quad
  drones: {}
operations: {service: 300.0 s, drop: 0.0 s, loading: 0.0 s, launch: 0.0 s, recover: 0.0 s, rendezvous: hover, sight: 0.0 m, walk: 200.0 m, max_loads: 5}
policy: {method: search, every: 1200.0 s, min_gap: 300.0 s, latency: 0.0 s, effort: 1.0}
costs: {truck_km: 1.0, truck_hour: 30.0, flight_hour: 20.0}
requests:
- {id: camp, name: '', area: '', lat: 44.9919061, lon: 7.0127183, kg: 1.0, people: 1.0, priority: 1.0, release: 0.0 s}
- random:
    rate: 0.0005555555555555556 /s
    near: {lat: 45.0, lon: 7.0635916, radius: 100.0 m}
    kg: [50.0, 50.0]
    people: [1.0, 1.0]
    priority: [1.0, 1.0]
    release: [600.0 s, 7200.0 s]
    due_after: [0.0 s, 0.0 s]
events:
- at: 0.0 s
  chance: 50.0 %
  known: false
  note: ''
  close: {road: River Bridge, bridges: false}
- random:
    count: 1
    what: closure
    at: [0.0 s, 3600.0 s]
    lasts: [1200.0 s, 1200.0 s]
    known: false
    note: ''
- random:
    count: 1
    what: breakdown
    at: [0.0 s, 7200.0 s]
    lasts: [300.0 s, 300.0 s]
    known: true
    note: ''
choices: []
noise: {travel: 20.0 %, service: 20.0 %, energy: 10.0 %}
forecast:
  requests:
  - random:
      rate: 0.0005555555555555556 /s
      near: {lat: 45.0, lon: 7.0635916, radius: 100.0 m}
      kg: [50.0, 50.0]
      people: [1.0, 1.0]
      priority: [1.0, 1.0]
      release: [600.0 s, 7200.0 s]
      due_after: [0.0 s, 0.0 s]
  events:
  - at: 0.0 s
    chance: 50.0 %
    known: false
    note: ''
    close: {road: River Bridge, bridges: false}
  - random:
      count: 1
      what: closure
      at: [0.0 s, 3600.0 s]
      lasts: [1200.0 s, 1200.0 s]
      known: false
      note: ''
