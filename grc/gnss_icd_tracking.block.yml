id: gnss_icd_tracking
label: Tracking
category: '[GNSS ICD]/6 Acquisition and tracking'
flags: [python]

parameters:
- id: signal
  label: Signal, or several
  dtype: string
  default: gps-l1ca
  options: [gps-l1ca, gps-l1c, gps-l5, gps-l1p, gps-l2p, gps-l2ca, navic-l1, 'gps-l1ca,gps-l1p', 'gps-l2ca,gps-l2p', 'gps-l1ca,gps-l1c,navic-l1']
- id: sample_rate
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: center_hz
  label: 'Centre (Hz, 0: carrier)'
  dtype: real
  default: '0'
  hide: part
- id: interval_s
  label: Interval (s)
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
- domain: stream
  dtype: ${ {'ci16':'sc16', 'ci8':'sc8'}.get(sample_type, 'complex') }
- domain: message
  id: handovers
  optional: true

outputs:
- label: periods
  domain: stream
  dtype: byte
  vlen: 64
  multiplicity: ${ len(signal.split(',')) }
- domain: message
  id: measurements
  optional: true
- domain: message
  id: events
  optional: true
- domain: message
  id: aiding
  optional: true
- domain: message
  id: correlations
  optional: true

asserts:
- ${ sample_rate >= 2e6 }
- ${ 0.01 <= interval_s <= 60 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.tracking(
        signal=${signal},
        sample_rate=${sample_rate},
        center_hz=${center_hz},
        interval_s=${interval_s},
        sample_type=${sample_type},
    )

documentation: |
  Tracks every satellite that acquisition hands over, with an FLL, a PLL and an aided DLL.

  signal may list several of one band. They then share one pass over the samples, which several
  threads make if the load calls for it.

  In: samples of sample_type, and the handovers of each acquisition block that reads the same
  samples; or else acquisition's tagged output. Out: a stream for each signal, with a record for
  each code period of each satellite; measurements of all of them every interval_s, and lock events.
  aiding is for the acquisition of the same satellites' other signals, and correlations for the
  displays. Nothing is computed for a port that is not connected.

  If code and carrier show an inverted spectrum, it says so and corrects the measurements. If it
  falls behind the radio source, it gives up the least useful channels and says so.

  The keys of each message are in docs/records.md.

file_format: 1
