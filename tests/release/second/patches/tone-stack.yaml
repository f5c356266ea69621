patchfuse: 1
name: Tone Stack
description: The passive treble, middle and bass controls of a guitar amplifier.
tags: [guitar, bass, circuit]
nodes:
  input: {type: gain, gain: 0 dB}
  stack: {type: circuit, file: tone-stack.cir, bass: 0.25, oversample: 4}
  output: {type: gain, gain: 8 dB}
wires:
  - in -> input -> stack -> output -> out
expose:
  - {knob: input.gain, label: Input}
  - {knob: stack.treble, label: Treble}
  - {knob: stack.middle, label: Middle}
  - {knob: stack.bass, label: Bass}
  - {knob: output.gain, label: Output}
