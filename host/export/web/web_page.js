// The page's buttons and keys: what plays, and saving it.
/* global Player, readSound, floatWav, render, peakOf, makeKnob, drawScope */
"use strict";

/**
 * What can play.
 * @typedef {object} Source
 * @property {"demo" | "file" | "microphone"} kind
 * @property {string} about For the status line.
 * @property {string} name
 * @property {Promise<Sound>} [sound] The microphone has none.
 */

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const textOf = (/** @type {string} */ id) => element(id).textContent || "";
const bytesOf = (/** @type {string} */ id) => Uint8Array.from(atob(textOf(id)), (letter) => letter.charCodeAt(0));

const controls = [...document.querySelectorAll("input")].filter((input) => input.type === "range");
const fileInput = /** @type {HTMLInputElement} */ (element("file"));
const drySwitch = /** @type {HTMLInputElement} */ (element("dry"));
const moduleCode = bytesOf("module");
/** "mono", "linked" for a mono patch whose two channels hear each other, or "stereo". */
const layout = document.body.dataset.layout;

/** @type {Source} */
const demo = {kind: "demo", about: "The demo loop.", name: "demo", sound: readSound(bytesOf("demo-loop").buffer)};
/** @type {Source} */
const microphone = {kind: "microphone", about: "Wear headphones, or it will howl.", name: "microphone"};

/** The one that the page names, and plays. */
let chosen = demo;
/**
 * The file that is to take its place. Any later choice drops it.
 * @type {Promise<Source> | undefined}
 */
let opening;

const player = new Player(moduleCode, textOf("shared") + textOf("worklet"), currentSettings, (error) => {
  showPlaying();
  warn(`It cannot play: ${reasonOf(error)}.`);
});

/** @param {string} text */
function say(text) {
  element("status").textContent = text;
  element("status").classList.remove("warning");
}

/** @param {string} text */
function warn(text) {
  say(text);
  element("status").classList.add("warning");
  element("status").scrollIntoView({block: "nearest"});
}

/**
 * @param {unknown} error
 * @returns {string}
 */
function reasonOf(error) {
  if (error instanceof RangeError) return "it is damaged, or too long";
  return (error instanceof Error ? error.message : String(error)).replace(/\.$/, "");
}

/** @returns {Settings} */
function currentSettings() {
  return {values: controls.map((input) => input.valueAsNumber), dry: drySwitch.checked};
}

let nextDrawing = 0;

function showScope() {
  cancelAnimationFrame(nextDrawing);
  drawScope(/** @type {HTMLCanvasElement} */ (element("scope")), player.run ? player.taps : []);
  if (player.run) nextDrawing = requestAnimationFrame(showScope);
}

function showPlaying() {
  document.body.classList.toggle("playing", player.run !== undefined);
  element("play").textContent = player.run ? "Stop" : "Play";
  showScope();
}

function togglePlaying() {
  if (player.run) {
    player.stop();
  } else {
    if (element("status").classList.contains("warning")) say(chosen.about);
    player.start(chosen.sound);
  }
  showPlaying();
}

/** @param {Source} source */
function choose(source) {
  chosen = source;
  opening = undefined;
  document.body.dataset.source = source.kind;
  for (const id of ["demo", "microphone"]) element(id).setAttribute("aria-pressed", String(id === source.kind));
  say(source.about);
  if (player.run || source === microphone) player.start(source.sound);
  showPlaying();
}

/**
 * @param {File} file
 * @returns {Promise<Source>}
 */
async function readFile(file) {
  const sound = await file.arrayBuffer().then(readSound).catch((error) => {
    throw new Error(`${reasonOf(error)}. Use WAV, AIFF, FLAC, MP3, Ogg, Opus, M4A or AAC`);
  });
  const [count, frames] = [sound.channels.length, sound.channels[0].length];
  if (frames === 0) throw new Error("it holds no sound");
  if (sound.rate < 4000 || sound.rate > 768000) throw new Error(`${sound.rate} Hz is not a rate from 4 to 768 kHz`);
  if (count > 2 && layout !== "mono") throw new Error(`it has ${count} channels, and this effect takes one or two`);
  const about = `${file.name}: ${(frames / sound.rate).toFixed(1)} s, ` +
    `${["mono", "stereo"][count - 1] || `${count} channels`}, ` +
    `${sound.guessed ? "converted to " : ""}${sound.rate / 1000} kHz`;
  return {kind: "file", about, name: file.name.replace(/\.[^.]*$/, ""), sound: Promise.resolve(sound)};
}

/** @param {File | undefined} file */
async function openFile(file) {
  if (!file) return;
  const mine = opening = readFile(file);
  say(`Opening ${file.name}…`);
  try {
    const source = await mine;
    if (opening === mine) choose(source);
  } catch (error) {
    if (opening !== mine) return;
    opening = undefined;
    warn(`${file.name} cannot be opened: ${reasonOf(error)}.`);
  }
}

/**
 * @param {Source} source
 * @param {Settings} settings
 */
async function download({name, sound}, {values, dry}) {
  if (!sound) throw new Error("the microphone is not recorded. Choose your file or the demo loop");
  const result = await render(moduleCode, await sound, {values, stereo: layout === "stereo"},
    (share) => { element("save").textContent = `Saving… ${Math.round(100 * share)}%`; });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(floatWav(result));
  link.download = `${name}_${document.body.dataset.name}.wav`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  const over = 20 * Math.log10(peakOf(result));
  const notes = [];
  if (dry) notes.push("It has the effect, because Save ignores Dry.");
  if (over > 0) notes.push(`It peaks ${Math.max(over, 0.1).toFixed(1)} dB over 0 dBFS. Turn it down, or it will clip.`);
  if (notes.length > 0) warn(`Saved ${link.download}. ${notes.join(" ")}`);
  else say(`Saved ${link.download}`);
}

/** Saves what was asked for last, as the knobs are now. */
async function save() {
  const button = /** @type {HTMLButtonElement} */ (element("save"));
  const [label, settings] = [button.textContent, currentSettings()];
  button.disabled = true;
  try {
    const source = opening ? await opening.catch(() => undefined) : chosen;  // `openFile` reports a failure.
    if (source) await download(source, settings);
  } catch (error) {
    warn(`It cannot be saved: ${reasonOf(error)}.`);
  }
  button.textContent = label;
  button.disabled = false;
}

/** A click leaves the focus on a button, so the space bar presses one only if Tab led there. */
function takeSpaceBar() {
  let tabbed = false;
  /** @type {(event: KeyboardEvent) => boolean} */
  const isForPlay = ({key, target}) =>
    key === " " && !(tabbed && target instanceof Element && target.matches("button, summary, #dry"));
  addEventListener("pointerdown", () => { tabbed = false; });
  addEventListener("keydown", (event) => {
    if (event.key === "Tab") tabbed = true;
    if (!isForPlay(event)) return;
    event.preventDefault();
    if (!event.repeat) togglePlaying();
  });
  addEventListener("keyup", (event) => { if (isForPlay(event)) event.preventDefault(); });
}

for (const input of controls) makeKnob(input, () => player.sendSettings());
drySwitch.addEventListener("change", () => player.sendSettings());
element("play").addEventListener("click", togglePlaying);
element("save").addEventListener("click", save);
element("demo").addEventListener("click", () => choose(demo));
element("microphone").addEventListener("click", () => choose(microphone));
fileInput.addEventListener("change", () => {
  openFile(fileInput.files?.[0]);
  fileInput.value = "";  // Or the same file, bounced again, would be no change.
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  openFile(event.dataTransfer?.files[0]);
});
takeSpaceBar();
showScope();
