// data: {axes: [goal], plans: [{values, id?, name?, label?, adjusted?}], chosen?}
import { GRID, axesInView, followChoice, formatted, goalAxes, valueOf } from "../goal-axes.js";

export default function plans(data, theme, chart) {
  function options(chosen) {
    const [y, x] = axesInView(data.axes);
    const point = (plan) => {
      const stressed = plan.id && plan.id === chosen;
      const label = plan.adjusted ? gettext("Yours") : plan.label;
      return {
        plan,
        value: [valueOf(plan.values, x), valueOf(plan.values, y)],
        symbol: plan.adjusted ? "diamond" : "circle",
        symbolSize: (stressed ? 18 : label ? 13 : 9) * (chart.getWidth() < 400 ? 0.75 : 1),
        itemStyle: { color: theme.series[stressed ? 1 : 0], opacity: stressed || label ? 1 : 0.6, borderColor: theme.surface },
        label: {
          show: Boolean(label),
          formatter: () => (chart.getWidth() < 400 ? label.replaceAll(" / ", "\n") : label),
          position: plan.adjusted ? "bottom" : "top",
          align: plan.adjusted ? "center" : "left",
          color: theme.text,
          fontWeight: 600,
          textBorderColor: theme.surface,
          textBorderWidth: 3,
        },
      };
    };
    const prominence = (plan) => 2 * (plan.id === chosen) + Boolean(plan.label);
    const ordered = data.plans.toSorted((a, b) => prominence(a) - prominence(b));
    return { ...goalAxes(x, y, theme), series: [{ type: "scatter", data: ordered.map(point) }] };
  }

  const describe = (plan) => [plan.name, ...data.axes.map((axis) => `${axis.name}: ${formatted(valueOf(plan.values, axis), axis)}`)];
  return {
    grid: { ...GRID, right: 44 },
    tooltip: { formatter: (point) => describe(point.data.plan).filter(Boolean).join("\n") },
    ...followChoice(chart, data.chosen, options),
  };
}
