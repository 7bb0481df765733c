// data: {x: goal, y: goal, series: [{name, points: [[x, y]]}]}.
import { GRID, SYMBOLS, formatted, goalAxes } from "../goal-axes.js";

export default function fronts({ x, y, series }, theme) {
  return {
    grid: { ...GRID, bottom: 76 },
    legend: theme.legend,
    tooltip: { formatter: ({ seriesName, value }) => `${seriesName}\n${y.name}: ${formatted(value[1], y)}\n${x.name}: ${formatted(value[0], x)}` },
    ...goalAxes(x, y, theme),
    series: series.map(({ name, points }, index) => ({ name, type: "scatter", data: points, symbolSize: 7, symbol: SYMBOLS[index % SYMBOLS.length] })),
  };
}
