// Charts of goals share one convention: better is up and to the right.

export const GRID = { left: 56, right: 28, top: 28, bottom: 48 };

export function formatted(value, axis) {
  return value.toLocaleString(document.documentElement.lang, { minimumFractionDigits: axis.digits, maximumFractionDigits: axis.digits });
}

export function goalAxes(x, y, theme) {
  const axis = (goal, more) => theme.axis(goal.caption || goal.name, { type: "value", scale: true, inverse: goal.inverse, splitNumber: 4, ...more });
  return { xAxis: axis(x), yAxis: axis(y, { nameGap: 42 }) };
}
