# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_pvt_sink
label: PVT Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]
parameters:
- id: ionosphere
  label: Ionosphere
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: troposphere
  label: Troposphere
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: allow_unhealthy
  label: Allow unhealthy
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: allow_pre_operational
  label: Allow pre-operational
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: mask_deg, label: Elevation mask (degrees), dtype: real, hide: part, default: '5'}
- id: solver
  label: Solver
  dtype: string
  hide: part
  default: kalman
  options: [kalman, static, least-squares]
- {id: base, label: Base, dtype: file_open, hide: part, default: ''}
- {id: base_position, label: 'Base position (lat, lon, height)', dtype: raw, hide: part, default: None}
- {id: products, label: Precise products, dtype: file_open, hide: part, default: ''}
- id: has
  label: HAS
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: osnma, label: OSNMA keys, dtype: file_open, hide: part, default: ''}
- id: authenticated_only
  label: Authenticated only
  dtype: bool
  hide: part
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: trusted_start, label: Trusted start time (ISO 8601), dtype: string, hide: part, default: ''}
- id: time_check
  label: Time check
  dtype: bool
  hide: part
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: nav, label: Navigation file, dtype: file_open, hide: part, default: ''}
- {id: state, label: State file, dtype: file_save, hide: part, default: ''}
- {id: position, label: 'Rough place (lat, lon, height)', dtype: raw, hide: part, default: None}
- {id: start, label: Rough start time (ISO 8601), dtype: string, hide: part, default: ''}
inputs:
- {domain: message, id: observables, optional: false}
- {domain: message, id: messages, optional: false}
- {domain: message, id: base, optional: true}
outputs:
- {domain: message, id: fixes, optional: true}
- {domain: message, id: events, optional: true}
- {domain: message, id: predictions, optional: true}
asserts: ['${ 0 <= mask_deg <= 90  # Elevation mask is out of range. }', '${ base_position is None or
    len(base_position) in (2, 3) and abs(base_position[0]) <= 90  # Base position is out of range. }',
  '${ position is None or len(position) in (2, 3) and abs(position[0]) <= 90  # Rough place is out of
    range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.pvt_sink(\n    ionosphere=${ionosphere},\n    troposphere=${troposphere},\n    allow_unhealthy=${allow_unhealthy},\n\
    \    allow_pre_operational=${allow_pre_operational},\n    mask_deg=${mask_deg},\n    solver=${solver},\n\
    \    base=${base},\n    base_position=${base_position},\n    products=${products},\n    has=${has},\n\
    \    osnma=${osnma},\n    authenticated_only=${authenticated_only},\n    trusted_start=${trusted_start},\n\
    \    time_check=${time_check},\n    nav=${nav},\n    state=${state},\n    position=${position},\n\
    \    start=${start},\n)"
  callbacks: ['set_allow_unhealthy(${allow_unhealthy})', 'set_mask_deg(${mask_deg})']
documentation: 'Solves for position, velocity and time, with a covariance and protection levels.


  In: ''observables'', and the parser''s ''messages''. Out: ''fixes'', and ''events'' for each satellite
  left out, with a summary at the end. "Navigation file" stands in for orbits and an ionosphere model
  that have not been received yet. So does "State file", which is saved every five minutes and at the
  end.


  With orbits, and "Rough place" and "Rough start time" roughly, or with a fresh state, fixes come before
  any message has given the time. They are marked "time_is_rough".


  For RTK, set "Base"; or connect the port "Base" to another receiver''s ''observables'' and set "Base
  position", or to PDUs with the bytes of RTCM 3.


  On ''predictions'' it tells every 10 s where the satellites are. Through tracking it narrows the search.


  Ionosphere: correct the delay in the ionosphere.

  Troposphere: correct the delay in the troposphere.

  Allow unhealthy: use unhealthy and marginal satellites.

  Allow pre-operational: use real GPS L5, which is flagged as such, but no faulty satellite.

  Elevation mask: leave out the satellites below this elevation.

  Solver: a robust filter, that filter for an antenna at rest, or each epoch by itself.

  Base: for RTK: a base''s observations or RTCM 3 in a file, or at tcp://HOST:PORT or ntrip://HOST:PORT/MOUNT.

  Base position: of the base''s antenna, if not the one that it gives.

  Precise products: for PPP: SP3 orbits, RINEX clocks, SINEX biases or ANTEX.

  HAS: PPP with Galileo''s corrections in the input; a receiver of E6 needs no flag.

  OSNMA keys: authenticate Galileo''s E1 with this Merkle tree or public key, in the service''s XML.

  Authenticated only: use no orbit, clock or model that OSNMA has not proved.

  Trusted start time: the first sample''s time by a clock that is good to a minute, to detect a replay.

  Time check: take a signal that is behind that clock or the host''s for a replay.

  Navigation file: RINEX, RTCM 3 or a receiver''s log: orbits to use until the satellites have sent their
  own.

  State file: for a warm start: read if it exists, and then saved.

  Rough place: roughly, to search only what is in view.

  Rough start time: the first sample''s time, roughly, or now; for the same.'
file_format: 1
