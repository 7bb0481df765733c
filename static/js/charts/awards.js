// data: {results: [name], teams: [{name, strength, step, result}]}. `step` indexes the results, which run from no award up.
export default function awards({ results, teams }, theme, chart) {
  const describe = ({ name, strength, result }) => [name, `${gettext("Strength")}: ${strength.toFixed(3)}`, result].join("\n");
  const width = Math.min(220, chart.getWidth() * 0.36);
  return {
    grid: { left: width + 12, right: 20, top: 10, bottom: 48 },
    tooltip: { formatter: ({ dataIndex }) => describe(teams[dataIndex]) },
    xAxis: theme.axis(gettext("Strength when published"), { type: "value", scale: true, splitNumber: 4 }),
    yAxis: theme.axis("", { type: "category", data: results, axisLabel: { color: theme.text, width, overflow: "break", hideOverlap: true, fontSize: 11 } }),
    series: [{ type: "scatter", symbolSize: 11, itemStyle: { opacity: 0.65 }, data: teams.map((team) => [team.strength, team.step]) }],
  };
}
