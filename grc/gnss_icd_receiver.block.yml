id: gnss_icd_receiver
label: GNSS Receiver
category: '[GNSS ICD]/1 Whole chains'
flags: [python]

parameters:
- id: signals
  label: Signals
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l2ca, gps-l2c, galileo-e1, galileo-e5a, navic-l1, navic-l5, beidou-b1c, beidou-b2a, sbas-l1, 'gps-l1ca,gps-l1p', 'gps-l2ca,gps-l2p', 'gps-l1ca,gps-l1c,galileo-e1,navic-l1,beidou-b1c,sbas-l1', all]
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
  label: Navigation file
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
- id: allow_pre_operational
  label: Allow pre-operational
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
- id: tracking
  label: Tracking
  category: Loops
  dtype: string
  default: auto
  options: [auto, scalar, vector]
  hide: part
- id: pll_bandwidth_hz
  label: 'PLL bandwidth (Hz, 0: auto)'
  category: Loops
  dtype: real
  default: '0'
  hide: part
- id: fll_bandwidth_hz
  label: 'FLL bandwidth (Hz, 0: auto)'
  category: Loops
  dtype: real
  default: '0'
  hide: part
- id: dll_bandwidth_hz
  label: 'DLL bandwidth (Hz, 0: auto)'
  category: Loops
  dtype: real
  default: '0'
  hide: part
- id: pll_order
  label: PLL order
  category: Loops
  dtype: int
  default: '0'
  options: ['0', '2', '3']
  option_labels: [auto, '2', '3']
  hide: part
- id: spacing_chips
  label: 'Early to late (chips, 0: auto)'
  category: Loops
  dtype: real
  default: '0'
  hide: part
- id: discriminator
  label: DLL discriminator
  category: Loops
  dtype: string
  default: early-late
  options: [early-late, double-delta]
  hide: part
- id: integration_s
  label: 'Integration (s, 0: auto)'
  category: Loops
  dtype: real
  default: '0'
  hide: part
- id: coherent_s
  label: 'Coherent time (s, 0: auto)'
  category: Search
  dtype: real
  default: '0'
  hide: part
- id: sums
  label: 'Sums (0: auto)'
  category: Search
  dtype: int
  default: '0'
  hide: part
- id: bin_hz
  label: 'Bin width (Hz, 0: auto)'
  category: Search
  dtype: real
  default: '0'
  hide: part
- id: false_alarm_rate
  label: 'False-alarm rate (0: auto)'
  category: Search
  dtype: real
  default: '0'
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
- domain: message
  id: loops
  optional: true

asserts:
- ${ min(sample_rate if isinstance(sample_rate, (list, tuple)) else [sample_rate]) >= 2e6 }
- ${ 0 <= max_doppler_hz <= 200e3 }
- ${ 0.01 <= interval_s <= 60 }
- ${ 0 <= mask_deg < 90 }
- ${ 0 <= max_ppm <= 120 }
- ${ position is None or len(position) in (2, 3) and abs(position[0]) <= 90 }
- ${ 0 <= pll_bandwidth_hz <= 250 }
- ${ 0 <= fll_bandwidth_hz <= 100 }
- ${ 0 <= dll_bandwidth_hz <= 10 }
- ${ 0 <= spacing_chips <= 1.5 }
- ${ 0 <= integration_s <= 0.1 }
- ${ 0 <= coherent_s <= 0.02 }
- ${ 0 <= sums <= 1000 }
- ${ 0 <= bin_hz <= 1000 }
- ${ 0 <= false_alarm_rate <= 0.5 }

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
        allow_pre_operational=${allow_pre_operational},
        solver=${solver},
        mask_deg=${mask_deg},
        max_ppm=${max_ppm},
        state=${state},
        position=${position},
        start=${start},
        sample_type=${sample_type},
        live=${live},
        tracking=${tracking},
        pll_bandwidth_hz=${pll_bandwidth_hz},
        fll_bandwidth_hz=${fll_bandwidth_hz},
        dll_bandwidth_hz=${dll_bandwidth_hz},
        pll_order=${pll_order},
        spacing_chips=${spacing_chips},
        discriminator=${discriminator},
        integration_s=${integration_s},
        coherent_s=${coherent_s},
        sums=${sums},
        bin_hz=${bin_hz},
        false_alarm_rate=${false_alarm_rate},
    )
  callbacks:
  - set_allow_unhealthy(${allow_unhealthy})
  - set_mask_deg(${mask_deg})

documentation: >
  From samples to fixes: conditioner, acquisition, tracking, decoders, observables and PVT.


  In: samples of "Sample type", of which "ci16" and "ci8" are the faster. With a list of sample
  rates there is one input for each band, in the order in which "Signals" names them, and all must
  begin at one instant. Out: 'fixes', 'observables', 'correlations', 'loops', and on 'records'
  everything that 'receive --json' prints, in order of time.


  "Signals" may be "all": every signal that the bands hold. The fixes narrow the search for the
  satellites that are still missing.


  Set "Live input" for a source that loses samples if it has to wait. The radio source says so
  itself.


  The settings of the loops and of the search are those of the tracking and acquisition blocks.


  For a warm start give "Navigation file", "Rough place" and "Rough start time"; or else "State
  file", which is read if it exists and saved as the run goes on.

file_format: 1
