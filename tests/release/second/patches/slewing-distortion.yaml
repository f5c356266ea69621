patchfuse: 1
name: Slewing Distortion
description: A slow op-amp driven hard into two diodes, from crunch to nearly fuzz.
tags: [guitar, pedal, circuit]
nodes:
  input: {type: gain, gain: -6 dB}
  pedal: {type: circuit, file: slewing-distortion.cir, distortion: 0.18, oversample: 4}
  output: {type: gain, gain: -0.7 dB}
wires:
  - in -> input -> pedal -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: pedal.distortion, label: Distortion}
  - {knob: pedal.filter, label: Filter}
  - {knob: pedal.volume, label: Volume}
  - {knob: output.gain, label: Output}
