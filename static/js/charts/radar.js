// data: {axes: [name], series: [{name, values, reference?}], ranges?: [[min, max]]}. A reference series is dashed and grey.
export default function radar(data, theme, chart) {
  const compact = chart.getHeight() < 200;
  const hasLegend = data.series.length > 1;
  // Where whole names would leave no room for the shape, their first letters do; the tooltip has them in full.
  const tiny = chart.getWidth() < 200;
  const labelRoom = tiny ? 34 : compact ? 62 : 78;
  const radius = Math.min(chart.getWidth() / 2 - labelRoom, (chart.getHeight() - (hasLegend ? 80 : 36)) / 2);
  const describe = ({ name, value }) => [name, ...data.axes.map((axis, i) => `${axis}: ${value[i].toFixed(2)}`)].join("\n");
  return {
    legend: { ...theme.legend, show: hasLegend },
    tooltip: { formatter: describe },
    radar: {
      indicator: data.axes.map((name, i) => ({ name: tiny ? `${name.slice(0, 4)}.` : name, min: data.ranges?.[i][0] ?? 0, max: data.ranges?.[i][1] ?? 1 })),
      center: ["50%", hasLegend ? "45%" : "50%"],
      radius: Math.max(radius, 24),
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
      data: data.series.map(({ name, values, reference }) => ({
        name,
        value: values,
        ...(reference
          ? { symbol: "none", itemStyle: { color: theme.muted }, lineStyle: { type: "dashed", width: 1.5 } }
          : { areaStyle: { opacity: data.series.length > 2 ? 0.05 : 0.2 }, lineStyle: { width: 2 } }),
      })),
    }],
  };
}
