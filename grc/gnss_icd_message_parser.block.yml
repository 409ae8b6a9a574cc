# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_message_parser
label: Message Parser
category: '[GNSS ICD]/7 Sync and parsers'
flags: [python]
parameters:
- id: message
  label: Message
  dtype: string
  hide: none
  default: lnav
  options: [lnav, cnav, cnav2, inav, fnav, has, navic-l1, navic-l5, bcnav1, bcnav2, bcnav3, d1, d2, glonass,
    sbas]
- {id: date, label: 'Date (empty: today)', dtype: string, hide: part, default: ''}
inputs:
- {domain: message, id: frames, optional: false}
outputs:
- {domain: message, id: messages, optional: false}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.message_parser(\n    message=${message},\n    date=${date},\n)"
  callbacks: []
documentation: 'Reads the fields of any message.


  In, on ''frames'': PDUs with a "prn", from the message''s last decoder. Out, on ''messages'': a message
  record for each, and an ephemeris record for each new data set. "Date" is roughly when the signal was
  sent, which a short week number needs.'
file_format: 1
