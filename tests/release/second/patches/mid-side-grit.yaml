patchfuse: 1
name: Mid-Side Grit
description: Roughens the sides of a stereo mix and barely touches the centre, for width that leaves the voice and kick clear.
tags: [mastering, stereo]
channels: stereo
nodes:
  encode: {type: mid_side}
  mid_drive: {type: drive, amount: 1.3}
  mid_clip: {type: tanh_clip, oversample: 2}
  mid_dc: {type: dc_block}
  mid_gain: {type: gain, gain: -2.5 dB}
  side_drive: {type: drive, amount: 8}
  side_clip: {type: tanh_clip, oversample: 2}
  side_tidy: {type: filter, mode: highpass, frequency: 120 Hz}
  side_gain: {type: gain, gain: -14 dB}
  decode: {type: left_right}
wires:
  - in.left -> encode.left
  - in.right -> encode.right
  - encode.mid -> mid_drive -> mid_clip -> mid_dc -> mid_gain -> decode.mid
  - encode.side -> side_drive -> side_clip -> side_tidy -> side_gain -> decode.side
  - decode.left -> out.left
  - decode.right -> out.right
expose:
  - {knob: mid_drive.amount, label: Mid Drive}
  - {knob: mid_gain.gain, label: Mid Level}
  - {knob: side_drive.amount, label: Side Drive}
  - {knob: side_gain.gain, label: Side Level}
