// Plays a sound round and round at the device's rate. A browser's own player may join the samples with straight lines,
// whose spurious tones the patch would then amplify. Both the page and its audio thread run this file.
//
// The sound at the time n + f, in its own frames, is the sum over k of x[n + k]·h(k − f), where h is a windowed sinc.
/* exported Loop */
"use strict";

/**
 * @typedef {object} LoopParts
 * @property {number} rate The sound's own.
 * @property {number} frames
 * @property {Float32Array[]} channels Each has as much of its end before it, and of its start after it, as h reaches.
 * @property {Float32Array[]} kernels h(k − f), for f in even steps from 0 to 1.
 */

class Loop {
  /**
   * Does all the allocating, off the audio thread.
   * @param {Sound} sound
   * @param {number} deviceRate
   * @returns {LoopParts}
   */
  static partsFor({rate, channels}, deviceRate) {
    const kernels = rate === deviceRate ? [Float32Array.of(1, 0), Float32Array.of(0, 1)] :
      Loop.sincKernels(Math.min(deviceRate / rate, 1));
    const [frames, taps] = [channels[0].length, kernels[0].length];
    const lead = taps / 2 - 1;
    const wrapped = channels.map((samples) => {
      const result = new Float32Array(frames + taps);
      result.set(samples, lead);
      for (let i = lead + frames; i < result.length; ++i) result[i] = result[i - frames];
      for (let i = lead - 1; i >= 0; --i) result[i] = result[i + frames];
      return result;
    });
    return {rate, frames, channels: wrapped, kernels};
  }

  /**
   * They are flat up to 88% of a band, and stop all that is above it.
   * @param {number} band The share of the sound's frequencies that the device has room for.
   * @returns {Float32Array[]}
   */
  static sincKernels(band) {
    const [steps, reach, cutoff, steepness] = [512, Math.ceil(64 / band), 0.94 * band, 11.5];
    /** @type {(time: number) => number} */
    const h = (time) => (time === 0 ? cutoff : Math.sin(Math.PI * cutoff * time) / (Math.PI * time)) *
      Math.exp(steepness * (Math.sqrt(1 - (time / reach) ** 2) - 1));
    return Array.from({length: steps + 1},
      (_, step) => new Float32Array(2 * reach).map((_, tap) => h(tap + 1 - reach - step / steps)));
  }

  /**
   * @param {LoopParts} parts
   * @param {number} deviceRate
   */
  constructor(parts, deviceRate) {
    this.parts = parts;
    this.deviceRate = deviceRate;
    /** (n + f)·deviceRate, which is a whole number, so the pitch is exact. */
    this.time = 0;
  }

  /** @param {Float32Array[]} output */
  playInto(output) {
    const {rate, frames, channels, kernels} = this.parts;
    for (let i = 0; i < output[0].length; ++i) {
      const n = Math.floor(this.time / this.deviceRate);
      const place = (this.time / this.deviceRate - n) * (kernels.length - 1);
      const step = Math.floor(place);
      const before = kernels[step];
      const after = kernels[step + 1];
      for (let channel = 0; channel < channels.length; ++channel) {
        const samples = channels[channel];
        let early = 0;
        let late = 0;
        for (let tap = 0; tap < before.length; ++tap) {
          early += before[tap] * samples[n + tap];
          late += after[tap] * samples[n + tap];
        }
        output[channel][i] = early + (place - step) * (late - early);
      }
      this.time = (this.time + rate) % (frames * this.deviceRate);
    }
  }
}
