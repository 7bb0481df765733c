// data: {axis: goal, length, series: [{name, values}]}, with a value after each competition.
import { GRID, SYMBOLS, formatted } from "../goal-axes.js";

export default function trend({ axis, length, series }, theme) {
  return {
    grid: { ...GRID, top: 12, bottom: 76 },
    legend: theme.legend,
    tooltip: { trigger: "axis", valueFormatter: (value) => (value === undefined ? "–" : formatted(value, axis)) },
    xAxis: theme.axis(gettext("Competitions so far"), { type: "category", data: Array.from({ length }, (_, index) => index + 1) }),
    yAxis: theme.axis("", { type: "value", scale: true, splitNumber: 4 }),
    series: series.map(({ name, values }, index) => ({ name, type: "line", data: values, symbol: SYMBOLS[index], symbolSize: 8 })),
  };
}
