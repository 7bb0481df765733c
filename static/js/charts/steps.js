// data: {x: goal, y: goal, series: [{name, points: [[x, y]]}]}: values that hold until the next point.
import { GRID, formatted, goalAxes } from "../goal-axes.js";

export default function steps({ x, y, series }, theme) {
  return {
    grid: { ...GRID, bottom: 76 },
    legend: theme.legend,
    tooltip: { formatter: ({ seriesName, value }) => `${seriesName}: ${formatted(value[1], y)}` },
    ...goalAxes(x, { ...y, inverse: false }, theme),
    series: series.map(({ name, points }, index) => ({
      name,
      type: "line",
      step: "end",
      data: points,
      symbolSize: 5,
      lineStyle: { type: index ? "dashed" : "solid" },
    })),
  };
}
