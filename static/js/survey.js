// The student's form: its time zone, its rankings and its draft.
import { labelHours, makePaintable } from "./week-painting.js";

const DRAFT_DELAY = 700;
const form = document.getElementById("survey");
const grids = form.querySelectorAll(".paint-grid");
grids.forEach(makePaintable);

const zone = form.elements.time_zone;
function followZone() {
  form.elements.minutes.value = zone.selectedOptions[0].dataset.minutes;
  for (const grid of grids) labelHours(grid, form.elements.minutes.value);
}
if (zone) {
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  // Hours that are already marked are by the zone that is shown.
  const isBlank = !form.querySelector(".paint-grid td :checked");
  if ("detect" in zone.dataset && isBlank && [...zone.options].some((option) => option.value === own)) zone.value = own;
  zone.addEventListener("change", followZone);
  followZone();
}

// Choosing a project that has another rank swaps the two.
for (const ranking of form.querySelectorAll("[data-ranking]")) {
  const selects = [...ranking.querySelectorAll("select")];
  let before = selects.map((select) => select.value);
  ranking.addEventListener("change", ({ target }) => {
    const other = selects.find((select) => select !== target && select.value && select.value === target.value);
    if (other) other.value = before[selects.indexOf(target)];
    before = selects.map((select) => select.value);
  });
}

form.querySelector(".has-error")?.scrollIntoView();

if ("keepsDraft" in form.dataset) {
  const status = document.getElementById("draft-status");
  let timer = null;
  let changes = 0;

  async function saveDraft() {
    clearTimeout(timer);
    timer = null;
    const body = new URLSearchParams(new FormData(form));
    body.set("draft", "1");
    const changesSent = changes;
    const answer = await fetch(form.action, { method: "POST", body, keepalive: true }).catch(() => null);
    // "Draft kept" would be untrue of what has changed since.
    if (changes !== changesSent) return;
    status.textContent = {
      204: gettext("Draft kept. It counts once you send it."),
      409: gettext("This draft is not kept: your answers were changed somewhere else."),
    }[answer?.status] ?? gettext("The draft could not be kept. Check your connection.");
  }

  for (const name of ["change", "input"]) {
    form.addEventListener(name, ({ target }) => {
      if (!target.name && !target.matches("tbody")) return;
      changes += 1;
      clearTimeout(timer);
      status.textContent = "";
      timer = setTimeout(saveDraft, DRAFT_DELAY);
    });
  }
  form.addEventListener("submit", () => {
    clearTimeout(timer);
    timer = null;
  });
  document.addEventListener("visibilitychange", () => timer && saveDraft());
}
