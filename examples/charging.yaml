# Six households charge their cars overnight, behind one transformer. Each has a tariff and a
# charger of its own, and the grid operator has a limit. Nobody wants to show any of them.
# docs/modelling.md explains the keys.
name: Charging on one street

domains:
  start: {values: [0 .. 7]}          # Hours after 22:00. A charge takes two hours.

variables:
  ash: {domain: start}
  birch: {domain: start}
  cedar: {domain: start}
  elm: {domain: start}
  fir: {domain: start}
  oak: {domain: start}

agents: [grid]

constraints:
  ash_bill: {owner: ash, variables: [ash], costs: [6.1, 5.2, 3.9, 3.1, 3.0, 3.6, 4.8, 6.3]}
  birch_bill: {owner: birch, variables: [birch], costs: [4.4, 4.4, 2.2, 2.2, 2.2, 2.2, 4.4, 4.4]}
  cedar_bill: {owner: cedar, variables: [cedar], costs: {3: 2.5, 4: 2.5}, default: 5.5}
  elm_bill: {owner: elm, function: 3 + 0.4 * abs(elm - 4)}
  fir_bill: {owner: fir, function: 2 + 0.25 * (fir - 3) ** 2}
  oak_bill: {owner: oak, function: 7 - 0.5 * oak}

  # The Oaks leave at five.
  oak_leaves_early: {owner: oak, require: oak + 2 <= 7}

resources:
  transformer: {owner: grid, periods: 9, capacity: 22}     # kW in each hour

uses:
  ash_car: {owner: ash, resource: transformer, amount: 11 if ash <= period < ash + 2 else 0}
  birch_car: {owner: birch, resource: transformer, amount: 7 if birch <= period < birch + 2 else 0}
  cedar_car: {owner: cedar, resource: transformer, amount: 11 if cedar <= period < cedar + 2 else 0}
  elm_car: {owner: elm, resource: transformer, amount: 7 if elm <= period < elm + 2 else 0}
  fir_car: {owner: fir, resource: transformer, amount: 11 if fir <= period < fir + 2 else 0}
  oak_car: {owner: oak, resource: transformer, amount: 7 if oak <= period < oak + 2 else 0}
