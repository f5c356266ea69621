patchfuse: 1
name: Lo-Fi Sampler
description: The few bits, low rate and dull filter of an old sampler, for drums, keys and whole loops.
tags: [lo-fi, drums, live]
nodes:
  thin: {type: filter, mode: highpass, frequency: 35 Hz}
  drive: {type: drive}
  input_stage: {type: tanh_clip, antialias: true}
  clock: {type: downsample}
  converter: {type: bitcrush, oversample: 1}
  dull: {type: filter, mode: lowpass, q: 0.9}
  trim: {type: gain}
  mix: {type: mix}
  output: {type: gain, gain: 0 dB}
  offset: {type: dc_block}
wires:
  - in -> thin -> drive -> input_stage -> clock -> converter -> dull -> trim -> mix.wet
  - thin -> mix.dry
  - mix -> output -> offset -> out
macros:
  age:
    label: Age
    value: 45%
    turns:
      clock.rate: [26 kHz, 3 kHz]
      converter.bits: [12, 5]
  tone:
    label: Tone
    value: 65%
    turns:
      dull.frequency: [1 kHz, 16 kHz]
  heat:
    label: Heat
    value: 30%
    turns:
      drive.amount: [0 dB, 18 dB]
      trim.gain: [0 dB, -13 dB]
expose:
  - {knob: mix.mix, label: Mix}
  - {knob: output.gain, label: Level}
