// data: {labels: [text], series: [{name, values}], across?, caption?}, of whole numbers.
// With `across`, bars run to the right and labels down the side.
export default function bars({ labels, series, across, caption }, theme, chart) {
  const hasLegend = series.length > 1;
  const labelStyle = { color: theme.muted, hideOverlap: true, ...(across && { width: chart.getWidth() * 0.36, overflow: "truncate" }) };
  const categories = theme.axis(caption ?? "", { type: "category", data: labels, inverse: across, splitLine: { show: false }, axisLabel: labelStyle });
  const counts = theme.axis("", { type: "value", minInterval: 1, splitNumber: 3 });
  return {
    grid: { left: 6, right: 16, top: 10, bottom: (hasLegend ? 32 : 4) + (caption ? 22 : 0), containLabel: true },
    legend: { ...theme.legend, show: hasLegend },
    tooltip: { trigger: "axis", axisPointer: { type: "shadow" } },
    xAxis: across ? counts : categories,
    yAxis: across ? categories : counts,
    series: series.map(({ name, values }) => ({ name, type: "bar", barMaxWidth: 36, data: values })),
  };
}
