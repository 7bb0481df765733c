// The same data as the `plans` chart, with an axis for every goal.
import { followChoice, valueOf } from "../goal-axes.js";

export default function parallel(data, theme, chart) {
  const lines = (chosen) => ({
    series: [{
      type: "parallel",
      data: data.plans.toSorted((a, b) => (a.id === chosen) - (b.id === chosen)).map((plan) => ({
        plan,
        value: data.axes.map((axis) => valueOf(plan.values, axis)),
        lineStyle: plan.id === chosen ? { color: theme.series[1], width: 3, opacity: 1 } : { color: theme.series[0], width: 1.5, opacity: 0.3 },
      })),
    }],
  });
  const axisStyle = {
    scale: true,
    nameTextStyle: { color: theme.text, fontSize: 11 },
    axisLabel: { color: theme.muted },
    axisLine: { lineStyle: { color: theme.muted } },
  };
  return {
    parallel: { left: 28, right: 44, top: 36, bottom: 16 },
    parallelAxis: data.axes.map((axis, dim) => ({ dim, name: axis.name, ...axisStyle })),
    tooltip: { formatter: (line) => line.data.plan.name },
    ...followChoice(chart, data.chosen, lines),
  };
}
