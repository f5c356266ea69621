patchfuse: 1
name: Inductor Wah
description: The two-transistor wah with a coil. Wire an envelope or an LFO to its pedal.
tags: [guitar, pedal, circuit]
nodes:
  input: {type: gain, gain: 6 dB}
  wah: {type: circuit, file: inductor-wah.cir, oversample: 4}
  output: {type: gain, gain: -12 dB}
wires:
  - in -> input -> wah -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: wah.pedal, label: Pedal}
  - {knob: output.gain, label: Output}
