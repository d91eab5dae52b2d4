format: 1
name: Saved in format 1
description: Invented demand.
duration: 5400.0 s
start: '2025-01-01T00:00:00Z'
seed: 1
network: {file: network.npz, speed_factor: 1.0}
depots:
- {id: hub, name: '', lat: 45.0, lon: 7.0, stock: 900.0 kg, bays: 2}
aircraft:
  quad:
    speed: 20.0 m/s
    payload: 2.0 kg
    endurance: 1000.0 s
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
operations: {service: 120.0 s, drop: 30.0 s, loading: 300.0 s, launch: 30.0 s, recover: 30.0 s, rendezvous: hover, sight: 50.0 m, walk: 200.0 m, max_loads: 5}
policy: {method: search, every: 1200.0 s, min_gap: 300.0 s, latency: 30.0 s, effort: 1.0}
costs: {truck_km: 1.0, truck_hour: 30.0, flight_hour: 20.0}
requests:
- {id: clinic, name: '', area: '', lat: 45.0, lon: 7.0635916, kg: 1500.0, people: 1.0, priority: 1.0, release: 0.0 s, due: 1200.0 s}
- {id: island, name: '', area: '', lat: 45.0134898, lon: 7.0635916, kg: 3.0, people: 1.0, priority: 1.0, release: 0.0 s}
- {id: farm, name: '', area: '', lat: 44.9919061, lon: 7.0127183, kg: 90.0, people: 1.0, priority: 1.0, release: 0.0 s}
- {id: spare, name: '', area: '', lat: 45.0, lon: 7.0114465, kg: 1.0, people: 1.0, priority: 1.0, release: 3000.0 s}
- random:
    count: 2
    kg: [1.0, 2.0]
    people: [1.0, 1.0]
    priority: [1.0, 1.0]
    release: [0.0 s, 0.0 s]
events:
- at: 0.0 s
  known: false
  note: ''
  close: {area: 'POLYGON ((7.0368831 44.9995503, 7.0394268 44.9995503, 7.0394268 45.0004497, 7.0368831 45.0004497, 7.0368831 44.9995503))', bridges: true}
- at: 300.0 s
  until: 900.0 s
  known: true
  note: ''
  slow: {road: North Road, bridges: false, to: 50.0 %}
- at: 180.0 s
  until: 1200.0 s
  known: true
  note: ''
  no_fly: {lat: 45.0071946, lon: 7.0381549, radius: 300.0 m}
- at: 600.0 s
  known: true
  note: ''
  wind: {speed: 4.0 m/s, from: 90.0}
- {at: 2400.0 s, known: true, note: '', cancel: spare}
- at: 1800.0 s
  known: true
  note: ''
  stock: {depot: hub, add: 100.0 kg}
