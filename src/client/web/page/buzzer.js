// The buzzer's tone. A browser allows sound only once someone has touched the page.

const ACTIVE_BUZZER_HERTZ = 2400;
const VOLUME = 0.06;
const SHORTEST_SECONDS = 0.03;

const mute = document.getElementById("mute");
const lastBeeps = new Map();
let audio = null;
let volume = null;
let frequency = null;
let hertz = ACTIVE_BUZZER_HERTZ;
let isBeeping = false;
let soundsUntil = 0;

/** Sounds while any of these panels beeps, and for a beep that was over before the page heard of it. */
export function followBuzzers(panels) {
  const newlyBeeped = panels.find(({ name, lastBeep }) => lastBeep && lastBeeps.has(name) && lastBeeps.get(name) !== lastBeep);
  panels.forEach(({ name, lastBeep }) => lastBeeps.set(name, lastBeep));
  const beeping = panels.find((panel) => panel.isBeeping);
  const heard = beeping ?? newlyBeeped;
  isBeeping = Boolean(beeping);
  if (heard) hertz = heard.pitch || ACTIVE_BUZZER_HERTZ;
  mute.hidden = !panels.some((panel) => panel.hasBuzzer);
  if (newlyBeeped && audio) soundsUntil = audio.currentTime + SHORTEST_SECONDS;
  setSound();
}

function setSound() {
  if (!audio) return;
  const isMuted = mute.getAttribute("aria-pressed") === "true";
  const now = audio.currentTime;
  frequency.value = hertz;
  volume.cancelScheduledValues(now);
  volume.setValueAtTime(!isMuted && (isBeeping || now < soundsUntil) ? VOLUME : 0, now);
  if (!isBeeping) volume.setValueAtTime(0, Math.max(now, soundsUntil));
}

function startAudio() {
  if (mute.hidden) return;
  if (!audio) {
    audio = new AudioContext();
    const [tone, gain] = [new OscillatorNode(audio, { type: "square" }), new GainNode(audio, { gain: 0 })];
    tone.connect(gain).connect(audio.destination);
    tone.start();
    [frequency, volume] = [tone.frequency, gain.gain];
    setSound();
  }
  audio.resume();
}

for (const type of ["pointerdown", "pointerup", "keydown"]) addEventListener(type, startAudio, true);
mute.addEventListener("click", () => {
  mute.setAttribute("aria-pressed", mute.getAttribute("aria-pressed") !== "true");
  setSound();
});
