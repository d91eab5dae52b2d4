format: 1
name: broken-truck
description: ''
duration: 7200.0 s
start: '2025-01-01T00:00:00Z'
seed: 1
network: {file: network.npz, speed_factor: 1.0}
depots:
- {id: hub, name: '', lat: 45.0, lon: 7.0, stock: unlimited, bays: 2}
aircraft: {}
fleet:
- id: T
  type: truck
  depot: hub
  count: 1
  capacity: 1000.0 kg
  drones: {}
operations: {service: 300.0 s, drop: 60.0 s, loading: 900.0 s, launch: 60.0 s, recover: 60.0 s, rendezvous: hover, sight: 50.0 m, walk: 200.0 m, max_loads: 5}
policy: {method: greedy, every: 1200.0 s, min_gap: 300.0 s, latency: 30.0 s, effort: 1.0}
costs: {truck_km: 1.0, truck_hour: 30.0, flight_hour: 20.0}
requests:
- {id: clinic, name: '', area: '', lat: 45.0, lon: 7.0635916, kg: 10.0, people: 1.0, priority: 1.0, release: 0.0 s}
events:
- {at: 0.0 s, known: true, note: '', breakdown: T1}
choices: []
noise: {travel: 0.0 %, service: 0.0 %, energy: 0.0 %}
forecast:
  requests: []
  events: []
