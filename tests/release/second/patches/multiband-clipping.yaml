patchfuse: 1
name: Multiband Clipping
description: Hard-clips the lows, leaves the mids clean and rounds off the highs, to make drums or a mix denser without blurring a voice.
tags: [drums, mastering, multiband]
nodes:
  drive: {type: drive, amount: 3 dB}
  split: {type: crossover, filter: lr4, low_split: 160 Hz, high_split: 3.5 kHz}
  low_clip: {type: hard_clip, sat: -8 dB}
  high_clip: {type: knee_clip, threshold: -12 dB, knee: 0.2, oversample: 4}
  dc: {type: dc_block}
  output: {type: gain, gain: -4.5 dB}
wires:
  - in -> drive -> split
  - split.low -> low_clip -> dc
  - split.mid -> dc
  - split.high -> high_clip -> dc -> output -> out
expose:
  - {knob: drive.amount, label: Drive}
  - {knob: split.low_split, label: Low Split}
  - {knob: split.high_split, label: High Split}
  - {knob: low_clip.sat, label: Low Ceiling}
  - {knob: high_clip.threshold, label: High Threshold}
  - {knob: output.gain, label: Level}
