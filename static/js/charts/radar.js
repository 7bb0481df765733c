// data: {axes: [name], series: [{name, values, reference?, estimated?: [bool], colour?}], ranges?: [[min, max]], legend?}.
// A reference series is dashed and grey. An estimated value has a hollow point, and the lines that meet it are dashed.
export default function radar(data, theme, chart) {
  const compact = chart.getHeight() < 200;
  const hasLegend = data.legend ?? data.series.length > 1;
  // Where whole names would leave no room for the shape, their first letters do; the tooltip has them in full.
  const tiny = chart.getWidth() < 200;
  const labelRoom = tiny ? 34 : compact ? (data.series.some((series) => series.estimated) ? 69 : 62) : 78;
  const radius = Math.max(24, Math.min(chart.getWidth() / 2 - labelRoom, (chart.getHeight() - (hasLegend ? 80 : 36)) / 2));
  const center = [chart.getWidth() / 2, chart.getHeight() * (hasLegend ? 0.45 : 0.5)];
  const range = (axis) => data.ranges?.[axis] ?? [0, 1];
  const colourOf = (series, index) => theme.series[(series.colour ?? index) % theme.series.length];
  const hasEstimates = (series) => series.estimated?.includes(true);
  const width = compact && data.series.length > 2 ? 1.25 : 2;

  function axisName(name, axis) {
    const isEstimated = data.series.every((series) => series.reference || series.estimated?.[axis]);
    return (tiny ? `${name.slice(0, 4)}.` : name) + (isEstimated ? "*" : "");
  }

  function describe({ dataIndex }) {
    const { name, values, estimated } = data.series[dataIndex];
    const line = (axis, i) => `${axis}: ${values[i].toFixed(2)}${estimated?.[i] ? ` (${gettext("estimated")})` : ""}`;
    return [name, ...data.axes.map(line)].join("\n");
  }

  // ECharts styles a shape only as a whole, so its points and its solid sides are drawn over a dashed outline.
  function marks(series, index) {
    if (!hasEstimates(series)) return [];
    const colour = colourOf(series, index);
    const points = series.values.map((value, axis) => {
      const [[min, max], angle] = [range(axis), Math.PI / 2 + (2 * Math.PI * axis) / data.axes.length];
      const reach = (radius * (value - min)) / (max - min);
      return [center[0] + reach * Math.cos(angle), center[1] - reach * Math.sin(angle)];
    });
    return points.flatMap(([x, y], axis) => {
      const next = (axis + 1) % points.length;
      const fill = series.estimated[axis] ? theme.surface : colour;
      const point = { type: "circle", silent: true, z: 6, shape: { cx: x, cy: y, r: compact ? 2.25 : 3.5 }, style: { fill, stroke: colour } };
      const shape = { x1: x, y1: y, x2: points[next][0], y2: points[next][1] };
      const side = { type: "line", silent: true, z: 5, shape, style: { stroke: colour, lineWidth: width } };
      return series.estimated[axis] || series.estimated[next] ? [point] : [point, side];
    });
  }

  function style(series, index) {
    if (series.reference) return { symbol: "none", itemStyle: { color: theme.muted }, lineStyle: { type: "dashed", width: 1.5 } };
    const shared = { itemStyle: { color: colourOf(series, index) }, areaStyle: { opacity: data.series.length > 2 ? 0.05 : 0.2 } };
    return hasEstimates(series) ? { ...shared, symbol: "none", lineStyle: { type: [3, 3], width: 1 } } : { ...shared, lineStyle: { width } };
  }

  return {
    legend: { ...theme.legend, show: hasLegend, selectedMode: !data.series.some(hasEstimates) },
    tooltip: { formatter: describe },
    graphic: data.series.flatMap(marks),
    radar: {
      indicator: data.axes.map((name, axis) => ({ name: axisName(name, axis), min: range(axis)[0], max: range(axis)[1] })),
      center,
      radius,
      splitNumber: 4,
      axisNameGap: compact ? 4 : 8,
      axisName: { color: theme.muted, fontSize: compact ? 10 : 12 },
      axisLine: { lineStyle: { color: theme.line } },
      splitLine: { lineStyle: { color: theme.line } },
      splitArea: { show: false },
    },
    series: [{
      type: "radar",
      symbolSize: compact ? 3 : 5,
      data: data.series.map((series, index) => ({ name: series.name, value: series.values, ...style(series, index) })),
    }],
  };
}
