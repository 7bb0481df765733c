// Draws each [data-chart] element. Its kind names a module in charts/, whose default export takes
// (data, theme, chart) and returns ECharts options. Tooltips are drawn as text, never as HTML.

const library = new Promise((resolve, reject) => {
  const src = new URL("../vendor/echarts/echarts.min.js", import.meta.url);
  document.head.append(Object.assign(document.createElement("script"), { src, onload: resolve, onerror: reject }));
});
const started = new WeakSet();
const drawn = new Set();
// Drawn afresh, since a chart lays itself out for the room that it has.
const resizer = new ResizeObserver((entries) => {
  for (const { target } of entries) if (target.clientWidth && echarts.getInstanceByDom(target)?.getWidth() !== target.clientWidth) draw(target);
});
// A page can hold thousands of radars. Those near the screen come first; a limited number follow when idle.
const DRAWN_WHEN_IDLE = 150;
const whenIdle = window.requestIdleCallback ?? ((task) => setTimeout(task, 50));
const watcher = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach(({ target }) => draw(target)),
  { rootMargin: "400px" },
);

function readTheme() {
  const style = getComputedStyle(document.documentElement);
  const colour = (name) => style.getPropertyValue(`--${name}`).trim();
  const theme = Object.fromEntries(["text", "muted", "line", "surface", "sunken"].map((name) => [name, colour(name)]));
  theme.series = [1, 2, 3, 4, 5, 6, 7, 8].map((number) => colour(`series-${number}`));
  theme.font = getComputedStyle(document.body).fontFamily;
  theme.legend = { bottom: 0, type: "scroll", textStyle: { color: theme.text }, pageTextStyle: { color: theme.muted } };
  theme.axis = (name, more = {}) => ({
    name,
    nameLocation: "middle",
    nameGap: 30,
    nameTextStyle: { color: theme.muted },
    axisLabel: { color: theme.muted, hideOverlap: true },
    axisLine: { onZero: false, lineStyle: { color: theme.line } },
    splitLine: { lineStyle: { color: theme.line } },
    ...more,
  });
  return theme;
}

async function draw(element) {
  started.add(element);
  watcher.unobserve(element);
  const [{ default: describe }] = await Promise.all([import(`./charts/${element.dataset.chart}.js`), library]);
  if (!element.isConnected) return;
  const theme = readTheme();
  echarts.dispose(element);
  const chart = echarts.init(element, null, { renderer: "canvas" });
  const options = describe(JSON.parse(document.getElementById(element.dataset.source).textContent), theme, chart);
  const tooltip = { backgroundColor: theme.surface, borderColor: theme.line, textStyle: { color: theme.text, fontSize: 12 } };
  chart.setOption({
    color: theme.series,
    animation: false,
    textStyle: { fontFamily: theme.font },
    ...options,
    tooltip: { ...tooltip, ...options.tooltip, confine: true, renderMode: "richText" },
  });
  drawn.add(element);
  if (!element.dataset.drawn) resizer.observe(element);
  element.dataset.drawn = "true";
}

export function drawAll(root) {
  for (const element of [...drawn].filter((element) => !element.isConnected)) {
    resizer.unobserve(element);
    echarts.dispose(element);
    drawn.delete(element);
  }
  const waiting = [...root.querySelectorAll("[data-chart]:not([data-drawn])")];
  waiting.forEach((element) => watcher.observe(element));
  drawWhenIdle(waiting.filter((element) => !element.closest("details:not([open])")).slice(0, DRAWN_WHEN_IDLE));
}

function drawWhenIdle([element, ...rest]) {
  if (element) whenIdle(() => Promise.resolve(started.has(element) || draw(element)).then(() => drawWhenIdle(rest)));
}

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => drawn.forEach(draw));
