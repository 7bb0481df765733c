// data: {axis: goal, boxes: [{name, box: [least, lower quartile, median, upper quartile, most]}]}
import { GRID, formatted } from "../goal-axes.js";

export default function boxes({ axis, boxes }, theme) {
  const colour = (index) => theme.series[index % theme.series.length];
  const boxStyle = (index) => ({ color: theme.sunken, borderColor: colour(index), borderWidth: 2 });
  const axisLabel = { color: theme.text, interval: 0, rotate: boxes.length > 3 ? 30 : 0 };
  const describe = ({ dataIndex }) => {
    const [least, , median, , most] = boxes[dataIndex].box.map((value) => formatted(value, axis));
    return `${boxes[dataIndex].name}\n${gettext("Highest")}: ${most}\n${gettext("Median")}: ${median}\n${gettext("Lowest")}: ${least}`;
  };
  return {
    grid: GRID,
    tooltip: { formatter: describe },
    xAxis: theme.axis("", { type: "category", data: boxes.map(({ name }) => name), axisLabel }),
    yAxis: theme.axis(axis.name, { type: "value", scale: true, nameGap: 42 }),
    series: [{ type: "boxplot", data: boxes.map(({ box }, index) => ({ value: box, itemStyle: boxStyle(index) })) }],
  };
}
