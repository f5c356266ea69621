patchfuse: 1
name: Diode Pair
description: The circuit at the heart of most distortion pedals, as a netlist to start your own from.
tags: [guitar, bass, circuit]
nodes:
  input: {type: gain, gain: 14 dB}
  pedal: {type: circuit, file: diode-pair.cir, oversample: 4}
  dc: {type: dc_block}
  output: {type: gain, gain: -6 dB}
wires:
  - in -> input -> pedal -> dc -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: output.gain, label: Output}
