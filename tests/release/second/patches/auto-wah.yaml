patchfuse: 1
name: Auto-Wah
description: A resonant filter that opens as you play harder, with a little grit after it, for funk guitar, bass and clavinet.
tags: [guitar, bass, pedal, dynamic, live]
nodes:
  follow: {type: envelope, attack: 6 ms, link: true}
  wah: {type: filter, mode: lowpass, frequency: 300 Hz}
  trim: {type: gain}
  grit: {type: tanh_clip, antialias: true}
  output: {type: gain, gain: 1.2 dB}
  offset: {type: dc_block}
wires:
  - in -> wah -> trim -> grit -> output -> offset -> out
  - in -> follow -> wah.frequency
macros:
  touch:
    label: Touch
    value: 55%
    turns:
      follow.depth: [800, 16000]
  quack:
    label: Quack
    value: 60%
    turns:
      wah.q: [1.5, 10]
      trim.gain: [0 dB, -3 dB]
  speed:
    label: Speed
    value: 50%
    turns:
      follow.release: [300 ms, 25 ms]
expose:
  - {knob: wah.frequency, label: Range, range: [100 Hz, 1 kHz]}
  - {knob: output.gain, label: Level}
