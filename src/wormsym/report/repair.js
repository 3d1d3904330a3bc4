// The repair explorer. An edit is [source, target, kind, its support, the second wiring's word].
const EDGE_LOOKS = {
  kept: { color: "#aaa" },
  added: { color: "#0072B2" },
  removed: { color: "#D55E00", dash: "dot" },
};
const SUPPORT = { all: "all", some: "some", none: "none", "": "not tested" };

function inputCounts(edges, labels, neuron) {
  const counts = new Map();
  for (const [a, b] of edges) if (b === neuron) counts.set(labels[a], (counts.get(labels[a]) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => a - b);
}

// Return a view's nodes, and its edges in groups that look alike. `picks` has a neuron for each node.
function circuitView({ data, cut, view, kept, repaired }) {
  const { labels } = cut;
  const neurons = range(data.names.length);
  const order = [...new Set([...data.leaves, ...neurons])];
  if (view === "base") {
    const colors = range(Math.max(...labels) + 1);
    const picks = colors.map((label) => labels.indexOf(label));
    const edges = picks.flatMap((k, to) => inputCounts(repaired, labels, k).map(([from, count]) => [from, to, count]));
    const names = colors.map((label) => `fiber ${label + 1}`);
    const groups = [{ kind: "kept", name: "input", width: 0.9, edges }];
    return { names, colors, picks, groups, order: [...new Set(order.map((k) => labels[k]))] };
  }
  const groups = [{ kind: "kept", name: view === "raw" ? "connection" : "kept", width: 0.7, edges: view === "raw" ? data.edges : kept }];
  for (const kind of view === "repaired" ? ["added", "removed"] : []) {
    const edits = cut.edits.filter((edit) => edit[2] === kind);
    groups.push({ kind, name: `${kind} in every cheapest repair`, width: 2.8, edges: edits.filter((edit) => edit[3] === "all") });
    groups.push({ kind, name: kind, width: 1.2, edges: edits.filter((edit) => edit[3] !== "all") });
  }
  return { names: data.names, colors: labels, picks: neurons, groups, order };
}

function drawCircuit(state, choose) {
  const { cut, view, chosen, title, about } = state;
  const { names, colors, picks, groups, order } = circuitView(state);
  const isBase = view === "base";
  const [x, y] = ring(order);
  const isActive = (node) => chosen.some((k) => (isBase ? cut.labels[k] : k) === node);
  const isShown = (edge) => !chosen.length || isActive(edge[1]);
  const shown = groups.map((group) => ({ ...group, edges: group.edges.filter(isShown) })).filter((group) => group.edges.length);
  const thinning = names.length > 45 && !chosen.length ? 0.5 : 1;
  const traces = shown.flatMap(({ kind, name, width, edges }) => arrows(edges, x, y, { ...EDGE_LOOKS[kind], width: width * thinning }, name));
  const room = Math.min($("circuit").clientWidth, 500);
  const size = Math.min(18, (2.2 * room) / names.length);
  traces.push({
    x, y, customdata: picks, mode: size > 12 ? "markers+text" : "markers", showlegend: false, hoverinfo: "text",
    text: colors.map((label) => label + 1), textfont: { size: 10, color: colors.map(inkOn) },
    hovertext: names.map((name, k) => plain(name) + (isBase ? "" : `, fiber ${colors[k] + 1}`)),
    marker: { size, color: colors.map(color), line: { color: "#000", width: picks.map((_, k) => (isActive(k) ? 3 : 0.5)) } },
  });
  const nameLabel = (k) => ({
    x: 1.19 * x[k], y: 1.19 * y[k], text: plain(names[k]), showarrow: false, font: { size: size > 12 ? 11 : 9 },
    textangle: (-Math.atan(y[k] / (x[k] || 1e-9)) * 180) / Math.PI,
  });
  const countLabel = ([a, b, count]) => ({ x: 0.25 * x[a] + 0.75 * x[b], y: 0.25 * y[a] + 0.75 * y[b], text: count, showarrow: false });
  const counted = isBase ? shown.flatMap(({ edges }) => edges.filter((edge) => edge[2] > 1)) : [];
  const annotations = [...order.filter((k) => size >= 8 || isActive(k)).map(nameLabel), ...counted.map(countLabel)];
  const axis = { visible: false, range: [-1.36, 1.36] };
  const layout = {
    title: `${title}: ${view}`, annotations, xaxis: axis, yaxis: { ...axis, scaleanchor: "x" },
    showlegend: true, legend: KEY_BELOW, height: room + 130, margin: { l: 0, r: 0, t: 55, b: 0 },
  };
  const edgeRow = (kind, [a, b, count, support]) => [names[a], names[b], kind, isBase ? count : 1, support || null];
  const rows = shown.flatMap(({ kind, edges }) => edges.map((edge) => edgeRow(kind, edge)));
  draw("circuit", traces, layout, labelled([["source", "target", "edge", "count", "changed_in"], ...rows], about), choose);
}

function drawMatrix({ data, cut, chosen, title, about }, choose) {
  const places = range(data.leaves.length);
  const names = data.leaves.map((k) => data.names[k]);
  const box = (from, to, line) => ({ type: "rect", x0: from - 0.5, x1: to + 0.5, y0: from - 0.5, y1: to + 0.5, line });
  const labels = data.leaves.map((k) => cut.labels[k]);
  const shapes = [...new Set(labels)].map((label) => {
    const width = chosen.some((k) => cut.labels[k] === label) ? 5 : 2;
    return box(labels.indexOf(label), labels.lastIndexOf(label), { color: color(label), width });
  });
  shapes.push({ type: "line", yref: "y2", x0: -0.5, x1: places.length - 0.5, y0: cut.height, y1: cut.height, line: { color: "#D55E00", dash: "dash" } });
  const joined = (parts) => parts.flatMap((part) => [...part, null]);
  const colorbar = { len: 0.7, y: 0.38, thickness: 10, title: { text: plain(`Synchrony (${data.metric})`), side: "right" } };
  const traces = [
    {
      type: "heatmap", z: data.synchrony, colorscale: [[0, "#fff"], [1, "#222"]], colorbar,
      customdata: data.leaves.map((k) => places.map(() => k)), hoverinfo: "text+z",
      text: names.map((row) => names.map((column) => plain(`${row} and ${column}`))),
    },
    { x: joined(data.tree.places), y: joined(data.tree.heights), yaxis: "y2", mode: "lines", line: { color: "#222", width: 1 }, hoverinfo: "skip" },
  ];
  const hasRoom = 10 * places.length <= Math.min($("matrix").clientWidth - 125, 340);
  const ticked = places.filter((k) => hasRoom || chosen.includes(data.leaves[k]));
  const ticks = { tickvals: ticked, ticktext: ticked.map((k) => plain(names[k])), tickfont: { size: 9 }, showgrid: false, zeroline: false };
  const layout = {
    title, shapes,
    xaxis: { ...ticks, range: [-0.5, places.length - 0.5], tickangle: -90 },
    yaxis: { ...ticks, domain: [0, 0.76], range: [places.length - 0.5, -0.5] },
    yaxis2: { domain: [0.78, 1], visible: false, rangemode: "tozero" },
  };
  const rows = data.synchrony.map((row, k) => [names[k], ...row, labels[k] + 1]);
  draw("matrix", traces, layout, labelled([["neuron", ...names, "fiber"], ...rows], { metric: data.metric, ...about }), choose);
}

function showTables({ data, cut, chosen, repaired, hasRepair, about }) {
  const told = (edges, k) => inputCounts(edges, cut.labels, k).map(([label, count]) => `${count} from fiber ${label + 1}`).join(", ") || "none";
  const inputs = chosen.map((k) => [data.names[k], told(data.edges, k), hasRepair ? told(repaired, k) : "no repair"]);
  const inputTable = () => savedTable("inputs", "Inputs from each fiber", [["Neuron", "Before", "After"], ...inputs], about);
  $("inputs").replaceChildren(chosen.length ? inputTable() : "Choose a neuron or a fiber to see its inputs and traces.");
  const ifSecond = (cell) => (data.second ? [cell] : []);
  const edits = cut.edits
    .filter(([a, b]) => !chosen.length || chosen.includes(a) || chosen.includes(b))
    .map(([a, b, edit, support, second]) => [`${data.names[a]} → ${data.names[b]}`, edit, SUPPORT[support], ...ifSecond(second)]);
  const header = ["Connection", "Edit", "In the cheapest repairs", ...ifSecond(`The second wiring, ${data.second}`)];
  $("edits").replaceChildren(edits.length ? savedTable("edits", "Edits", [header, ...edits], about) : element("p", "There is no edit to show."));
}

function drawTraces({ data, chosen, title, about }) {
  const seen = chosen.filter((k) => k in data.traces);
  $("traces").parentElement.hidden = !seen.length;
  if (!seen.length) return;
  const frames = range(data.traces[seen[0]].length).map((k) => k * data.step);
  const traces = seen.map((k, n) => ({ x: frames, y: data.traces[k], name: plain(data.names[k]), mode: "lines", line: { width: 1, color: color(n) } }));
  const layout = {
    title: `${title}: ${data.animal}`, height: 380, showlegend: true,
    xaxis: { title: { text: `Frame (means of ${data.step})` } }, yaxis: { title: { text: "Activity, in the recording's unit" } },
  };
  const rows = frames.map((frame, n) => [frame, ...seen.map((k) => data.traces[k][n])]);
  draw("traces", traces, layout, labelled([["frame", ...seen.map((k) => data.names[k])], ...rows], { animal: data.animal, ...about }));
}

function repairSentence({ data, cut, title, hasRepair }, wanted, matches) {
  const edits = hasRepair ? `${cut.edits.length} edits of the ${data.connectome} circuit` : "no repair";
  const standing = `It ${cut.qualifies ? "qualifies" : "does not qualify"}${cut.chosen && cut.qualifies ? ", and is the chosen one" : ""}.`;
  const test = hasRepair ? ` A plain shuffle, which anatomy alone can pass, gives p = ${Number(cut.p.toPrecision(2))}. ${standing}` : "";
  const fibers = matches.map((k) => `${data.names[k]} is in fiber ${cut.labels[k] + 1}`).join(", ");
  const lookedUp = matches.length ? `${fibers}.` : noMatch(wanted, "this circuit");
  return `${title}: ${edits} (${cut.status}).${test} ${wanted.trim() ? lookedUp : ""}`;
}

function exploreRepair(cohorts) {
  const choice = recall("repair", { cohort: null, clusters: null, view: "repaired", wanted: "", fiber: "" });
  const cohort = () => cohorts.find(({ name }) => name === choice.cohort) ?? cohorts[0];
  const currentCut = () => cohort().cuts.find(({ clusters }) => clusters === choice.clusters) ?? cohort().cuts.find((cut) => cut.chosen);

  function change(changes) {
    remember("repair", Object.assign(choice, changes));
    show();
  }

  function choose(neuron) {
    const isBase = choice.view === "base";
    change(isBase ? { wanted: "", fiber: String(currentCut().labels[neuron]) } : { wanted: cohort().names[neuron], fiber: "" });
  }

  function setControls(data, cut) {
    $("cohort").value = data.name;
    Object.assign($("cut"), { max: data.cuts.length - 1, value: data.cuts.indexOf(cut) });
    for (const input of $("view").elements) input.checked = input.value === choice.view;
    $("neuron").value = choice.wanted;
    $("fiber").replaceChildren(new Option("none", ""), ...range(Math.max(...cut.labels) + 1).map((label) => new Option(label + 1, label)));
    $("fiber").value = choice.fiber;
  }

  function show() {
    const data = cohort();
    const cut = currentCut();
    setControls(data, cut);
    const matches = lookUp(data, choice.wanted);
    const members = range(data.names.length).filter((k) => String(cut.labels[k]) === choice.fiber);
    const edited = new Set(cut.edits.map(([a, b]) => `${a} ${b}`));
    const kept = data.edges.filter(([a, b]) => !edited.has(`${a} ${b}`));
    const state = {
      data, cut, kept, view: choice.view, chosen: [...matches, ...members],
      repaired: [...kept, ...cut.edits.filter((edit) => edit[2] === "added")],
      hasRepair: ["optimal", "feasible"].includes(cut.status),
      title: `${data.origin === "simulated" ? "SIMULATED " : ""}${data.name}, ${cut.clusters} clusters`,
      about: { cohort: data.name, clusters: cut.clusters, data: data.origin },
    };
    $("repair-state").textContent = repairSentence(state, choice.wanted, matches);
    drawCircuit(state, choose);
    drawMatrix(state, choose);
    showTables(state);
    drawTraces(state);
  }

  offerCohorts("cohort", cohorts);
  offerNames("neuron", cohort());
  $("cohort").oninput = () => {
    change({ cohort: $("cohort").value, clusters: null, fiber: "" });
    offerNames("neuron", cohort());
  };
  $("cut").oninput = () => change({ clusters: cohort().cuts[$("cut").value].clusters, fiber: "" });
  $("view").oninput = (event) => change({ view: event.target.value });
  $("neuron").oninput = () => change({ wanted: $("neuron").value, fiber: "" });
  $("fiber").oninput = () => change({ wanted: "", fiber: $("fiber").value });
  $("repair-explorer").hidden = false;
  show();
}
