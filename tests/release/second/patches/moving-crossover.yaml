patchfuse: 1
name: Moving Crossover
description: A slow sweep moves a band of distortion up and down the spectrum, to bring pads and loops to life.
tags: [experimental, multiband]
nodes:
  sweep: {type: lfo, rate: 0.25 Hz, depth: 350}
  # The upper split moves further, so the band keeps its width in octaves.
  spread: {type: gain, gain: 4}
  split: {type: crossover, filter: lr4, low_split: 500 Hz, high_split: 2 kHz}
  drive: {type: drive, amount: 12}
  clip: {type: tanh_clip}
  level: {type: gain, gain: -10 dB}
  dc: {type: dc_block}
  output: {type: gain, gain: -4.5 dB}
wires:
  - in -> split
  - split.low -> dc
  - split.mid -> drive -> clip -> level -> dc
  - split.high -> dc -> output -> out
  - sweep -> split.low_split
  - sweep -> spread -> split.high_split
expose:
  - {knob: sweep.rate, label: Speed}
  - {knob: sweep.depth, label: Depth}
  - {knob: drive.amount, label: Drive}
  - {knob: level.gain, label: Band Level}
  - {knob: output.gain, label: Level}
