patchfuse: 1
name: Frizz (Distorted Highs)
description: Clips only the highs, for sizzle on guitars and cymbals.
tags: [guitar, drums, multiband]
normalize: 0.95
nodes:
  split: {type: crossover, filter: hann, low_split: 200 Hz, high_split: 1500 Hz}
  low_drive: {type: drive, amount: 1}
  low_clip: {type: tanh_clip}
  low_gain: {type: gain, gain: 1}
  mid_drive: {type: drive, amount: 1}
  mid_clip: {type: tanh_clip}
  mid_gain: {type: gain, gain: 1}
  high_drive: {type: drive, amount: 8}
  high_clip: {type: hard_clip}
  high_gain: {type: gain, gain: 1}
  output: {type: gain, gain: 0.9}
  mix: {type: mix, mix: 100%}
wires:
  - in -> split
  - split.low -> low_drive -> low_clip -> low_gain -> output
  - split.mid -> mid_drive -> mid_clip -> mid_gain -> output
  - split.high -> high_drive -> high_clip -> high_gain -> output -> mix.wet
  - split.dry -> mix.dry
  - mix -> out
expose:
  - {knob: split.low_split, label: Low Split}
  - {knob: split.high_split, label: High Split}
  - {knob: low_drive.amount, label: Low Drive}
  - {knob: low_gain.gain, label: Low Level}
  - {knob: mid_drive.amount, label: Mid Drive}
  - {knob: mid_gain.gain, label: Mid Level}
  - {knob: high_drive.amount, label: High Drive}
  - {knob: high_gain.gain, label: High Level}
  - {knob: output.gain, label: Level}
  - {knob: mix.mix, label: Mix}
