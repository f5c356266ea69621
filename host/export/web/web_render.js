// A whole sound through the patch, for saving.
/* global Engine */
/* exported render, peakOf */
"use strict";

/**
 * The result is lined up with the sound, and as long.
 * @param {Uint8Array} code The patch.
 * @param {Sound} sound
 * @param {{values: number[], stereo: boolean}} options A stereo patch gives two channels, even from one.
 * @param {(share: number) => void} onProgress
 * @returns {Promise<Sound>}
 */
async function render(code, {rate, channels}, {values, stereo}, onProgress) {
  const engine = await Engine.start(code, rate, channels.length);
  engine.set(values);
  const total = channels[0].length + engine.latency;
  const results = Array.from({length: stereo ? 2 : channels.length}, () => new Float32Array(total));
  let shownAt = performance.now();
  for (let done = 0, count = 0; done < total; done += count) {
    count = Math.min(total - done, engine.buffers[0].length);
    const parts = channels.map((samples) => samples.subarray(done, done + count));
    engine.buffers.forEach((buffer, i) => buffer.fill(0).set(parts[i % parts.length]));
    engine.process(count);
    results.forEach((result, i) => result.set(engine.buffers[i].subarray(0, count), done));
    if (performance.now() - shownAt < 100) continue;
    onProgress(done / total);
    await new Promise((resume) => setTimeout(resume));
    shownAt = performance.now();
  }
  return {rate, channels: results.map((result) => result.subarray(engine.latency))};
}

/**
 * @param {Sound} sound
 * @returns {number}
 */
function peakOf({channels}) {
  return Math.max(...channels.map((samples) => samples.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0)));
}
