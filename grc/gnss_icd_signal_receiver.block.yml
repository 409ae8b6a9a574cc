id: gnss_icd_signal_receiver
label: Signal Receiver
category: '[GNSS ICD]/1 Whole chains'
flags: [python]

parameters:
- id: signal
  label: Signal
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, navic-l1]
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

inputs:
- label: in
  domain: stream
  dtype: complex
- domain: message
  id: aiding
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

asserts:
- ${ sample_rate >= 2e6 }
- ${ 0 <= max_ppm <= 120 }
- ${ interval_s > 0 }
- ${ max_doppler_hz > 0 }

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
    )

documentation: |
  Acquisition, tracking, sync, decoders and parser of one signal.

  In: complex samples, and on aiding another signal receiver's handovers, which spare this one its
  search. Out: measurements and messages for the observables block and the PVT sink, and on records
  the acquisitions, events and messages in order of time. A live input does not wait for a search.

  The keys of each message are in docs/records.md.

file_format: 1
