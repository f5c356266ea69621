patchfuse: 1
name: Parallel Drum Bus
description: Tucks a crushed and saturated copy under the dry drums, for room and weight with the attack left whole.
tags: [drums, dynamic, live]
nodes:
  # The kick would otherwise do all the pumping.
  listen: {type: filter, mode: highpass, frequency: 90 Hz}
  crush: {type: compressor, ratio: 10, attack: 2 ms, release: 60 ms}
  drive: {type: drive}
  tape: {type: tanh_clip, oversample: 2, antialias: true}
  trim: {type: gain}
  mix: {type: mix, mix: 40%}
  output: {type: gain, gain: 1 dB}
  offset: {type: dc_block}
wires:
  - in -> crush -> drive -> tape -> trim -> mix.wet
  - in -> listen -> crush.key
  - in -> mix.dry
  - mix -> output -> offset -> out
macros:
  smash:
    label: Smash
    value: 60%
    turns:
      crush.threshold: [-12 dB, -42 dB]
      crush.makeup: [2 dB, 20 dB]
  heat:
    label: Heat
    value: 40%
    turns:
      drive.amount: [0 dB, 20 dB]
      trim.gain: [0 dB, -14 dB]
expose:
  - {knob: crush.release, label: Release, range: [20 ms, 400 ms]}
  - {knob: mix.mix, label: Mix}
  - {knob: output.gain, label: Level}
