id: gnss_icd_receiver
label: GNSS Receiver
category: '[GNSS ICD]/1 Whole chains'
flags: [python]

parameters:
- id: signals
  label: Signals
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l2ca, navic-l1, 'gps-l1ca,gps-l1p', 'gps-l2ca,gps-l2p', 'gps-l1ca,gps-l1c,navic-l1']
- id: sample_rate
  label: Sample rate (Hz)
  dtype: raw
  default: samp_rate
- id: center_hz
  label: 'Centre (Hz, 0: carrier)'
  dtype: raw
  default: '0'
  hide: part
- id: prns
  label: 'PRNs (empty: all)'
  dtype: string
  default: ''
  hide: part
- id: max_doppler_hz
  label: Largest Doppler (Hz)
  dtype: real
  default: 10e3
  hide: part
- id: interval_s
  label: Interval (s)
  dtype: real
  default: '1.0'
  hide: part
- id: date
  label: 'Date (empty: today)'
  dtype: string
  default: ''
  hide: part
- id: nav
  label: RINEX navigation file
  dtype: file_open
  default: ''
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
- id: allow_unhealthy
  label: Allow unhealthy
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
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
- id: max_ppm
  label: Largest oscillator error (ppm)
  dtype: real
  default: '100'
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
- id: sample_type
  label: Sample type
  dtype: string
  default: cf32
  options: [cf32, ci16, ci8]
  hide: part
- id: live
  label: Live input
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- domain: stream
  dtype: ${ {'ci16':'sc16', 'ci8':'sc8'}.get(sample_type, 'complex') }
  multiplicity: ${ len(sample_rate) if isinstance(sample_rate, (list, tuple)) else 1 }

outputs:
- domain: message
  id: fixes
  optional: true
- domain: message
  id: records
  optional: true
- domain: message
  id: observables
  optional: true
- domain: message
  id: correlations
  optional: true

asserts:
- ${ min(sample_rate if isinstance(sample_rate, (list, tuple)) else [sample_rate]) >= 2e6 }
- ${ 0 <= max_doppler_hz <= 200e3 }
- ${ 0.01 <= interval_s <= 60 }
- ${ 0 <= mask_deg < 90 }
- ${ 0 <= max_ppm <= 120 }
- ${ position is None or len(position) in (2, 3) and abs(position[0]) <= 90 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.receiver(
        signals=${signals},
        sample_rate=${sample_rate},
        center_hz=${center_hz},
        prns=${prns},
        max_doppler_hz=${max_doppler_hz},
        interval_s=${interval_s},
        date=${date},
        nav=${nav},
        ionosphere=${ionosphere},
        troposphere=${troposphere},
        allow_unhealthy=${allow_unhealthy},
        solver=${solver},
        mask_deg=${mask_deg},
        max_ppm=${max_ppm},
        state=${state},
        position=${position},
        start=${start},
        sample_type=${sample_type},
        live=${live},
    )
  callbacks:
  - set_allow_unhealthy(${allow_unhealthy})
  - set_mask_deg(${mask_deg})

documentation: |
  From samples to fixes: conditioner, acquisition, tracking, decoders, observables and PVT.

  In: samples of sample_type, of which "ci16" and "ci8" are the faster. With a list of sample rates
  there is one input for each band, in the order in which signals names them, and all must begin at
  one instant. Out: fixes, observables, correlations, and on records everything that receive --json
  prints, in order of time.

  Set live for a source that loses samples if it has to wait. The radio source says so itself.

  For a warm start give orbits in nav, a rough position and the start time; or a state file, which
  is read if it exists and saved as the run goes on.

  The keys of each message are in docs/records.md.

file_format: 1
