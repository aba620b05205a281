// One screen at a time, each with one big button. The server holds all that must outlive the tab.

import { level, openMicrophone, wavFile } from "./microphone.js";

const TAIL_MS = 400; // people press the button while still saying the last word
const BOUNCE_MS = 500; // a trembling hand presses twice
const POLL_MS = 500;
const FEWEST_TO_FINISH_EARLY = 3;

const words = JSON.parse(document.body.dataset.words);
const maxSeconds = Number(document.body.dataset.maxSeconds);
const addressLasts = JSON.parse(document.body.dataset.addressLasts); // over a restart of the program
const element = (id) => document.getElementById(id);
const main = element("main");
const player = element("player");

let state; // as the server last told it
let queue = []; // the prompts of this round
let isReviewing = false; // the person went back among the recorded prompts
let microphone = null;
let take = null; // while recording: its blocks, and how to end it
let lastPress = -Infinity;
let shown = null;

// --- Drawing

function filled(wording, values) {
  return wording.replace(/\{(\w+)\}/g, (_, name) => values[name].toLocaleString(document.documentElement.lang));
}

// Text that has not changed is left alone, or a screen reader would say it again, into the microphone.
function write(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

function writeAll(id, tag, texts) {
  if (element(id).textContent === texts.join("")) return;
  element(id).replaceChildren(...texts.map((textContent) => Object.assign(document.createElement(tag), { textContent })));
}

// The type shrinks until the longest word fits a line, since a broken word is hard to read aloud.
function fitSentence() {
  const sentence = element("sentence");
  sentence.style.removeProperty("--shrink");
  const { clientWidth, scrollWidth } = sentence;
  if (scrollWidth > clientWidth) sentence.style.setProperty("--shrink", (0.97 * clientWidth) / scrollWidth);
}

function show(screen) {
  const { heading, sentence = "", text = [], unused = [], status = "", detail = "" } = screen;
  const { mode, label, action, others = {} } = screen;
  shown = screen;
  player.pause();
  document.body.classList.toggle("reading", Boolean(sentence));
  Object.entries({ heading, sentence, status, detail, main: label }).forEach(([id, value]) => write(id, value));
  writeAll("text", "p", text);
  writeAll("unused", "li", unused);
  fitSentence();
  element("details").hidden = !detail;
  main.dataset.mode = mode;
  main.hidden = !label;
  main.setAttribute("aria-disabled", String(!action)); // `disabled` would lose the focus
  element("listening").hidden = mode !== "recording";
  element("level").hidden = !sentence;
  for (const button of element("others").children) button.hidden = !others[button.id];
  main.focus({ preventScroll: true });
}

async function press(event, action) {
  if (!action || event.timeStamp - lastPress < BOUNCE_MS) return;
  lastPress = event.timeStamp;
  await attempt(action);
}

// When the server fails or is away, the big button tries the same again, so the take in hand is not lost.
async function attempt(action) {
  try {
    await action();
  } catch (error) {
    const retry = { mode: "trouble", label: words.retry, action, others: { back: start } };
    const status = error instanceof Refusal ? words.trouble : addressLasts ? words.no_server : words.new_address;
    show({ heading: words.title, ...shown, ...retry, status, detail: error instanceof Refusal ? error.message : "" });
  }
}

class Refusal extends Error {}

async function ask(method, path, body) {
  const response = await fetch(path, { method, body });
  if (response.status === 404 && !addressLasts) throw new Error("The token is that of an earlier run.");
  if (!response.ok) throw new Refusal(await response.text());
  return response.json();
}

// --- The microphone

async function haveMicrophone() {
  try {
    microphone ??= await openMicrophone({ onSamples, onLost });
    return true;
  } catch {
    show({ ...shown, status: window.isSecureContext ? words.no_microphone : words.insecure });
    return false;
  }
}

function onSamples(block) {
  element("meter").value = Math.max(level(block), element("meter").value - 0.04);
  if (take && take.blocks.push(block) * block.length >= maxSeconds * take.rate) take.end();
}

function onLost() {
  closeMicrophone();
  take?.end();
}

function closeMicrophone() {
  microphone?.close();
  microphone = null;
  element("meter").value = 0;
}

function play(source) {
  if (player.src.startsWith("blob:")) URL.revokeObjectURL(player.src);
  player.src = source instanceof Blob ? URL.createObjectURL(source) : source;
  player.play().catch(() => {}); // cut short by the next press
}

// --- The screens

const recordedCount = () => state.prompts.filter((prompt) => prompt.recorded).length;

async function start() {
  state = await ask("GET", "state");
  [queue, isReviewing] = [state.prompts, false];
  if (state.adapting || state.report) return awaitResult();
  const first = queue.findIndex((prompt) => !prompt.recorded);
  if (first < 0) return showEnd();
  const resumed = recordedCount() ? [filled(words.resumed, { done: recordedCount(), total: queue.length })] : [];
  show({
    heading: words.title,
    text: [words.welcome, words.how, words.alarm],
    status: resumed.join(""),
    mode: "welcome",
    label: words.start,
    action: async () => (await haveMicrophone()) && showPrompt(first),
    others: { next_speaker: state.collected && recordedCount() && nextSpeaker },
  });
}

function reading(index) {
  const { text, kind } = queue[index];
  const heading = filled(words.progress, { number: index + 1, total: queue.length });
  return { heading, sentence: text, text: [kind === "command" ? words.command : words.sentence] };
}

function goBackTo(index) {
  isReviewing = true;
  showPrompt(index);
}

// What is already recorded is passed over, unless the person went back to it.
function goOnFrom(index) {
  const next = queue.findIndex((prompt, place) => place > index && (isReviewing || !prompt.recorded));
  next < 0 ? showEnd() : showPrompt(next);
}

// `refused` is a take that the server did not keep, and why.
function showPrompt(index, refused) {
  const prompt = queue[index];
  isReviewing &&= prompt.recorded;
  const next = () => goOnFrom(index);
  const again = () => record(index);
  const heard = prompt.recorded ? `takes/${prompt.name}?${Date.now()}` : refused?.wav;
  const advice = words.faults[refused?.fault] ?? "";
  const others = {
    back: index > 0 && (() => goBackTo(index - 1)),
    listen: heard && (() => play(heard)),
    finish: recordedCount() >= FEWEST_TO_FINISH_EARLY && showEnd,
  };
  if (prompt.recorded) {
    const [mode, status] = refused ? ["kept", `${words.earlier_kept} ${advice}`] : ["saved", words.saved];
    const done = { text: [], status, mode, label: words.next, action: next };
    return show({ ...reading(index), ...done, others: { ...others, again } });
  }
  const verdict = refused ? { status: `${words.once_more} ${advice}`, mode: "refused" } : { mode: "ready" };
  show({ ...reading(index), ...verdict, label: words.record, action: again, others: { ...others, skip: next } });
}

async function record(index) {
  if (!(await haveMicrophone())) return;
  const current = { blocks: [], rate: microphone.rate };
  const waiting = { ...reading(index), mode: "checking", label: words.wait };
  current.end = () => {
    if (take !== current) return;
    take = null;
    const wav = wavFile(current.blocks, current.rate);
    attempt(async () => {
      show(waiting);
      const { fault } = current.blocks.length ? await ask("PUT", `takes/${queue[index].name}`, wav) : { fault: "muted" };
      queue[index].recorded ||= !fault;
      showPrompt(index, fault && { fault, wav });
    });
  };
  const stop = () => {
    show({ ...shown, action: null });
    setTimeout(current.end, TAIL_MS);
  };
  show({ ...reading(index), mode: "recording", label: words.stop, action: stop });
  take = current;
}

function showEnd() {
  closeMicrophone();
  queue = state.prompts;
  const [done, total] = [recordedCount(), queue.length];
  const missing = queue.findIndex((prompt) => !prompt.recorded);
  const back = () => goBackTo(missing < 0 ? total - 1 : missing);
  const screen = { heading: words.thanks, text: [filled(words.resumed, { done, total })], mode: "end" };
  if (!done) return show({ ...screen, label: words.back, action: back });
  if (state.collected) return attempt(() => showCollected(screen, back));
  show({ ...screen, text: [...screen.text, words.ready], label: words.learn, action: adapt, others: { back } });
}

async function showCollected(screen, back) {
  const { collected } = await ask("GET", "state");
  const text = [...screen.text, filled(words.collected, collected)];
  show({ ...screen, text, label: words.next_speaker, action: nextSpeaker, others: { back, close } });
}

async function nextSpeaker() {
  await ask("POST", "next-speaker");
  await start();
}

async function adapt() {
  show({ ...shown, label: words.wait, action: null, others: {} });
  state = await ask("POST", "adapt");
  await awaitResult();
}

async function awaitResult() {
  while (state.adapting) {
    show({ heading: words.thanks, text: [words.learning], mode: "adapting", label: words.wait });
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    state = await ask("GET", "state");
  }
  state.failure || !state.report ? showFailure() : showResult();
}

function showFailure() {
  queue = state.prompts;
  const screen = { heading: words.title, text: [words.failed], detail: state.failure ?? "", mode: "failed" };
  show({ ...screen, label: words.retry, action: adapt, others: { back: () => goBackTo(0) } });
}

function showResult() {
  const { outcome, errors, recordings, left_out: leftOut } = state.report;
  const unused = state.prompts.filter((prompt) => leftOut.includes(prompt.name));
  const text = [words.outcomes[outcome]];
  if (errors) text.push(filled(words.errors, errors));
  if (outcome !== "better" && recordedCount() < state.prompts.length) text.push(words.more);
  text.push(filled(words.used, { count: recordings }));
  if (unused.length) text.push(filled(words.left_out, { count: unused.length }));
  const redo = () => {
    queue = unused;
    queue.forEach((prompt) => (prompt.recorded = false));
    showPrompt(0);
  };
  const back = () => {
    queue = state.prompts;
    goBackTo(Math.max(0, queue.findIndex((prompt) => !prompt.recorded)));
  };
  const status = filled(words.written, { output: state.output });
  const screen = { heading: words.finished, text, unused: unused.map((prompt) => prompt.text), status, mode: "result" };
  show({ ...screen, label: words.close, action: close, others: { back, redo: unused.length && redo } });
}

async function close() {
  await ask("POST", "close");
  show({ ...shown, status: words.closed, mode: "closed", label: "", action: null, others: {} });
}

main.addEventListener("click", (event) => press(event, shown?.action));
for (const button of element("others").children) {
  button.addEventListener("click", (event) => press(event, shown.others[button.id]));
}
document.addEventListener("keydown", (event) => {
  const presses = event.key === "Enter" || event.key === " ";
  if (presses && event.repeat) event.preventDefault(); // a key that is held down presses once
  else if (presses && event.target === document.body) {
    event.preventDefault();
    main.click();
  }
});
window.addEventListener("resize", fitSentence);
attempt(start);
