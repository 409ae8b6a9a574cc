id: gnss_icd_signal_receiver
label: Signal Receiver
category: '[GNSS ICD]/1 Whole chains'
flags: [python]

parameters:
- id: signal
  label: Signal
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, gps-l2c, galileo-e1, galileo-e5a, navic-l1, navic-l5, beidou-b1c, beidou-b2a, sbas-l1]
- id: sample_rate
  label: Sample rate
  dtype: real
  default: samp_rate
- id: center_hz
  label: 'Centre frequency (0: carrier)'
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
  default: '10000.0'
  hide: part
- id: interval_s
  label: Measurement interval (s)
  dtype: real
  default: '1.0'
  hide: part
- id: date
  label: 'Date (empty: today)'
  dtype: string
  default: ''
  hide: part
- id: max_ppm
  label: Largest oscillator error (ppm)
  dtype: real
  default: '100'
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
- label: in
  domain: stream
  dtype: complex
- domain: message
  id: aiding
  optional: true
- domain: message
  id: fixes
  optional: true

outputs:
- domain: message
  id: measurements
  optional: true
- domain: message
  id: messages
  optional: true
- domain: message
  id: records
  optional: true
- domain: message
  id: handovers
  optional: true
- domain: message
  id: loops
  optional: true

asserts:
- ${ sample_rate >= 2e6 }
- ${ 0 <= max_ppm <= 120 }
- ${ interval_s > 0 }
- ${ max_doppler_hz > 0 }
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
    gnss_icd.signal_receiver(
        signal=${signal},
        sample_rate=${sample_rate},
        center_hz=${center_hz},
        prns=${prns},
        max_doppler_hz=${max_doppler_hz},
        interval_s=${interval_s},
        date=${date},
        max_ppm=${max_ppm},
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

documentation: >
  Acquisition, tracking, sync, decoders and parser of one signal.


  In: complex samples, and on 'aiding' another signal receiver's 'handovers', which spare this one
  its search. Out: 'measurements' and 'messages' for the observables block and the PVT sink, and on
  'records' the acquisitions, events and messages in order of time. With "Live input", the input
  does not wait for a search.


  With the PVT sink's 'fixes', vector tracking shares the antenna's motion. That port, 'loops', and
  the settings of the loops and the search are those of the tracking and acquisition blocks.

file_format: 1
