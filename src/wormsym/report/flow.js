// The explorer of the flow communities and the ablations.
const MOST_KEYED_COMMUNITIES = 12;
const SYMBOLS = 7;
const CLARITY = { none: "about as clear", "more robust": "clearer", "less robust": "less clear" };

function drawNetwork(flow, step, chosen, title, choose) {
  const labels = flow.labels[step];
  const nodes = range(flow.names.length);
  const count = Math.max(...labels) + 1;
  const outline = { color: "#222", width: 0.5 };
  const keyEntry = (label) => ({
    x: [null], y: [null], mode: "markers", name: `community ${label + 1}`,
    marker: { color: color(label), symbol: label % SYMBOLS, size: 8, line: outline },
  });
  const traces = [
    lines(flow.edges, flow.x, flow.y, { color: "#ddd", width: 0.4 }),
    lines(flow.edges.filter((edge) => edge.some((k) => chosen.includes(k))), flow.x, flow.y, { color: "#222", width: 0.8 }),
    {
      x: flow.x, y: flow.y, customdata: nodes, mode: "markers", hoverinfo: "text", showlegend: false,
      hovertext: nodes.map((k) => `${plain(flow.names[k])}, community ${labels[k] + 1}`),
      marker: { color: labels.map(color), symbol: labels.map((label) => label % SYMBOLS), size: nodes.map((k) => (chosen.includes(k) ? 18 : 8)), line: outline },
    },
    ...range(count <= MOST_KEYED_COMMUNITIES ? count : 0).map(keyEntry),
  ];
  const axis = (text) => ({ title: { text }, showgrid: false, zeroline: false, automargin: true });
  const layout = { title, height: 600, showlegend: true, legend: KEY_BELOW, xaxis: axis("Laplacian eigenvector"), yaxis: axis("Processing depth") };
  const rows = nodes.map((k) => [flow.names[k], flow.x[k], flow.y[k], labels[k] + 1, chosen.includes(k)]);
  const table = labelled([["neuron", "x", "y", "community", "chosen"], ...rows], { markov_time: flow.times[step] });
  draw("network", traces, layout, table, choose);
}

function removalTables(flow, chosen) {
  if (!chosen.length) return ["Choose a neuron to see what its removal does."];
  const rowsOf = (lists) => chosen.flatMap((k) => lists[k].map((row) => [flow.names[k], ...row]));
  const missing = chosen.filter((k) => !flow.singles[k].length).map((k) => flow.names[k]);
  const parts = missing.length ? [element("p", `This run did not ablate ${missing.join(", ")}.`)] : [];
  const singles = rowsOf(flow.singles).map((row) => [...row.slice(0, -1), CLARITY[row.at(-1)]]);
  const pairs = rowsOf(flow.pairs);
  if (singles.length) {
    const header = ["Without", "Partition", "Community variation", "Outlier", "The communities are then"];
    parts.push(savedTable("singles", "Removed alone", [header, ...singles], {}));
  }
  if (pairs.length) {
    const caption = flow.scope === "all" ? "The strongest pairs" : "The strongest pairs of a sample";
    const header = ["Without", "And", "Partition", "Community variation", "Above their mean"];
    parts.push(savedTable("pairs", caption, [header, ...pairs], { scope: flow.scope }));
  }
  return parts;
}

function exploreFlow(flow) {
  const choice = recall("flow", { time: null, wanted: "" });

  function change(changes) {
    remember("flow", Object.assign(choice, changes));
    show();
  }

  function show() {
    const step = flow.times.includes(choice.time) ? flow.times.indexOf(choice.time) : Object.keys(flow.selected)[0];
    const chosen = lookUp(flow, choice.wanted);
    const labels = flow.labels[step];
    $("time").value = step;
    $("removed").value = choice.wanted;
    const partition = step in flow.selected ? ` (${flow.selected[step]})` : "";
    const title = `Markov time ${flow.times[step]}: ${Math.max(...labels) + 1} communities${partition}`;
    const communities = chosen.map((k) => `${flow.names[k]} is in community ${labels[k] + 1}`).join(", ");
    const lookedUp = chosen.length ? `${communities}.` : noMatch(choice.wanted, "this wiring");
    $("flow-state").textContent = `${title}. ${choice.wanted.trim() ? lookedUp : ""}`;
    drawNetwork(flow, step, chosen, title, (k) => change({ wanted: flow.names[k] }));
    $("removal").replaceChildren(...removalTables(flow, chosen));
  }

  offerNames("removed", flow);
  $("time").max = flow.times.length - 1;
  $("time").oninput = () => change({ time: flow.times[$("time").value] });
  $("removed").oninput = () => change({ wanted: $("removed").value });
  $("flow-explorer").hidden = false;
  show();
}
