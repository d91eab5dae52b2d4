format: 2
name: Policies after an aftershock
scenario: scenario.yaml
policies:  # the others are compared with the first
  search: {method: search}
  lookahead: {method: lookahead}
  greedy: {method: greedy}
  etspmd-bp: {method: etspmd-bp}
  ivrpd-milp: {method: ivrpd-milp}
  vrpd-bpc: {method: vrpd-bpc}
  dtdc-h: {method: dtdc-h}
  tdtlp-matheuristic: {method: tdtlp-matheuristic}
  trucks-only: {method: trucks-only}
  plan-once: {method: plan-once}
  hindsight: {method: hindsight}
seeds: 20
