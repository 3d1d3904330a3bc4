"use strict";
// The palettes of Okabe and Ito and of Paul Tol. Every color also has a number.
const PALETTE = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#332288",
  "#999933", "#882255", "#44AA99", "#DDCC77", "#117733", "#AA4499", "#BBCCEE", "#663333"];
const LOOKS = {
  kept: { color: "#bbb", width: 0.7 },
  added: { color: "#0072B2", width: 1.6 },
  removed: { color: "#D55E00", width: 1.6, dash: "dot" },
};
// A spreadsheet would run any other cell that starts with a sign as a formula.
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const $ = (id) => document.getElementById(id);
const color = (label) => PALETTE[label % PALETTE.length];
const range = (length) => [...Array(length).keys()];
// Plotly reads some HTML in its labels. Everywhere else, names are set as text nodes.
const plain = (name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function table(caption, header, rows) {
  const row = (tag) => (cells) => element("tr", ...cells.map((cell) => element(tag, String(cell))));
  return element("table", element("caption", caption), row("th")(header), ...rows.map(row("td")));
}

function find(names, text) {
  const exact = names.indexOf(text);
  return exact >= 0 ? exact : names.findIndex((name) => name.toLowerCase() === text.trim().toLowerCase());
}

function saveTsv(plot) {
  const asText = (text) => (NUMBER.test(text) ? text : text.replace(/^(?= *[=+@-])/, "'"));
  const cell = (value) => asText(String(value ?? "NaN").replace(/\s/g, " "));
  const text = plot.rows.map((row) => row.map(cell).join("\t") + "\n").join("");
  const href = URL.createObjectURL(new Blob([text]));
  Object.assign(element("a"), { href, download: plot.id + ".tsv" }).click();
}

// `rows` is the plot's data for saving, and `choose` gets the custom data of a clicked point.
function draw(id, traces, layout, rows, choose) {
  const plot = Object.assign($(id), { rows, choose });
  const frame = { margin: { l: 55, r: 15, t: 40, b: 45 }, showlegend: false, hovermode: "closest", height: 540 };
  const title = { text: plain(layout.title), font: { size: 13 }, x: 0, xanchor: "left" };
  const config = { responsive: true, displaylogo: false, showSendToCloud: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]] };
  const holder = plot.firstChild ?? plot.appendChild(element("div"));
  Plotly.react(holder, traces, { ...frame, ...layout, title }, config);
  if (plot.children.length > 1) return;
  holder.on("plotly_click", ({ points }) => points[0].customdata != null && plot.choose?.(points[0].customdata));
  const svg = () => Plotly.downloadImage(holder, { format: "svg", filename: id, width: 700, height: holder.layout.height });
  const buttons = [["Save SVG", svg], ["Save TSV", () => saveTsv(plot)]];
  plot.append(...buttons.map(([text, onclick]) => Object.assign(element("button", text), { onclick })));
}

function lines(edges, x, y, line, name) {
  const along = (axis) => edges.flatMap(([a, b]) => [axis[a], axis[b], null]);
  return { x: along(x), y: along(y), mode: "lines", line, hoverinfo: "skip", name, showlegend: Boolean(name) };
}

// Arrowheads stop short of their targets, and a loop is a small ring outside its node.
function arrows(edges, x, y, line, name) {
  const [links, loops] = [edges.filter(([a, b]) => a !== b), edges.filter(([a, b]) => a === b)];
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
  const [x, y] = [[], []];
  order.forEach((node, k) => {
    [x[node], y[node]] = [Math.sin, Math.cos].map((wave) => wave((2 * Math.PI * k) / order.length));
  });
  return [x, y];
}

function inputCounts(edges, labels, neuron) {
  const counts = new Map();
  for (const [a, b] of edges) if (b === neuron) counts.set(labels[a], (counts.get(labels[a]) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => a - b);
}

function drawCircuit({ data, cut, view, chosen, kept, repaired, title }, choose) {
  const { labels } = cut;
  let [names, colors, picks] = [data.names, labels, range(data.names.length)];
  let order = [...new Set([...data.leaves, ...picks])];
  let groups = view === "raw" ? { kept: data.edges } : { kept };
  if (view === "repaired") for (const kind of ["added", "removed"]) groups[kind] = cut.edits.filter((edit) => edit[2] === kind);
  if (view === "base") {
    colors = range(Math.max(...labels) + 1);
    [order, picks] = [[...new Set(order.map((k) => labels[k]))], colors.map((label) => labels.indexOf(label))];
    names = colors.map((label) => "fiber " + (label + 1));
    groups = { kept: picks.flatMap((k, to) => inputCounts(repaired, labels, k).map(([from, count]) => [from, to, count])) };
  }
  const [x, y] = ring(order);
  const active = (node) => chosen.includes(picks[node]) || (view === "base" && labels[chosen[0]] === node);
  const traces = Object.entries(groups).flatMap(([kind, edges]) => {
    const shown = chosen.length ? edges.filter((edge) => active(edge[1])) : edges;
    const width = chosen.length ? 1.8 : LOOKS[kind].width * (names.length > 45 ? 0.5 : 1);
    return arrows(shown, x, y, { ...LOOKS[kind], width }, view === "repaired" ? kind : undefined);
  });
  const size = Math.min(18, 1000 / names.length);
  traces.push({
    x, y, customdata: picks, mode: size > 12 ? "markers+text" : "markers", showlegend: false, hoverinfo: "text",
    text: colors.map((label) => label + 1), textfont: { size: 9, color: colors.map((label) => ([6, 11, 14, 1, 4].includes(label % 16) ? "#000" : "#fff")) },
    hovertext: names.map((name, k) => plain(name) + (view === "base" ? "" : ", fiber " + (labels[k] + 1))),
    marker: { size, color: colors.map(color), line: { color: "#000", width: picks.map((_, k) => (active(k) ? 3 : 0.5)) } },
  });
  const label = (k) => ({
    x: 1.17 * x[k], y: 1.17 * y[k], text: plain(names[k]), showarrow: false, font: { size: Math.min(11, size + 1) },
    textangle: (-Math.atan(y[k] / (x[k] || 1e-9)) * 180) / Math.PI,
  });
  const counts = view === "base" ? groups.kept.filter((edge) => edge[2] > 1 && (!chosen.length || active(edge[1]))) : [];
  const annotations = [
    ...order.filter((k) => names.length <= 140 || active(k)).map(label),
    ...counts.map(([a, b, count]) => ({ x: 0.25 * x[a] + 0.75 * x[b], y: 0.25 * y[a] + 0.75 * y[b], text: count, showarrow: false })),
  ];
  const axis = { visible: false, range: [-1.32, 1.32] };
  const rows = Object.entries(groups).flatMap(([kind, edges]) => edges.map(([a, b, count]) => [names[a], names[b], kind, view === "base" ? count : 1]));
  const layout = { title, annotations, xaxis: axis, yaxis: { ...axis, scaleanchor: "x" }, showlegend: view === "repaired", legend: { orientation: "h", y: 0 }, margin: { l: 0, r: 0, t: 40, b: 0 } };
  draw("circuit", traces, layout, [["source", "target", "edge", "count"], ...rows], choose);
}

function drawMatrix({ data, cut, chosen, title }, choose) {
  const [places, names] = [range(data.leaves.length), data.leaves.map((k) => data.names[k])];
  const box = (from, to, line) => ({ type: "rect", x0: from - 0.5, x1: to + 0.5, y0: from - 0.5, y1: to + 0.5, line });
  const labels = data.leaves.map((k) => cut.labels[k]);
  const shapes = [...new Set(labels)].map((label) => {
    const width = chosen.length && cut.labels[chosen[0]] === label ? 5 : 2;
    return box(labels.indexOf(label), labels.lastIndexOf(label), { color: color(label), width });
  });
  shapes.push({ type: "line", yref: "y2", x0: -0.5, x1: places.length - 0.5, y0: cut.height, y1: cut.height, line: { color: "#D55E00", dash: "dash" } });
  const joined = (parts) => parts.flatMap((part) => [...part, null]);
  const traces = [
    {
      type: "heatmap", z: data.synchrony, colorscale: [[0, "#fff"], [1, "#222"]], colorbar: { len: 0.7, y: 0.38, thickness: 10 },
      customdata: data.leaves.map((k) => places.map(() => k)), hoverinfo: "text+z",
      text: names.map((row) => names.map((column) => plain(row + " and " + column))),
    },
    { x: joined(data.tree.places), y: joined(data.tree.heights), yaxis: "y2", mode: "lines", line: { color: "#222", width: 1 }, hoverinfo: "skip" },
  ];
  const ticked = places.filter((k) => places.length <= 45 || chosen.includes(data.leaves[k]));
  const ticks = { tickvals: ticked, ticktext: ticked.map((k) => plain(names[k])), tickfont: { size: 9 }, showgrid: false, zeroline: false };
  const layout = {
    title: title + ": " + data.metric, shapes,
    xaxis: { ...ticks, range: [-0.5, places.length - 0.5] },
    yaxis: { ...ticks, domain: [0, 0.76], range: [places.length - 0.5, -0.5] },
    yaxis2: { domain: [0.78, 1], visible: false, rangemode: "tozero" },
  };
  draw("matrix", traces, layout, [["neuron", ...names], ...data.synchrony.map((row, k) => [names[k], ...row])], choose);
}

function showChoice({ data, cut, chosen, repaired, title }) {
  const told = (edges, k) => inputCounts(edges, cut.labels, k).map(([label, count]) => count + " from " + (label + 1)).join(", ") || "none";
  const rows = chosen.map((k) => [data.names[k], told(data.edges, k), cut.edits.length || cut.status === "optimal" ? told(repaired, k) : "no repair"]);
  $("inputs").replaceChildren(chosen.length ? table("Inputs by fiber", ["Neuron", "Before", "After"], rows) : "Choose a neuron or a fiber to see its inputs and traces.");
  const edits = cut.edits.filter(([a, b]) => !chosen.length || chosen.includes(a) || chosen.includes(b));
  const ifSecond = (cell) => (data.second ? [cell] : []);
  const cells = edits.map(([a, b, edit, support, second]) => [data.names[a] + " → " + data.names[b], edit, support || "not computed", ...ifSecond(second)]);
  $("edits").replaceChildren(table("Edits", ["Edge", "Edit", "In the optimal repairs", ...ifSecond("Wiring " + data.second)], cells));
  const seen = chosen.filter((k) => k in data.traces);
  $("traces").hidden = !seen.length;
  if (!seen.length) return;
  const frames = range(data.traces[seen[0]].length).map((k) => k * data.step);
  const traces = seen.map((k, n) => ({ x: frames, y: data.traces[k], name: plain(data.names[k]), mode: "lines", line: { width: 1, color: color(n) } }));
  const layout = { title: title + ": animal " + data.animal, height: 340, showlegend: true, xaxis: { title: { text: "Frame (means of " + data.step + ")" } } };
  draw("traces", traces, layout, [["frame", ...seen.map((k) => data.names[k])], ...frames.map((frame, n) => [frame, ...seen.map((k) => data.traces[k][n])])]);
}

function exploreRepair(cohorts) {
  const cohort = () => cohorts[$("cohort").selectedIndex];
  function choose(neuron) {
    const base = document.querySelector("#view :checked").value === "base";
    $("neuron").value = base ? "" : cohort().names[neuron];
    $("fiber").value = base ? cohort().cuts[$("cut").value].labels[neuron] : "";
    update();
  }
  function update() {
    const [data, view] = [cohort(), document.querySelector("#view :checked").value];
    const [cut, neuron, fiber] = [data.cuts[$("cut").value], find(data.names, $("neuron").value), $("fiber").value];
    const chosen = neuron >= 0 ? [neuron] : range(data.names.length).filter((k) => String(cut.labels[k]) === fiber);
    const gone = new Set(cut.edits.map(([a, b]) => a + " " + b));
    const kept = data.edges.filter(([a, b]) => !gone.has(a + " " + b));
    const repaired = [...kept, ...cut.edits.filter((edit) => edit[2] === "added")];
    const title = (data.origin === "simulated" ? "SIMULATED " : "") + data.name + ", " + cut.clusters + " clusters";
    const which = neuron >= 0 ? ` ${data.names[neuron]} is in fiber ${cut.labels[neuron] + 1}.` : $("neuron").value ? " No neuron has that name." : "";
    const edits = ["optimal", "feasible"].includes(cut.status) ? `${cut.edits.length} edits of the ${data.connectome} circuit` : "no repair";
    $("repair-state").textContent = `${title}${cut.chosen ? " (the chosen cut)" : ""}: ${edits} (${cut.status}). ` +
      `A plain shuffle, which anatomy alone can pass, gives p = ${cut.p.toPrecision(2)}.${which}`;
    const state = { data, cut, view, chosen, kept, repaired, title };
    drawCircuit({ ...state, title: title + ": " + view }, choose);
    drawMatrix(state, choose);
    showChoice(state);
  }
  function newCut() {
    const { labels } = cohort().cuts[$("cut").value];
    $("fiber").replaceChildren(new Option("none", ""), ...range(Math.max(...labels) + 1).map((label) => new Option(label + 1, label)));
    update();
  }
  function newCohort() {
    Object.assign($("cut"), { max: cohort().cuts.length - 1, value: cohort().cuts.findIndex((cut) => cut.chosen) });
    $("neurons").replaceChildren(...cohort().names.map((name) => new Option(name, name)));
    $("neuron").value = "";
    newCut();
  }
  $("cohort").append(...cohorts.map((data) => new Option(data.name + (data.origin === "simulated" ? " (simulated)" : ""))));
  $("cohort").oninput = newCohort;
  $("cut").oninput = newCut;
  $("view").oninput = update;
  for (const [id, other] of [["neuron", "fiber"], ["fiber", "neuron"]]) {
    $(id).oninput = () => {
      $(other).value = "";
      update();
    };
  }
  $("repair-explorer").hidden = false;
  newCohort();
}

function exploreFlow(flow) {
  function update() {
    const [step, neuron] = [$("time").value, find(flow.names, $("removed").value)];
    const [labels, nodes] = [flow.labels[step], range(flow.names.length)];
    const title = `t = ${flow.times[step]}: ${Math.max(...labels) + 1} communities` + (step in flow.selected ? `, partition ${flow.selected[step]}` : "");
    $("flow-state").textContent = title + (neuron >= 0 ? `. ${flow.names[neuron]} is in community ${labels[neuron] + 1}.` : ".");
    const traces = [
      lines(flow.edges, flow.x, flow.y, { color: "#ddd", width: 0.4 }),
      lines(flow.edges.filter((edge) => edge.includes(neuron)), flow.x, flow.y, { color: "#222", width: 0.8 }),
      {
        x: flow.x, y: flow.y, customdata: nodes, mode: "markers", hoverinfo: "text",
        hovertext: nodes.map((k) => plain(flow.names[k]) + ", community " + (labels[k] + 1)),
        marker: { color: labels.map(color), symbol: labels.map((label) => label % 7), size: nodes.map((k) => (k === neuron ? 18 : 8)), line: { color: "#222", width: 0.5 } },
      },
    ];
    const axis = (text) => ({ title: { text }, showgrid: false, zeroline: false });
    const rows = [["neuron", "x", "y", "community"], ...nodes.map((k) => [flow.names[k], flow.x[k], flow.y[k], labels[k] + 1])];
    draw("network", traces, { title, xaxis: axis("Laplacian eigenvector"), yaxis: axis("Processing depth") }, rows, (k) => {
      $("removed").value = flow.names[k];
      update();
    });
    if (neuron < 0) return $("removal").replaceChildren("Choose a neuron to see what its removal does.");
    if (!flow.singles[neuron].length) return $("removal").replaceChildren("This run did not ablate " + flow.names[neuron] + ".");
    const among = flow.scope === "all" ? "" : ", among the sample that this run ablated";
    $("removal").replaceChildren(
      table("Without " + flow.names[neuron], ["Partition", "Community variation", "Outlier", "Robustness change"], flow.singles[neuron]),
      table("Its strongest pairs" + among, ["With", "Partition", "Community variation", "Above the singles' mean"], flow.pairs[neuron]),
    );
  }
  $("flow-neurons").append(...flow.names.map((name) => new Option(name, name)));
  Object.assign($("time"), { max: flow.times.length - 1, value: Object.keys(flow.selected)[0], oninput: update });
  $("removed").oninput = update;
  $("flow-explorer").hidden = false;
  update();
}

function filterLedger() {
  for (const row of document.querySelectorAll("#ledger tbody tr")) {
    const fits = (key) => ["", row.dataset[key]].includes($(key).value);
    row.hidden = !(fits("verdict") && fits("basis") && row.textContent.toLowerCase().includes($("words").value.toLowerCase()));
  }
}

async function unpack(id) {
  const text = atob($(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

async function start() {
  if ($("filters")) Object.assign($("filters"), { hidden: false, oninput: filterLedger });
  addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((fold) => (fold.open = true)));
  if ($("packed-data").textContent) {
    const data = JSON.parse(await unpack("packed-data"));
    if ($("neuron-explorer")) exploreNeurons(data.neurons);
    if ($("packed-plotly").textContent) document.body.append(element("script", await unpack("packed-plotly")));
    if ($("repair-explorer")) exploreRepair(data.repairs);
    if ($("flow-explorer")) exploreFlow(data.flow);
  }
  document.body.dataset.ready = Math.round(performance.now());
}
