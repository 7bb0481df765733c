// data: {axes: [goal], series: [{name, points: [objectives]}]}. Each budget's best trade-offs between the two goals in view.
import { GRID, SYMBOLS, axesInView, formatted, goalAxes, onAxesChange, valueOf } from "../goal-axes.js";

// The points that no other beats on both axes: going from the right, each must be higher than all before it.
function unbeaten(points) {
  const kept = [];
  for (const point of points.toSorted((a, b) => b[0] - a[0] || b[1] - a[1])) {
    if (kept.length === 0 || point[1] > kept.at(-1)[1]) kept.push(point);
  }
  return kept;
}

export default function budgets(data, theme, chart) {
  function options() {
    const [y, x] = axesInView(data.axes);
    return {
      ...goalAxes(x, y, theme),
      tooltip: { formatter: ({ seriesName, value }) => `${seriesName}\n${y.name}: ${formatted(value[1], y)}\n${x.name}: ${formatted(value[0], x)}` },
      series: data.series.map(({ name, points }, index) => ({
        name,
        type: "line",
        symbol: SYMBOLS[index],
        symbolSize: 7,
        data: unbeaten(points.map((point) => [valueOf(point, x), valueOf(point, y)])),
      })),
    };
  }
  onAxesChange(() => chart.isDisposed() || chart.setOption(options()));
  return { grid: { ...GRID, top: 12, bottom: 76 }, legend: theme.legend, ...options() };
}
