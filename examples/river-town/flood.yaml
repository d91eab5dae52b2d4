# The town, the flood and the shelters are invented.
format: 2
name: River town in flood
description: Two shelters each need a full truck within 25 minutes. All of it is invented.
start: 2025-03-01T08:00+01:00
duration: 1 h
network: {file: town.osm, speeds: posted}
depots:
  - {id: hub, lat: 45.0, lon: 7.0}
fleet:
  - {id: T, type: truck, class: van, depot: hub, capacity: 600 kg}
operations: {load: full, partial: false, max_loads: 5}  # trucks start loaded
requests:
  - {file: shelters.csv, ration: 3 kg, defaults: {expires: 25 min}}
events:
  - {at: 0 min, flood: {file: flood.geojson, bridges: true}}
noise: {travel: 10 %}
policy: {method: greedy}
