patchfuse: 1
name: Bass Rig
description: Compresses the lows and keeps them clean, and drives only what lies above, so a bass growls without losing its weight.
tags: [bass, amp, live]
nodes:
  split: {type: crossover, bands: 2, low_split: 180 Hz, filter: lr4}
  lows: {type: compressor, ratio: 4, attack: 15 ms, release: 150 ms}
  drive: {type: drive}
  growl: {type: curve, points: [[-2, -0.7], [-0.6, -0.5], [0, 0], [0.5, 0.5], [2, 0.9]], oversample: 2, antialias: true}
  dc: {type: dc_block, frequency: 40 Hz}
  speaker: {type: filter, mode: lowpass, q: 1}
  highs: {type: gain}
  output: {type: gain, gain: -1.2 dB}
  offset: {type: dc_block}
wires:
  - in -> split
  - split.low -> lows -> output
  - split.high -> drive -> growl -> dc -> speaker -> highs -> output -> offset -> out
macros:
  growl:
    label: Growl
    value: 50%
    turns:
      drive.amount: [4 dB, 32 dB]
      highs.gain: [-4 dB, -16 dB]
  squeeze:
    label: Squeeze
    value: 50%
    turns:
      lows.threshold: [-6 dB, -34 dB]
      lows.makeup: [0 dB, 10 dB]
  tone:
    label: Tone
    value: 60%
    turns:
      speaker.frequency: [1.2 kHz, 8 kHz]
expose:
  - {knob: split.low_split, label: Split, range: [80 Hz, 500 Hz]}
  - {knob: output.gain, label: Level}
