// data: {days, today, months: [[day, name]], bars: [{name, first, last, when, stage, clashes: [name]}]}, in days of the year.
export default function timeline({ days, today, months, bars }, theme, chart) {
  const labelWidth = Math.min(200, chart.getWidth() * 0.34);
  const monthAt = new Map(months);
  const starts = [...monthAt.keys()];
  const colourOf = (bar) => theme.series[bar.clashes.length ? 1 : 0];
  const clashText = (bar) => bar.clashes.length && `${gettext("Clashes with")}: ${bar.clashes.join(", ")}`;

  function drawBar({ dataIndex }, api) {
    const bar = bars[dataIndex];
    const [[left, y], [right]] = [bar.first, bar.last + 1].map((day) => api.coord([Math.max(0, Math.min(days, day)), dataIndex]));
    const shape = { x: left, y: y - 7, width: Math.max(right - left, 6), height: 14, r: 3 };
    const flag = { text: bar.clashes.length ? gettext("Clash") : "", fill: theme.text, fontSize: 11 };
    const position = right > chart.getWidth() - 60 ? "left" : "right";
    return { type: "rect", shape, style: { fill: colourOf(bar) }, textContent: { style: flag }, textConfig: { position } };
  }

  return {
    grid: { left: labelWidth + 12, right: 12, top: 22, bottom: 26 },
    tooltip: { formatter: ({ dataIndex: at }) => [bars[at].name, bars[at].when, bars[at].stage, clashText(bars[at])].filter(Boolean).join("\n") },
    xAxis: theme.axis("", {
      type: "value",
      min: 0,
      max: days,
      axisTick: { customValues: starts },
      axisLabel: { color: theme.muted, hideOverlap: true, align: "left", customValues: starts, formatter: (day) => monthAt.get(day) },
    }),
    yAxis: theme.axis("", {
      type: "category",
      inverse: true,
      data: bars.map((bar) => bar.name),
      splitLine: { show: false },
      axisTick: { show: false },
      axisLabel: { color: theme.text, width: labelWidth, overflow: "truncate", hideOverlap: true },
    }),
    series: [{
      type: "custom",
      renderItem: drawBar,
      data: bars.map((bar, index) => [Math.max(0, bar.first), index]),
      markLine: {
        silent: true,
        symbol: "none",
        lineStyle: { color: theme.muted },
        label: { formatter: gettext("Today"), position: "start", color: theme.muted },
        data: today >= 0 && today < days ? [{ xAxis: today }] : [],
      },
    }],
  };
}
