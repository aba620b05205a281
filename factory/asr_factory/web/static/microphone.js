// The microphone as blocks of float samples, at the rate of the sound card.

// The browser's processing is off, so that the samples are what a recognizer would get from this microphone.
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const QUIETEST_DB = -60;
const SILENT_DB = -70; // as the server's check of a recording
const DITHER_DB = -86; // under two steps of 16 bits
const MUTED_MS = 2000;

// Call it from a click. It rejects when there is no microphone, or no permission.
export async function openMicrophone({ onSamples, onLost }) {
  const stream = await navigator.mediaDevices.getUserMedia({ audio: UNPROCESSED });
  const context = new AudioContext();
  const close = () => {
    stream.getTracks().forEach((track) => track.stop());
    context.close();
  };
  try {
    await context.audioWorklet.addModule(new URL("capture.js", import.meta.url));
    const capture = new AudioWorkletNode(context, "capture", {
      numberOfOutputs: 0,
      channelCount: 1,
      channelCountMode: "explicit",
    });
    capture.port.onmessage = ({ data }) => onSamples(data);
    context.createMediaStreamSource(stream).connect(capture);
    await context.resume();
  } catch (error) {
    close();
    throw error;
  }
  stream.getAudioTracks()[0].onended = onLost;
  return { rate: context.sampleRate, close };
}

// A block's peak from 0 to 1, on a scale of decibels.
export function level(samples) {
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 1e-9);
  return Math.min(1, Math.max(0, 1 - (20 * Math.log10(peak)) / QUIETEST_DB));
}

// Calls `onChange(true)` when no sound has come for a while, and `onChange(false)` when some does.
// Once it has given sound, a microphone may just be in a quiet room, so then only dither counts as none.
export function watchForMuting(onChange) {
  let floor = SILENT_DB;
  let timer = setTimeout(onChange, MUTED_MS, true);
  const end = () => {
    clearTimeout(timer);
    onChange(false);
  };
  const hear = (samples) => {
    const mean = samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
    const power = samples.reduce((sum, sample) => sum + (sample - mean) ** 2, 0) / samples.length;
    if (10 * Math.log10(power) < floor) return;
    end();
    [floor, timer] = [DITHER_DB, setTimeout(onChange, MUTED_MS, true)];
  };
  return { hear, end };
}

// Blocks as one mono WAV file of 16 bits.
export function wavFile(blocks, rate) {
  const pcm = blocks.map((block) => Int16Array.from(block, (x) => Math.round(32767 * Math.max(-1, Math.min(1, x)))));
  const size = pcm.reduce((sum, block) => sum + block.byteLength, 0);
  const format = [Uint32Array.of(16), Uint16Array.of(1, 1), Uint32Array.of(rate, 2 * rate), Uint16Array.of(2, 16)];
  const header = ["RIFF", Uint32Array.of(36 + size), "WAVEfmt ", ...format, "data", Uint32Array.of(size)];
  return new Blob([...header, ...pcm], { type: "audio/wav" });
}
