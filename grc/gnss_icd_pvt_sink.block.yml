id: gnss_icd_pvt_sink
label: PVT Sink
category: '[GNSS ICD]/8 Position and outputs'
flags: [python]

parameters:
- id: ionosphere
  label: Ionosphere
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: troposphere
  label: Troposphere
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: allow_unhealthy
  label: Allow unhealthy
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: allow_pre_operational
  label: Allow pre-operational
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: nav
  label: Navigation file
  dtype: file_open
  default: ''
  hide: part
- id: solver
  label: Solver
  dtype: string
  default: least-squares
  options: [least-squares, kalman, static]
  option_labels: [Least squares, Kalman filter, 'Kalman filter, at rest']
  hide: part
- id: mask_deg
  label: Elevation mask (degrees)
  dtype: real
  default: '5'
  hide: part
- id: state
  label: State file
  dtype: file_save
  default: ''
  hide: part
- id: position
  label: Rough place (lat, lon, height)
  dtype: raw
  default: None
  hide: part
- id: start
  label: Rough start time (ISO 8601)
  dtype: string
  default: ''
  hide: part

inputs:
- domain: message
  id: observables
- domain: message
  id: messages

outputs:
- domain: message
  id: fixes
  optional: true
- domain: message
  id: events
  optional: true
- domain: message
  id: predictions
  optional: true

asserts:
- ${ 0 <= mask_deg < 90 }
- ${ position is None or len(position) in (2, 3) and abs(position[0]) <= 90 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.pvt_sink(
        ionosphere=${ionosphere},
        troposphere=${troposphere},
        allow_unhealthy=${allow_unhealthy},
        allow_pre_operational=${allow_pre_operational},
        nav=${nav},
        solver=${solver},
        mask_deg=${mask_deg},
        state=${state},
        position=${position},
        start=${start},
    )
  callbacks:
  - set_allow_unhealthy(${allow_unhealthy})
  - set_mask_deg(${mask_deg})

documentation: >
  Solves for position, velocity and time, with a covariance and protection levels.


  In: 'observables', and the parser's 'messages'. Out: 'fixes', and 'events' for each satellite left
  out, with a summary at the end. "Solver" is "least-squares", "kalman", or "static" for an antenna
  at rest. "Navigation file" stands in for orbits and an ionosphere model that have not been
  received yet. So does "State file", which is saved every five minutes and at the end.


  "Allow pre-operational" admits real GPS L5, but no satellite with a fault.


  With orbits, and "Rough place" and "Rough start time" roughly, or with a fresh state, fixes come
  before any message has given the time. They are marked "time_is_rough".


  On 'predictions' it tells every 10 s where the satellites are. Through tracking it narrows the
  search.

file_format: 1
