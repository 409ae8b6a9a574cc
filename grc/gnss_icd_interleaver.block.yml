# Written by `./run generate`, from grc/blocks.yaml and the block's class.
id: gnss_icd_interleaver
label: Interleaver
category: '[GNSS ICD]/3 Channel codes'
flags: [python]
parameters:
- id: message
  label: Message
  dtype: string
  hide: none
  default: cnav2
  options: [cnav2, inav, fnav, has, navic-l1, navic-l5, bcnav1, d1, d2]
inputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 1}
outputs:
- {label: symbols, domain: stream, dtype: byte, vlen: 1}
templates:
  imports: from gnuradio import gnss_icd
  make: "gnss_icd.interleaver(\n    message=${message},\n)"
  callbacks: []
documentation: 'Interleaves each frame of a "Message". In and out: symbols, one a byte.


  An 18 s frame has 1800 symbols: the 52 of subframe 1 pass, and the rest fill 38 rows of 46. In "bcnav1"
  72 pass, and the rest fill 36 rows of 48. A page from the page encoder fills 8 rows, and gets its sync
  pattern in front. In "d1" and "d2" two codewords share each word.'
file_format: 1
