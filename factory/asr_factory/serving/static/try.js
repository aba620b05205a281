// Streams the microphone as any Vosk client would, or sends a file as an OpenAI client would, and lists what is heard.

import { level, openMicrophone, watchForMuting } from "./microphone.js";

const MOST_ROWS = 50;
const element = (id) => document.getElementById(id);
const token = () => element("token")?.value.trim() ?? "";
const say = (text) => { element("status").textContent = text; };

let stop = null; // while the microphone is open
let isBusy = false; // from the click until the socket has closed

async function ask(path, query = {}, options = {}) {
  if (element("token") && !token()) throw new Error("Enter the server's token.");
  const answer = await fetch(`${path}?${new URLSearchParams({ ...query, token: token() })}`, options).catch(() => {
    throw new Error("The server does not answer.");
  });
  if (answer.status === 401) throw new Error("That is not the server's token.");
  const body = await answer.json();
  if (body.error) throw new Error(body.error.message);
  return body;
}

async function listBundles() {
  const { data } = await ask("v1/models");
  const choice = element("bundle");
  const chosen = choice.value;
  choice.replaceChildren(...data.map(({ id, language }) => new Option(`${id} (${language})`, id, false, id === chosen)));
  await listCommands();
}

async function listCommands() {
  const model = element("bundle").value;
  const { language, commands } = await ask("page/commands", { model });
  if (model !== element("bundle").value) return; // another was chosen meanwhile
  const items = commands.map((textContent) => Object.assign(document.createElement("li"), { textContent, dir: "auto" }));
  element("commands").replaceChildren(...items);
  element("commands").lang = language;
  element("examples").hidden = !commands.length;
}

async function recognizeFile(file) {
  say(`Recognizing ${file.name}.`);
  await listBundles();
  const body = new FormData();
  body.append("model", element("bundle").value);
  body.append("file", file);
  show(await ask("v1/audio/transcriptions", {}, { method: "POST", body }));
  return `The first row is what was heard in ${file.name}.`;
}

function show({ text, intent, slots, confidence }) {
  const filled = Object.entries(slots).map(([name, value]) => `${name}: ${value}`).join(", ");
  const meaning = `${intent ?? ""}${filled && ` (${filled})`}`;
  const rows = element("results");
  const row = rows.insertRow(0);
  row.className = text ? "" : "rejected";
  for (const cell of [text || "No command", meaning, `${Math.round(100 * confidence)}%`]) {
    row.insertCell().textContent = cell;
  }
  if (rows.rows.length > MOST_ROWS) rows.deleteRow(-1);
}

function connect() {
  const address = new URL(`?${new URLSearchParams({ model: element("bundle").value, token: token() })}`, location);
  address.protocol = address.protocol.replace("http", "ws");
  const socket = new WebSocket(address);
  return new Promise((resolve, reject) => {
    socket.onopen = () => resolve(socket);
    socket.onerror = () => reject(new Error("The server refused the connection."));
  });
}

// Ends when the socket closes, and gives the reason.
function converse(socket, rate, closeMicrophone) {
  let reason = "The connection was lost.";
  stop = (why = "Stopped.") => {
    [reason, stop] = [why, null];
    closeMicrophone();
    socket.send(JSON.stringify({ eof: 1 }));
  };
  socket.onmessage = ({ data }) => {
    const answer = JSON.parse(data);
    element("partial").textContent = answer.partial ?? "";
    if (answer.error) reason = answer.error;
    else if (answer.text || ("text" in answer && (stop || answer.confidence))) show(answer);
  };
  socket.send(JSON.stringify({ config: { sample_rate: rate, words: false } }));
  return new Promise((resolve) => {
    socket.onclose = () => {
      if (stop) closeMicrophone();
      resolve(reason);
    };
  });
}

async function listen() {
  if (!navigator.mediaDevices) throw new Error("At this address the microphone needs HTTPS. Start the server with --https.");
  await listBundles();
  let socket = null;
  let muting = null;
  const microphone = await openMicrophone({
    onSamples(samples) {
      if (!stop) return;
      element("level").value = level(samples);
      muting.hear(samples);
      socket.send(Int16Array.from(samples, (x) => Math.round(32767 * Math.max(-1, Math.min(1, x)))));
    },
    onLost: () => stop?.("The microphone was disconnected."),
  }).catch((error) => {
    throw new Error(`The microphone cannot be opened: ${error.message}`);
  });
  socket = await connect().catch((error) => {
    microphone.close();
    throw error;
  });
  showListening(true);
  say("Listening. Say a command, then pause.");
  muting = watchForMuting((isMuted) => { element("muted").hidden = !isMuted; });
  return converse(socket, microphone.rate, microphone.close).finally(muting.end);
}

function showListening(isListening) {
  element("listen").textContent = isListening ? "Stop" : "Listen";
  element("listen").classList.toggle("listening", isListening);
  element("bundle").disabled = element("file").disabled = isListening;
  element("level").value = 0;
  element("partial").textContent = "";
}

element("listen").onclick = async () => {
  if (isBusy) return stop?.();
  isBusy = true;
  say(await listen().catch((error) => error.message));
  [isBusy, stop] = [false, null];
  showListening(false);
};

element("file").onchange = async ({ target }) => {
  const [file] = target.files;
  if (!file) return;
  say(await recognizeFile(file).catch((error) => `${file.name}: ${error.message}`));
  target.value = ""; // or the same file could not be tried with another bundle
};

element("bundle").onchange = () => listCommands().catch((error) => say(error.message));

// The address of `serve --https` carries the token after its #, which a browser sends to no one.
function takeTokenFromAddress() {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given && element("token")) element("token").value = given;
  prepare();
}

const prepare = () => listBundles().then(() => "Press Listen.", (error) => error.message).then((text) => isBusy || say(text));
element("token")?.addEventListener("change", prepare);
window.addEventListener("hashchange", takeTokenFromAddress);
takeTokenFromAddress();
