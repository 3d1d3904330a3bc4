// The neuron explorer. A map has a tile for each neuron, so that none can hide another.
const MAPS = { observed: "Observed", anatomy: "Predicted by anatomy", wiring: "Predicted with wiring" };
const TIES = { gap: "gap junction", inputs: "synapse onto it", "shared-inputs": "shared inputs" };
// A row of a map has room for about this many letters.
const MAP_LETTERS = 44;
const MOST_COLUMNS = 8;
const SCATTER = { side: 300, margin: 44 };

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// Blue is -1, white is 0 and orange is +1.
function synchronyColor(value) {
  const end = value < 0 ? [40, 145, 210] : [230, 110, 20];
  return `rgb(${end.map((full) => Math.round(255 + (full - 255) * Math.min(Math.abs(value), 1)))})`;
}

// Return the columns from front to back, each from the top down. Neurons without a place come last.
function mapColumns({ names, places }) {
  const longest = Math.max(...names.map((name) => name.length));
  const count = Math.min(Math.max(Math.floor(MAP_LETTERS / (longest + 0.5)), 2), MOST_COLUMNS);
  const height = Math.ceil(names.length / count);
  const along = (k) => places[k][0] ?? Number.MAX_VALUE;
  const up = (k) => places[k][1] ?? -Number.MAX_VALUE;
  const order = range(names.length).sort((a, b) => along(a) - along(b));
  const column = (n) => order.slice(n * height, (n + 1) * height).sort((a, b) => up(b) - up(a));
  return range(count).map(column).filter((neurons) => neurons.length);
}

function layoutSentence({ places }) {
  const known = places.filter(([along]) => along !== null);
  if (!known.length) return "No positions are known, so the tiles are in the order of their names.";
  const heights = new Set(known.map(([, up]) => up)).size > 1 ? " Each is sorted by height as seen from the side, which runs from dorsal to ventral only where the body is straight." : "";
  const unplaced = known.length < places.length ? " Neurons without a position come last." : "";
  return `The columns run from the front to the rear, and do not keep distances.${heights}${unplaced}`;
}

function neuronMap(cohort, kind, chosen, choose) {
  function tile(k) {
    const value = cohort[kind][chosen][k];
    const node = button(cohort.names[k], () => choose(k));
    node.title = `${cohort.names[k]}: ${k === chosen ? "chosen" : (value ?? "unknown")}`;
    node.classList.add("tile");
    node.classList.toggle("partner", kind === "wiring" && cohort.partners[chosen].includes(k));
    if (k === chosen) node.classList.add("chosen");
    else if (value === null) node.classList.add("unknown");
    else node.style.background = synchronyColor(value);
    return node;
  }
  const columns = mapColumns(cohort).map((neurons) => element("div", ...neurons.map(tile)));
  const map = Object.assign(element("div", ...columns), { className: "map" });
  return element("figure", element("figcaption", MAPS[kind]), map);
}

function fitScatter(cohort, chosen) {
  const { side, margin } = SCATTER;
  const predicted = [...cohort.anatomy[chosen], ...cohort.wiring[chosen]];
  const reach = Math.max(1, ...predicted.map(Math.abs));
  const x = (value) => margin + ((value / reach + 1) / 2) * (side - margin - 8);
  const y = (value) => side - x(value);
  const frame = `M${x(-reach)} ${y(reach)}V${y(-reach)}H${x(reach)}M${x(-reach)} ${y(-reach)}L${x(reach)} ${y(reach)}`;
  const marks = [shape("path", { d: frame, fill: "none", stroke: "#bbb" })];
  for (const tick of [-1, 0, 1]) {
    marks.push(shape("text", { x: x(tick), y: side - 29, "text-anchor": "middle" }, tick));
    marks.push(shape("text", { x: margin - 5, y: y(tick) + 4, "text-anchor": "end" }, tick));
  }
  marks.push(shape("text", { x: x(0), y: side - 10, "text-anchor": "middle" }, "Predicted correlation"));
  marks.push(shape("text", { transform: `translate(16 ${y(0)}) rotate(-90)`, "text-anchor": "middle" }, "Observed correlation"));
  for (const [kind, fill] of [["anatomy", "#aaa"], ["wiring", "#0072B2"]]) {
    cohort[kind][chosen].forEach((value, k) => {
      const observed = cohort.observed[chosen][k];
      if (value === null || observed === null) return;
      marks.push(shape("circle", { cx: x(value), cy: y(observed), r: 2.5, fill }, shape("title", {}, cohort.names[k])));
    });
  }
  const caption = element("figcaption", "A dot for each other neuron: anatomy in grey, with wiring in blue");
  const label = `Observed against predicted synchrony of ${cohort.names[chosen]}`;
  return element("figure", caption, shape("svg", { viewBox: `0 0 ${side} ${side}`, role: "img", "aria-label": label }, ...marks));
}

function neuronSentence(cohort, chosen) {
  const opening = `${cohort.origin === "simulated" ? "SIMULATED. " : ""}${cohort.names[chosen]} in cohort ${cohort.name}`;
  const fits = `${opening}: r = ${cohort.r_anatomy[chosen] ?? "unknown"} with anatomy's prediction, and ${cohort.r_wiring[chosen] ?? "unknown"} with wiring added.`;
  const partners = cohort.partners[chosen].map((k, n) => `${cohort.names[k]} (${TIES[cohort.kinds[chosen][n]]})`);
  const carried = partners.length ? ` The prediction is carried by ${partners.join(", ")}.` : " No recorded partner carries a prediction.";
  return fits + carried + (cohort.defies[chosen] ? " It defies its wiring." : "");
}

function neuronRows(cohort, chosen) {
  const kinds = Object.keys(MAPS);
  const others = range(cohort.names.length).filter((k) => k !== chosen);
  const rows = others.map((k) => [cohort.names[k], ...kinds.map((kind) => cohort[kind][chosen][k]), cohort.partners[chosen].includes(k)]);
  return labelled([["neuron", ...kinds, "partner"], ...rows], { chosen: cohort.names[chosen], cohort: cohort.name, data: cohort.origin });
}

function orderedNeurons({ names, agreement, defies }, order) {
  const sign = { defiant: 1, following: -1, name: 0 }[order];
  return range(names.length).sort((a, b) => sign * (defies[b] - defies[a] || (agreement[a] ?? 0) - (agreement[b] ?? 0)));
}

function exploreNeurons(cohorts) {
  const choice = recall("neurons", { cohort: null, order: "defiant", wanted: "" });
  const cohort = () => cohorts.find(({ name }) => name === choice.cohort) ?? cohorts[0];
  const choose = (k) => change({ wanted: cohort().names[k] });

  function change(changes) {
    remember("neurons", Object.assign(choice, changes));
    show();
  }

  function show() {
    const data = cohort();
    const order = orderedNeurons(data, choice.order);
    // Until the reader chooses a neuron, the first of the order is shown.
    const matches = choice.wanted.trim() ? lookUp(data, choice.wanted) : order.slice(0, 1);
    const [chosen, ...others] = matches;
    $("predicted-cohort").value = data.name;
    $("neuron-order").value = choice.order;
    $("predicted-name").value = choice.wanted;
    $("predicted-neuron").replaceChildren(...order.map((k) => new Option(data.names[k] + (data.defies[k] ? " (defies)" : ""), k)));
    $("predicted-neuron").value = chosen ?? "";
    $("neuron-matches").replaceChildren(others.length ? "Also in this class:" : "", ...others.map((k) => button(data.names[k], () => choose(k))));
    $("neuron-view").hidden = !matches.length;
    $("neuron-state").textContent = matches.length ? neuronSentence(data, chosen) : noMatch(choice.wanted, `cohort ${cohortLabel(data)}`);
    if (!matches.length) return;
    $("neuron-maps").replaceChildren(...Object.keys(MAPS).map((kind) => neuronMap(data, kind, chosen, choose)), fitScatter(data, chosen));
    $("map-layout").textContent = layoutSentence(data);
    $("save-neuron").onclick = () => saveTsv("neuron", neuronRows(data, chosen));
  }

  offerCohorts("predicted-cohort", cohorts);
  offerNames("predicted-name", cohort());
  $("ramp").style.background = `linear-gradient(to right, ${[-1, 0, 1].map(synchronyColor)})`;
  $("predicted-cohort").oninput = () => {
    change({ cohort: $("predicted-cohort").value });
    offerNames("predicted-name", cohort());
  };
  $("neuron-order").oninput = () => change({ order: $("neuron-order").value });
  $("predicted-neuron").oninput = () => choose($("predicted-neuron").value);
  $("predicted-name").oninput = () => change({ wanted: $("predicted-name").value });
  $("neuron-explorer").hidden = false;
  show();
}
