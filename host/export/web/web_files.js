// Reads a sound at its own rate, and writes one as float WAV. A browser decodes only to a rate that it is told, and
// may round, so plain samples are read here, and other formats are searched for their rate first.
/* exported readSound, floatWav */
"use strict";

/** @typedef {{rate: number, channels: Float32Array[]}} Sound */

/**
 * @param {DataView} file
 * @param {number} at
 * @param {string} text
 * @returns {boolean}
 */
function hasText(file, at, text) {
  return at + text.length <= file.byteLength &&
    [...text].every((letter, i) => file.getUint8(at + i) === letter.charCodeAt(0));
}

/**
 * Where a chunk of a WAV or AIFF file has its contents. One that is cut short gives what there is.
 * @param {DataView} file
 * @param {string} name
 * @param {boolean} little
 * @returns {{start: number, size: number}}
 */
function findChunk(file, name, little) {
  for (let at = 12; at + 8 <= file.byteLength;) {
    const size = file.getUint32(at + 4, little);
    if (hasText(file, at, name)) return {start: at + 8, size: Math.min(size, file.byteLength - at - 8)};
    at += 8 + size + size % 2;
  }
  throw new Error(`it has no '${name.trim()}' chunk`);
}

/**
 * @param {DataView} file
 * @param {{start: number, size: number}} data
 * @param {{rate: number, count: number, bytes: number, float: boolean, little: boolean, unsigned: boolean}} format
 * @returns {Sound}
 */
function plainSamples(file, data, {rate, count, bytes, float, little, unsigned}) {
  if (count < 1 || bytes < 1) throw new Error("its header is damaged");
  /** @type {(at: number) => number} */
  const sampleAt = (at) => {
    if (float) return bytes === 4 ? file.getFloat32(at, little) : file.getFloat64(at, little);
    let share = 0;
    for (let i = 0; i < bytes; ++i) share = (share + file.getUint8(at + (little ? i : bytes - 1 - i))) / 256;
    return unsigned ? 2 * share - 1 : 2 * (share < 0.5 ? share : share - 1);
  };
  const channels = Array.from({length: count}, () => new Float32Array(Math.floor(data.size / (count * bytes))));
  channels.forEach((samples, channel) => {
    for (let i = 0; i < samples.length; ++i) samples[i] = sampleAt(data.start + (i * count + channel) * bytes);
  });
  return {rate, channels};
}

/**
 * @param {DataView} file
 * @returns {Sound | number} The rate alone, if the samples are compressed.
 */
function readWav(file) {
  const at = findChunk(file, "fmt ", true).start;
  const tag = file.getUint16(file.getUint16(at, true) === 0xFFFE ? at + 24 : at, true);
  const rate = file.getUint32(at + 4, true);
  const bytes = Math.ceil(file.getUint16(at + 14, true) / 8);
  if (tag !== 1 && tag !== 3) return rate;
  return plainSamples(file, findChunk(file, "data", true),
    {rate, count: file.getUint16(at + 2, true), bytes, float: tag === 3, little: true, unsigned: bytes === 1});
}

/**
 * @param {DataView} file
 * @returns {Sound | number} The rate alone, if the samples are compressed.
 */
function readAiff(file) {
  const at = findChunk(file, "COMM", false).start;
  const rate = Math.round(file.getUint32(at + 10) * 2 ** (file.getUint16(at + 8) - 16383 - 31));  // An 80-bit float.
  const codings = ["NONE", "twos", "sowt", "fl32", "FL32", "fl64"];
  const coding = hasText(file, 8, "AIFF") ? "NONE" : codings.find((name) => hasText(file, at + 18, name));
  if (!coding) return rate;
  const [count, bytes] = [file.getUint16(at), Math.ceil(file.getUint16(at + 6) / 8)];
  const chunk = findChunk(file, "SSND", false);
  const skipped = 8 + file.getUint32(chunk.start);
  const size = Math.min(chunk.size - skipped, file.getUint32(at + 2) * count * bytes);
  return plainSamples(file, {start: chunk.start + skipped, size},
    {rate, count, bytes, float: /^fl/i.test(coding), little: coding === "sowt", unsigned: false});
}

/**
 * @param {DataView} file
 * @param {number} start
 * @param {number} end
 * @returns {number | undefined} That of the first sound track among these MP4 boxes.
 */
function mp4Rate(file, start, end) {
  for (let at = start, size = 8; at + 8 <= end && size >= 8; at += size) {
    size = file.getUint32(at) === 1 ? Number(file.getBigUint64(at + 8)) : file.getUint32(at);
    if (hasText(file, at + 4, "mdhd") && hasText(file, at + size + 16, "soun"))
      return file.getUint32(at + (file.getUint8(at + 8) === 1 ? 28 : 20));
    const holdsBoxes = ["moov", "trak", "mdia"].some((name) => hasText(file, at + 4, name));
    const rate = holdsBoxes ? mp4Rate(file, at + 8, Math.min(at + size, end)) : undefined;
    if (rate) return rate;
  }
  return undefined;
}

/**
 * @param {DataView} file
 * @returns {{rate?: number, bits?: number}} What a compressed file says of itself.
 */
function readHeader(file) {
  let at = 0;
  while (hasText(file, at, "ID3")) at += 10 + [6, 7, 8, 9].reduce((size, i) => size * 128 + file.getUint8(at + i), 0);
  if (hasText(file, at, "OggS")) {
    at += 27 + file.getUint8(at + 26);
    if (hasText(file, at, "OpusHead")) return {rate: 48000};
    if (hasText(file, at + 1, "vorbis")) return {rate: file.getUint32(at + 12, true)};
    at += 9;  // FLAC has its own header after so many bytes.
  }
  if (hasText(file, at, "fLaC"))
    return {rate: file.getUint32(at + 18) >>> 12, bits: (file.getUint16(at + 20) >> 4 & 31) + 1};
  if (hasText(file, 4, "ftyp")) return {rate: mp4Rate(file, 0, file.byteLength)};
  while (file.getUint8(at) === 0) ++at;
  const frame = file.getUint32(at);
  if (frame >>> 21 !== 0x7FF) return {};
  const isAac = (frame >> 17 & 3) === 0;
  const aacRates = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000];
  if (isAac) return {rate: aacRates[frame >> 10 & 15]};
  return {rate: [44100, 48000, 32000][frame >> 10 & 3] / [4, NaN, 2, 1][frame >> 19 & 3]};
}

/**
 * Chromium divides positive 16-bit samples by 32767, where all else divides by 32768.
 * @param {Float32Array[]} channels
 */
function restoreSixteenBits(channels) {
  if (channels.every((samples) => samples.every((x) => Number.isInteger(x * 32768)))) return;
  for (const samples of channels) samples.set(samples.map((x) => x > 0 ? Math.round(x * 32767) / 32768 : x));
}

/**
 * @param {ArrayBuffer} bytes
 * @returns {Promise<Sound & {guessed?: boolean}>} `guessed` is set if the file's rate could not be found.
 */
async function readSound(bytes) {
  const file = new DataView(bytes);
  if (bytes.byteLength < 32) throw new Error("it is too short to be a sound");
  const isWav = hasText(file, 8, "WAVE");
  const plain = isWav ? readWav(file) : hasText(file, 8, "AIF") ? readAiff(file) : undefined;
  if (typeof plain === "object") return plain;
  const header = plain ? {rate: plain} : readHeader(file);
  const rate = header.rate || 48000;
  const decoded = await new OfflineAudioContext(1, 1, rate).decodeAudioData(bytes).catch(() => {
    throw new Error("it is damaged, or this browser does not know its format");
  });
  const channels = Array.from({length: decoded.numberOfChannels}, (_, channel) => decoded.getChannelData(channel));
  if (header.bits !== undefined && header.bits <= 16) restoreSixteenBits(channels);
  return {rate, channels, guessed: !header.rate};
}

/**
 * @param {Sound} sound
 * @returns {Blob}
 */
function floatWav({rate, channels}) {
  const [count, frames] = [channels.length, channels[0].length];
  const samples = new Float32Array(count * frames);
  channels.forEach((channel, index) => channel.forEach((x, i) => { samples[i * count + index] = x; }));
  /** @type {(...numbers: number[]) => Uint32Array} */
  const words = (...numbers) => new Uint32Array(numbers);
  /** @type {(...numbers: number[]) => Uint16Array} */
  const halves = (...numbers) => new Uint16Array(numbers);
  return new Blob([
    "RIFF", words(50 + samples.byteLength), "WAVE",
    "fmt ", words(18), halves(3, count), words(rate, 4 * count * rate), halves(4 * count, 32, 0),
    "fact", words(4, frames),
    "data", words(samples.byteLength), samples,
  ], {type: "audio/wav"});
}
