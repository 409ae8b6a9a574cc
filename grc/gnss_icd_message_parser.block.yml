id: gnss_icd_message_parser
label: Message Parser
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]

parameters:
- id: message
  label: Message
  dtype: string
  default: lnav
  options: [lnav, cnav, cnav2, inav, fnav, navic-l1, navic-l5, bcnav1, bcnav2, sbas]
- id: date
  label: 'Date (empty: today)'
  dtype: string
  default: ''
  hide: part

inputs:
- domain: message
  id: frames

outputs:
- domain: message
  id: messages

templates:
  imports: from gnuradio import gnss_icd
  make: gnss_icd.message_parser(message=${message}, date=${date})

documentation: >
  Decodes whole frames of any message, and reads their fields.


  In, on 'frames': PDUs with a "prn", from frame sync or the last decoder. Out, on 'messages': a
  message record for each, and an ephemeris record for each new data set. "Date" is roughly when the
  signal was sent, which a short week number needs.

file_format: 1
