patchfuse: 1
name: Triode Preamp
description: Two 12AX7 stages on 300 V, from warm to overdriven.
tags: [guitar, bass, circuit]
nodes:
  input: {type: gain, gain: -6 dB}
  preamp: {type: circuit, file: triode-preamp.cir, oversample: 4}
  output: {type: gain, gain: -7.5 dB}
wires:
  - in -> input -> preamp -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: preamp.gain, label: Gain}
  - {knob: output.gain, label: Output}
