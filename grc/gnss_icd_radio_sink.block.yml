# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_radio_sink
label: GNSS Radio Sink
category: '[GNSS ICD]/5 Files and radios'
flags: [python, throttle]
parameters:
- id: device
  label: Device
  dtype: string
  hide: none
  default: hackrf
  options: [hackrf, bladerf, uhd]
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- {id: center_hz, label: Centre (Hz), dtype: real, hide: none, default: '1575420000'}
- id: cabled_or_shielded
  label: It is cabled or shielded
  dtype: bool
  hide: none
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: extra_gain_db, label: Gain above the lowest (dB), dtype: real, hide: none, default: '0'}
inputs:
- {domain: stream, dtype: complex}
asserts: ['${ len(device) > 0  # Set ''Device''. }', '${ sample_rate > 0  # The sample rate is too low
    for this block. A new flowgraph has samp_rate at 32k; set that variable to the rate of your samples,
    such as 4e6. }', '${ cabled_or_shielded  # Set ''It is cabled or shielded''. }', '${ extra_gain_db
    >= 0  # Gain above the lowest is out of range. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.radio_sink(\n    device=${device},\n    sample_rate=${sample_rate},\n    center_hz=${center_hz},\n\
    \    cabled_or_shielded=${cabled_or_shielded},\n    extra_gain_db=${extra_gain_db},\n)"
  callbacks: ['set_extra_gain_db(${extra_gain_db})']
documentation: 'Sends samples through gr-osmosdr to a receiver on a cable or in a shielded box.


  Radiating in these bands is illegal almost everywhere, so it refuses to run until "It is cabled or shielded"
  confirms such a set-up. Every gain starts at its lowest, and "Gain above the lowest" counts from there.
  It refuses the simulator''s interference.


  In: complex samples, full scale 1.0.'
file_format: 1
