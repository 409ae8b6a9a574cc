# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_radio_source
label: GNSS Radio Source
category: '[GNSS ICD]/5 Files and radios'
flags: [python, throttle]
parameters:
- id: device
  label: Device
  dtype: string
  hide: none
  default: rtl=0
  options: [rtl=0, 'rtl_tcp=127.0.0.1:1234', hackrf, bladerf, airspy, uhd]
- {id: sample_rate, label: Sample rate (Hz), dtype: real, hide: none, default: samp_rate}
- {id: center_hz, label: Centre (Hz), dtype: real, hide: none, default: '1575420000'}
- {id: gain_db, label: Gain (dB; None is the preset), dtype: raw, hide: part, default: None}
- id: bias_tee
  label: Power the antenna
  dtype: bool
  hide: none
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: sample_type
  label: Sample type
  dtype: string
  hide: part
  default: cf32
  options: [cf32, ci16, ci8]
outputs:
- {domain: stream, dtype: '${ {''ci16'':''sc16'', ''ci8'':''sc8''}.get(sample_type, ''complex'') }'}
asserts: ['${ len(device) > 0  # Set ''Device''. }', '${ sample_rate > 0  # The sample rate is too low
    for this block. A new flowgraph has samp_rate at 32k; set that variable to the rate of your samples,
    such as 4e6. }']
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.radio_source(\n    device=${device},\n    sample_rate=${sample_rate},\n    center_hz=${center_hz},\n\
    \    gain_db=${gain_db},\n    bias_tee=${bias_tee},\n    sample_type=${sample_type},\n)"
  callbacks: ['set_gain_db(${gain_db})']
documentation: 'Receives through gr-osmosdr, with gains that suit GNSS.


  "Device" is gr-osmosdr''s arguments, such as "rtl=0", "hackrf" or "rtl_tcp=HOST:PORT". A "Gain" of None
  is the preset''s. "Power the antenna" switches the radio''s bias tee on.


  Out: samples tagged "rx_rate", and "gnss_queue" with the seconds that wait for a busy receiver and that
  can: up to 8. From half of that on they are tagged "gnss_behind", and beyond it they are lost and zeros
  take their place. A loss that the driver reports is tagged "gnss_overflow", and a USRP''s "rx_time"
  tags are passed on. If the device falls silent the stream ends with an error. As "Sample type", "ci16"
  loses nothing of these radios, and lets twice as much wait. "gnss_host_time" tells when a sample came,
  in seconds since 1970.'
file_format: 1
