format: 1
name: scenario
description: ''
duration: 7200.0 s
start: '2025-01-01T00:00:00Z'
seed: 1
network: {file: network.npz, speed_factor: 1.0}
depots:
- {id: hub, name: '', lat: 45.0, lon: 7.0, stock: unlimited, bays: 2}
- {id: east, name: '', lat: 45.0, lon: 7.0635916, stock: unlimited, bays: 2}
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
  drones: {}
- id: U
  type: truck
  depot: east
  count: 1
  capacity: 1000.0 kg
  drones: {}
operations: {service: 0.0 s, drop: 0.0 s, loading: 0.0 s, launch: 0.0 s, recover: 0.0 s, rendezvous: hover, sight: 0.0 m, walk: 200.0 m, max_loads: 5}
policy: {method: search, every: 1200.0 s, min_gap: 300.0 s, latency: 0.0 s, effort: 1.0}
costs: {truck_km: 1.0, truck_hour: 30.0, flight_hour: 20.0}
requests:
- {id: school, name: '', area: '', lat: 45.0, lon: 7.0127183, kg: 1.0, people: 1.0, priority: 1.0, release: 0.0 s, due: 0.0 s}
- {id: clinic, name: '', area: '', lat: 45.0, lon: 7.0508732, kg: 1.0, people: 1.0, priority: 1.0, release: 0.0 s, due: 0.0 s}
events: []
choices: []
