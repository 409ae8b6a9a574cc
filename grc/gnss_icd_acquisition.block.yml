id: gnss_icd_acquisition
label: Acquisition
category: '[GNSS ICD]/6 Acquisition and tracking'
flags: [python]

parameters:
- id: signal
  label: Signal
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, galileo-e1, galileo-e5a, navic-l1, navic-l5, beidou-b1c, beidou-b2a, sbas-l1]
- id: sample_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: center_hz
  label: 'Centre (Hz, 0: carrier)'
  dtype: real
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
- id: max_ppm
  label: Largest oscillator error (ppm)
  dtype: real
  default: '100'
  hide: part
- id: nav
  label: Navigation file
  dtype: file_open
  default: ''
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
- domain: message
  id: events
  optional: true
- domain: message
  id: aiding
  optional: true
- domain: message
  id: handovers
  optional: true

outputs:
- domain: stream
  dtype: ${ {'ci16':'sc16', 'ci8':'sc8'}.get(sample_type, 'complex') }
  optional: true
- domain: message
  id: acquisitions
  optional: true
- domain: message
  id: handovers
  optional: true

asserts:
- ${ sample_rate >= 2e6 }
- ${ 0 <= max_doppler_hz <= 200e3 }
- ${ 0 <= max_ppm <= 120 }
- ${ position is None or len(position) in (2, 3) and abs(position[0]) <= 90 }
- ${ 0 <= coherent_s <= 0.02 }
- ${ 0 <= sums <= 1000 }
- ${ 0 <= bin_hz <= 1000 }
- ${ 0 <= false_alarm_rate <= 0.5 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.acquisition(
        signal=${signal},
        sample_rate=${sample_rate},
        center_hz=${center_hz},
        prns=${prns},
        max_doppler_hz=${max_doppler_hz},
        max_ppm=${max_ppm},
        nav=${nav},
        state=${state},
        position=${position},
        start=${start},
        sample_type=${sample_type},
        live=${live},
        coherent_s=${coherent_s},
        sums=${sums},
        bin_hz=${bin_hz},
        false_alarm_rate=${false_alarm_rate},
    )

documentation: >
  Searches for satellites, at the start and from then on, and hands them over to tracking.


  In: samples of "Sample type", and tracking's 'events', without which a lost satellite stays lost.
  On 'aiding' it takes another signal's tracking 'aiding' and parser 'messages'; it then looks for
  each satellite only where that signal puts it, which is the one way to find a P code. On
  'handovers' it takes those of other systems' acquisition blocks. Their Dopplers bound the
  oscillator's error, which narrows its first search.


  Out: 'handovers' for a tracking block that reads the same samples, and the records on
  'acquisitions'. Tracking may instead follow this block's output: the samples again, tagged
  "gnss_acquisition" where a satellite is handed over.


  It searches up to "Largest Doppler" on either side. If that finds too few satellites, it widens
  the search to allow for "Largest oscillator error". Given orbits, and "Rough place" and "Rough
  start time" roughly, it searches only what is in view. The orbits come from "Navigation file"; the
  PVT sink's "State file" can stand in for all three.


  "Coherent time" is the length of a correlation, and "Sums" says how many are added in power. "Bin
  width" is the widest that the Doppler bins may be. "False-alarm rate" is for each search of one
  PRN. With "auto" or 0, quick and deep searches take turns, at a false-alarm rate of 1e-5.


  With "Live input", the samples go on while a search runs, and results depend on timing. The radio
  source's samples are always taken for live.

file_format: 1
