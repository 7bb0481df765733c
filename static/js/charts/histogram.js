// data: {bins: [label], series: [{name, values, reference?}]}, stacked. A reference series is grey.
export default function histogram(data, theme) {
  return {
    grid: { left: 6, right: 8, top: 10, bottom: 0, containLabel: true },
    tooltip: { trigger: "axis", axisPointer: { type: "shadow" } },
    xAxis: theme.axis("", { type: "category", data: data.bins, splitLine: { show: false } }),
    yAxis: theme.axis("", { type: "value", minInterval: 1, splitNumber: 3 }),
    series: data.series.map(({ name, values, reference }) => ({
      name,
      type: "bar",
      stack: "students",
      barCategoryGap: "12%",
      data: values,
      itemStyle: reference ? { color: theme.muted, opacity: 0.5 } : {},
    })),
  };
}
