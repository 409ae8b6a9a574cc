id: gnss_icd_radio_source
label: GNSS Radio Source
category: '[GNSS ICD]/5 Files and radios'
flags: [python, throttle]

parameters:
- id: device
  label: Device
  dtype: string
  default: rtl=0
  options: [rtl=0, 'rtl_tcp=127.0.0.1:1234', hackrf, bladerf, airspy, uhd]
- id: sample_rate
  label: Sample rate
  dtype: real
  default: samp_rate
- id: center_hz
  label: Centre (Hz)
  dtype: real
  default: 1575.42e6
- id: gain_db
  label: Gain (dB; None is the preset)
  dtype: raw
  default: None
  hide: part
- id: bias_tee
  label: Power the antenna
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ len(device) > 0 }
- ${ sample_rate > 0 }

templates:
  imports: from gnuradio import gnss_icd
  make: |-
    gnss_icd.radio_source(
        device=${device},
        sample_rate=${sample_rate},
        center_hz=${center_hz},
        gain_db=${gain_db},
        bias_tee=${bias_tee},
    )
  callbacks:
  - set_gain_db(${gain_db})

documentation: |
  Receives through gr-osmosdr, with gains that suit GNSS.

  device is gr-osmosdr's arguments, such as "rtl=0", "hackrf" or "rtl_tcp=HOST:PORT". A gain_db of
  None is the preset's. bias_tee puts power on the antenna's cable. What the device reports is in
  the attributes sample_rate and center_hz.

  Out: complex samples, tagged "rx_rate". Up to 8 s wait for a busy receiver; from half of that on
  they are tagged "gnss_behind", and beyond it they are lost and zeros take their place. A loss that
  the driver reports is tagged "gnss_overflow", and a USRP's "rx_time" tags are passed on. If the
  device falls silent the stream ends with an error.

file_format: 1
