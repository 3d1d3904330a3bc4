// The neuron explorer. It draws plain SVG, which fits any width and prints.
const MAPS = { observed: "Observed", anatomy: "Predicted by anatomy", wiring: "Predicted with wiring" };
const TIES = { gap: "gap junction", inputs: "synapse onto it", "shared-inputs": "shared inputs" };
const MAP = { width: 360, height: 200, margin: 16 };
const SCATTER = { side: 240, margin: 36 };

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// Blue is -1, white is 0 and orange is +1.
function synchronyColor(value) {
  if (value === null) return "none";
  const end = value < 0 ? [0, 114, 178] : [213, 94, 0];
  return `rgb(${end.map((full) => Math.round(255 + (full - 255) * Math.min(Math.abs(value), 1)))})`;
}

// The map spans the neurons that lie together, such as the head. Those far behind stand at its edge.
function mapPlaces(cohort) {
  const scale = (axis, size) => {
    const values = cohort.places.map((place) => place[axis]).filter((value) => value !== null).sort((a, b) => a - b);
    const quantile = (share) => values[Math.floor(share * (values.length - 1))];
    const reach = 2 * (quantile(0.75) - quantile(0.25));
    const low = Math.max(quantile(0), quantile(0.25) - reach);
    const high = Math.min(quantile(1), quantile(0.75) + reach);
    const share = (value) => (high > low ? Math.min(Math.max((value - low) / (high - low), 0), 1) : 0.5);
    return (value) => MAP.margin + share(value) * (size - 2 * MAP.margin);
  };
  const alongBody = scale(0, MAP.width);
  const upward = scale(1, MAP.height);
  return cohort.places.map(([along, up]) => (along === null ? null : [alongBody(along), MAP.height - upward(up)]));
}

function headMap(cohort, kind, chosen, choose) {
  const places = mapPlaces(cohort);
  const partners = cohort.partners[chosen].filter((k) => places[k] && places[chosen]);
  const ties = kind === "wiring" ? partners.map((k) => shape("path", { d: `M${places[chosen]}L${places[k]}`, stroke: "#222" })) : [];
  const dots = range(places.length).filter((k) => places[k]).map((k) => {
    const value = cohort[kind][chosen][k];
    const look = k === chosen ? { r: 7, fill: "#222" } : { r: 5, fill: synchronyColor(value) };
    const tip = shape("title", {}, `${cohort.names[k]}: ${value ?? "unknown"}`);
    const dot = shape("circle", { cx: places[k][0], cy: places[k][1], stroke: "#777", "pointer-events": "all", ...look }, tip);
    dot.onclick = () => choose(k);
    return dot;
  });
  const named = [chosen, ...(kind === "wiring" ? partners : [])].filter((k) => places[k]);
  const labels = named.map((k) => {
    const x = Math.min(Math.max(places[k][0], 22), MAP.width - 22);
    return shape("text", { x, y: places[k][1] - 7, "text-anchor": "middle", class: "halo" }, cohort.names[k]);
  });
  const map = shape("svg", { viewBox: `0 0 ${MAP.width} ${MAP.height}`, role: "img", "aria-label": MAPS[kind] }, ...dots, ...ties, ...labels);
  return element("figure", element("figcaption", MAPS[kind]), map);
}

function fitScatter(cohort, chosen) {
  const { side, margin } = SCATTER;
  const x = (value) => margin + ((value + 1) / 2) * (side - margin - 8);
  const y = (value) => side - x(value);
  const marks = [shape("path", { d: `M${x(-1)} ${y(1)}V${y(-1)}H${x(1)}M${x(-1)} ${y(-1)}L${x(1)} ${y(1)}`, fill: "none", stroke: "#bbb" })];
  for (const tick of [-1, 0, 1]) {
    marks.push(shape("text", { x: x(tick), y: side - 24, "text-anchor": "middle" }, tick));
    marks.push(shape("text", { x: margin - 5, y: y(tick) + 3, "text-anchor": "end" }, tick));
  }
  marks.push(shape("text", { x: x(0), y: side - 8, "text-anchor": "middle" }, "Predicted"));
  marks.push(shape("text", { transform: `translate(12 ${y(0)}) rotate(-90)`, "text-anchor": "middle" }, "Observed"));
  for (const [kind, fill] of [["anatomy", "#aaa"], ["wiring", "#0072B2"]]) {
    cohort[kind][chosen].forEach((predicted, k) => {
      const observed = cohort.observed[chosen][k];
      if (predicted === null || observed === null) return;
      marks.push(shape("circle", { cx: x(predicted), cy: y(observed), r: 2.2, fill }, shape("title", {}, cohort.names[k])));
    });
  }
  const caption = element("figcaption", "Each other neuron: anatomy in grey, with wiring in blue");
  return element("figure", caption, shape("svg", { viewBox: `0 0 ${side} ${side}`, role: "img", "aria-label": "Observed against predicted" }, ...marks));
}

function neuronSentence(cohort, chosen) {
  const opening = (cohort.origin === "simulated" ? "SIMULATED. " : "") + cohort.names[chosen];
  const fits = `${opening}: r = ${cohort.r_anatomy[chosen] ?? "unknown"} with anatomy's prediction, and ${cohort.r_wiring[chosen] ?? "unknown"} with wiring added.`;
  const partners = cohort.partners[chosen].map((k, n) => `${cohort.names[k]} (${TIES[cohort.kinds[chosen][n]]})`);
  const carried = partners.length ? ` The prediction is carried by ${partners.join(", ")}.` : " No recorded partner carries a prediction.";
  return fits + carried + (cohort.defies[chosen] ? " It defies its wiring." : "");
}

function exploreNeurons(cohorts) {
  const cohort = () => cohorts[$("predicted-cohort").selectedIndex];
  function show() {
    const chosen = Number($("predicted-neuron").value);
    const choose = (k) => {
      $("predicted-neuron").value = k;
      show();
    };
    $("neuron-state").textContent = neuronSentence(cohort(), chosen);
    const hasPlaces = cohort().places.some(([along]) => along !== null);
    const maps = hasPlaces ? Object.keys(MAPS).map((kind) => headMap(cohort(), kind, chosen, choose)) : [];
    $("neuron-maps").replaceChildren(...maps, fitScatter(cohort(), chosen));
  }
  function list() {
    const { names, agreement, defies } = cohort();
    const sign = { defiant: 1, following: -1, name: 0 }[$("neuron-order").value];
    const order = range(names.length).sort((a, b) => sign * ((agreement[a] ?? 0) - (agreement[b] ?? 0)));
    $("predicted-neuron").replaceChildren(...order.map((k) => new Option(names[k] + (defies[k] ? " (defies)" : ""), k)));
    show();
  }
  $("predicted-cohort").append(...cohorts.map(({ name, origin }) => new Option(name + (origin === "simulated" ? " (simulated)" : ""))));
  $("predicted-cohort").oninput = list;
  $("neuron-order").oninput = list;
  $("predicted-neuron").oninput = show;
  $("neuron-explorer").hidden = false;
  list();
}
