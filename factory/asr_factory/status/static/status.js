// Keeps the page up to date, and acknowledges an alarm.

const REFRESH_MS = 3000;

async function show(address, method) {
  try {
    const response = await fetch(address, { method, signal: AbortSignal.timeout(2 * REFRESH_MS) });
    if (method === "POST") return await show(location.href, "GET");
    if (response.status === 404) return location.reload();
    if (!response.ok) throw new Error(response.statusText);
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("main");
    const shown = document.querySelector("main");
    if (fresh.innerHTML !== shown.innerHTML) shown.replaceWith(fresh);
    document.querySelector("#lost").hidden = true;
  } catch {
    document.querySelector("#lost").hidden = false;
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.alarm) show(target.dataset.alarm, "POST");
});
setInterval(() => show(location.href, "GET"), REFRESH_MS);
