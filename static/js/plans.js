// Choosing a plan from the plot, the slider or a button, and the dialog that explains a person's seat.

const panel = document.getElementById("plan");
const slider = document.getElementById("plan-slider");
const sliderPlans = slider?.dataset.plans.trim().split(" ") ?? [];
let pending;

function choose(id) {
  const url = `${panel.dataset.url}?plan=${id}`;
  for (const button of document.querySelectorAll("button[data-choose]")) button.ariaPressed = button.dataset.choose === id;
  if (sliderPlans.includes(id)) slider.value = sliderPlans.indexOf(id) + 1;
  document.dispatchEvent(new CustomEvent("plan:chosen", { detail: id }));
  history.replaceState(null, "", url);
  panel.classList.add("loading");
  // A slider passes many plans on its way, and only the last one is worth fetching.
  clearTimeout(pending);
  htmx.trigger(panel, "htmx:abort");
  pending = setTimeout(() => htmx.ajax("GET", url, { source: panel, target: panel }).then(() => panel.classList.remove("loading"), () => {}), 120);
}

function openDialog(url) {
  const body = document.getElementById("dialog-body");
  body.replaceChildren(Object.assign(document.createElement("p"), { id: "dialog-title", textContent: gettext("Working it out…"), ariaBusy: "true" }));
  document.getElementById("dialog").showModal();
  htmx.trigger(body, "htmx:abort");
  htmx.ajax("GET", url, { source: body, target: body }).catch(() => {});
}

document.addEventListener("click", (event) => {
  const { choose: plan, dialog: url } = event.target.closest("[data-choose], [data-dialog]")?.dataset ?? {};
  if (plan) {
    event.preventDefault();
    choose(plan);
  }
  if (url) openDialog(url);
  if (event.target.id === "dialog") event.target.close();
});
document.addEventListener("plan:choose", (event) => panel && choose(event.detail));
slider?.addEventListener("input", () => choose(sliderPlans[slider.value - 1]));
