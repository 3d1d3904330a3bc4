// Drawing with plotly.js.
// The palettes of Okabe and Ito and of Paul Tol. Every color also has a number.
const PALETTE = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#332288",
  "#999933", "#882255", "#44AA99", "#DDCC77", "#117733", "#AA4499", "#BBCCEE", "#663333"];
const PALE_COLORS = [1, 4, 6, 11, 14];
const KEY_BELOW = { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom" };
const color = (label) => PALETTE[label % PALETTE.length];
const inkOn = (label) => (PALE_COLORS.includes(label % PALETTE.length) ? "#000" : "#fff");
// Plotly reads some HTML in its labels.
const plain = (name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

// `rows` is what the plot shows, for saving. `choose` gets the custom data of a clicked point.
function draw(id, traces, layout, rows, choose) {
  const plot = Object.assign($(id), { rows, choose });
  // Without a drag mode, a swipe scrolls the page. With a mouse, the bar above the plot turns zooming on.
  const frame = { margin: { l: 55, r: 15, t: 60, b: 45 }, showlegend: false, hovermode: "closest", height: 540, dragmode: false };
  const title = { text: plain(layout.title), font: { size: 13 }, x: 0, xanchor: "left", y: 1, yanchor: "top", pad: { t: 30 } };
  const config = {
    responsive: true,
    displaylogo: false,
    showSendToCloud: false,
    displayModeBar: matchMedia("(hover: hover)").matches && "hover",
    modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
  };
  const holder = plot.firstChild ?? plot.appendChild(element("div"));
  Plotly.react(holder, traces, { ...frame, ...layout, title }, config);
  if (plot.children.length > 1) return;
  // Plotly takes the end of a swipe for a click. The browser cancels the pointer when it starts to scroll.
  let isSwipe = false;
  holder.addEventListener("pointerdown", () => (isSwipe = false), true);
  holder.addEventListener("pointercancel", () => (isSwipe = true), true);
  holder.on("plotly_click", ({ points: [point] }) => {
    if (!isSwipe && point.customdata != null) plot.choose?.(point.customdata);
  });
  const saveSvg = () => Plotly.downloadImage(holder, { format: "svg", filename: id, width: holder.clientWidth, height: holder.layout.height });
  plot.append(button("Save SVG", saveSvg), " ", button("Save TSV", () => saveTsv(id, plot.rows)));
}

function lines(edges, x, y, line, name) {
  const along = (axis) => edges.flatMap(([a, b]) => [axis[a], axis[b], null]);
  return { x: along(x), y: along(y), mode: "lines", line, hoverinfo: "skip", name, showlegend: Boolean(name) };
}

// Arrowheads stop short of their targets, and a loop is a small ring outside its node.
function arrows(edges, x, y, line, name) {
  const links = edges.filter(([a, b]) => a !== b);
  const loops = edges.filter(([a, b]) => a === b);
  const near = (axis) => links.map(([a, b]) => axis[b] + 0.12 * (axis[a] - axis[b]));
  const angle = links.map(([a, b]) => (Math.atan2(x[b] - x[a], y[b] - y[a]) * 180) / Math.PI);
  const mark = (xs, ys, marker) => ({ x: xs, y: ys, mode: "markers", hoverinfo: "skip", showlegend: false, marker });
  return [
    lines(links, x, y, line, name),
    mark(near(x), near(y), { symbol: "arrow", size: 7, angle, color: line.color }),
    mark(loops.map(([a]) => 1.03 * x[a]), loops.map(([a]) => 1.03 * y[a]), { symbol: "circle-open", size: 20, color: line.color }),
  ];
}

function ring(order) {
  const x = [];
  const y = [];
  order.forEach((node, k) => {
    x[node] = Math.sin((2 * Math.PI * k) / order.length);
    y[node] = Math.cos((2 * Math.PI * k) / order.length);
  });
  return [x, y];
}
