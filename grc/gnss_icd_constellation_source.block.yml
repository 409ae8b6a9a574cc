id: gnss_icd_constellation_source
label: Constellation Source
category: '[GNSS ICD]/1 Whole chains'
flags: [python]

parameters:
- id: signals
  label: Signals
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, galileo-e1, galileo-e5a, navic-l1, navic-l5, beidou-b1c, beidou-b2a, sbas-l1, 'gps-l1ca,gps-l1c,galileo-e1,navic-l1,beidou-b1c,sbas-l1', all]
- id: sample_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: center_hz
  label: 'Centre (Hz, 0: carrier)'
  dtype: real
  default: '0'
  hide: part
- id: position
  label: Position (lat, lon, height)
  dtype: real_vector
  default: (48.1372, 11.5756, 520.0)
- id: start
  label: Start time (ISO 8601)
  dtype: string
  default: ''
  hide: part
- id: duration_s
  label: 'Duration (s, 0: endless)'
  dtype: real
  default: '0'
- id: nav
  label: Navigation file
  dtype: file_open
  default: ''
  hide: part
- id: prns
  label: 'PRNs (empty: all)'
  dtype: string
  default: ''
  hide: part
- id: cn0_dbhz
  label: 'C/N0 (dB-Hz, None: no noise)'
  dtype: raw
  default: '45.0'
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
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
- id: real
  label: For a real format
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: l2p_data
  label: Data on L2 P
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: trajectory
  label: Trajectory file
  dtype: file_open
  default: ''
  hide: part
- id: speed_mps
  label: 'Speed (m/s, 0: by its times)'
  dtype: real
  default: '0'
  hide: part
- id: smoothing_m
  label: 'Smoothing (m, None: estimated)'
  dtype: raw
  default: None
  hide: part
- id: lockstep
  label: Lockstep
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: scenario
  label: Scenario file
  dtype: file_open
  default: ''
  hide: part
- id: truth
  label: Truth file
  dtype: file_save
  default: ''
  hide: part
- id: truth_interval_s
  label: Truth interval (s)
  dtype: real
  default: '1.0'
  hide: part
- id: sample_type
  label: Sample type
  dtype: string
  default: cf32
  options: [cf32, ci16, ci8]
  hide: part

inputs:
- domain: message
  id: antenna
  optional: true

outputs:
- domain: stream
  dtype: ${ {'ci16':'sc16', 'ci8':'sc8'}.get(sample_type, 'complex') }

asserts:
- ${ sample_rate >= 2e6 }
- ${ len(position) in (2, 3) and abs(position[0]) <= 90 }
- ${ duration_s >= 0 }
- ${ truth_interval_s > 0 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.constellation_source(
        signals=${signals},
        sample_rate=${sample_rate},
        center_hz=${center_hz},
        position=${position},
        start=${start},
        duration_s=${duration_s},
        nav=${nav},
        prns=${prns},
        cn0_dbhz=${cn0_dbhz},
        seed=${seed},
        ionosphere=${ionosphere},
        troposphere=${troposphere},
        real=${real},
        l2p_data=${l2p_data},
        trajectory=${trajectory},
        speed_mps=${speed_mps},
        smoothing_m=${smoothing_m},
        lockstep=${lockstep},
        scenario=${scenario},
        truth=${truth},
        truth_interval_s=${truth_interval_s},
        sample_type=${sample_type},
    )
  callbacks:
  - set_cn0_dbhz(${cn0_dbhz})

documentation: >
  What an antenna, at rest or on the move, receives from every satellite in view.


  Out: samples of "Sample type", well within full scale, for "Duration" or, if that is 0, for ever
  or to the trajectory's end. "Position" is latitude and longitude in degrees and height above the
  ellipsoid in metres. The orbits come from "Navigation file", which may be a list of files, or else
  are built in. A "C/N0" of None gives no noise. Set "For a real format" if only the real part will
  be kept. Sources that differ only in their signals and sampling are coherent bands of one
  scenario.


  "Trajectory file" is GPX, KML, NMEA or a table. A "Speed" other than 0 overrules its times.
  "Smoothing" is the noise of its points, which is estimated if it is None.


  In, on 'antenna': dictionaries that steer the antenna while it runs. Each has "lat_deg", "lon_deg"
  and "height_m", or "ecef_m"; and may have "velocity_enu_mps" or "velocity_ecef_mps", and "t", the
  seconds into the output at which it holds. With "Lockstep", the samples wait for a "t" that is
  1.05 s ahead of them, so that a run repeats.


  "Scenario file" adds fades, echoes, faults, an oscillator's noise, a front end and the like. Its
  settings replace these parameters, except the signals and the sampling. The radio sink refuses one
  with interference. "Truth file" gets the true state and ranges.

file_format: 1
