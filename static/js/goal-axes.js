// What charts of goals share. Better is up and to the right, and shapes differ so that colour is not the only cue.

export const GRID = { left: 56, right: 28, top: 28, bottom: 48 };
export const SYMBOLS = ["circle", "triangle", "rect", "diamond", "emptyCircle", "emptyTriangle", "emptyRect", "emptyDiamond"];

export const valueOf = (objectives, axis) => objectives[axis.key] / axis.per;

export function formatted(value, axis) {
  return value.toLocaleString(document.documentElement.lang, { minimumFractionDigits: axis.digits, maximumFractionDigits: axis.digits });
}

export function goalAxes(x, y, theme) {
  const axis = (goal, more) => theme.axis(goal.caption || goal.name, { type: "value", scale: true, inverse: goal.inverse, splitNumber: 4, ...more });
  return { xAxis: axis(x), yAxis: axis(y, { nameGap: 42 }) };
}

const pickers = () => ["plot-y", "plot-x"].map((id) => document.getElementById(id));

// The goal that runs up and the one that runs across: the first two, unless the page lets the user pick.
export const axesInView = (axes) => pickers().map((picker, index) => axes[picker?.selectedIndex ?? index]);

export function onAxesChange(redraw) {
  pickers().forEach((picker) => picker?.addEventListener("change", redraw));
}

// Where the page shows one plan of several, a click chooses a plan, and the chart marks whichever is chosen.
export function followChoice(chart, chosen, options) {
  if (document.getElementById("plan")) {
    chosen = new URLSearchParams(location.search).get("plan") ?? chosen;
    const redraw = () => chart.isDisposed() || chart.setOption(options(chosen));
    chart.on("click", ({ data }) => document.dispatchEvent(new CustomEvent("plan:choose", { detail: data.plan.id })));
    document.addEventListener("plan:chosen", (event) => { chosen = event.detail; redraw(); });
    onAxesChange(redraw);
  }
  return options(chosen);
}
