id: gnss_icd_radio_sink
label: GNSS Radio Sink
category: '[GNSS ICD]/5 Files and radios'
flags: [python, throttle]

parameters:
- id: device
  label: Device
  dtype: string
  default: hackrf
  options: [hackrf, bladerf, uhd]
- id: sample_rate
  label: Sample rate
  dtype: real
  default: samp_rate
- id: center_hz
  label: Centre (Hz)
  dtype: real
  default: 1575.42e6
- id: cabled_or_shielded
  label: It is cabled or shielded
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: extra_gain_db
  label: Gain above the lowest (dB)
  dtype: real
  default: '0'

inputs:
- domain: stream
  dtype: complex

asserts:
- ${ extra_gain_db >= 0 }
- ${ cabled_or_shielded }
- ${ len(device) > 0 }
- ${ sample_rate > 0 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.radio_sink(
        device=${device},
        sample_rate=${sample_rate},
        center_hz=${center_hz},
        cabled_or_shielded=${cabled_or_shielded},
        extra_gain_db=${extra_gain_db},
    )
  callbacks:
  - set_extra_gain_db(${extra_gain_db})

documentation: >
  Sends samples through gr-osmosdr to a receiver on a cable or in a shielded box.


  Radiating in these bands is illegal almost everywhere, so it refuses to run until "It is cabled or
  shielded" confirms such a set-up. Every gain starts at its lowest, and "Gain above the lowest"
  counts from there. It refuses the simulator's interference.


  In: complex samples, full scale 1.0.

file_format: 1
