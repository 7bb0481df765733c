// data: {axes: [goal], plans: [{values, id?, name?, label?, adjusted?}], chosen?}. The first goal runs up, the second across.
import { GRID, formatted, goalAxes } from "../goal-axes.js";

export default function plans(data, theme, chart) {
  const pickers = ["plot-y", "plot-x"].map((id) => document.getElementById(id));
  let chosen = new URLSearchParams(location.search).get("plan") ?? data.chosen;

  function options() {
    const [y, x] = pickers.map((picker, index) => data.axes[picker?.selectedIndex ?? index]);
    const point = (plan) => {
      const stressed = plan.id && plan.id === chosen;
      const label = plan.adjusted ? gettext("Yours") : plan.label;
      return {
        plan,
        value: [plan.values[x.key], plan.values[y.key]],
        symbol: plan.adjusted ? "diamond" : "circle",
        symbolSize: stressed ? 18 : label ? 13 : 9,
        itemStyle: { color: theme.series[stressed ? 1 : 0], opacity: stressed || label ? 1 : 0.6, borderColor: theme.surface },
        label: { show: Boolean(label), formatter: () => label, position: plan.adjusted ? "bottom" : "top", color: theme.text, fontWeight: 600 },
      };
    };
    const prominence = (plan) => 2 * (plan.id === chosen) + Boolean(plan.label);
    const ordered = data.plans.toSorted((a, b) => prominence(a) - prominence(b));
    return { ...goalAxes(x, y, theme), series: [{ type: "scatter", data: ordered.map(point), labelLayout: { moveOverlap: "shiftY" } }] };
  }

  const redraw = () => chart.isDisposed() || chart.setOption(options());
  if (document.getElementById("plan")) {
    chart.on("click", ({ data: point }) => document.dispatchEvent(new CustomEvent("plan:choose", { detail: point.plan.id })));
    document.addEventListener("plan:chosen", (event) => { chosen = event.detail; redraw(); });
    pickers.forEach((picker) => picker?.addEventListener("change", redraw));
  }
  const describe = ({ data: { plan } }) => [plan.name, ...data.axes.map((axis) => `${axis.name}: ${formatted(plan.values[axis.key], axis)}`)];
  return { grid: GRID, tooltip: { formatter: (point) => describe(point).filter(Boolean).join("\n") }, ...options() };
}
