// The folds, the figures' viewer and the ledger, and the start of the explorers.
const FILTERS = ["verdict", "basis", "words"];

function keepFolds() {
  const folds = [...document.querySelectorAll("details")];
  const title = (fold) => `${folds.indexOf(fold)} ${fold.firstElementChild.textContent}`;
  const isOpen = recall("folds", {});
  for (const fold of folds) {
    fold.open = isOpen[title(fold)] ?? fold.open;
    // A click comes before the fold moves, and is never the printer's doing.
    fold.firstElementChild.addEventListener("click", () => remember("folds", Object.assign(isOpen, { [title(fold)]: !fold.open })));
  }
}

// Print has each cohort's verdict, and of the other folds those that the reader opened.
function printVerdicts() {
  const opened = new Set();
  addEventListener("beforeprint", () => {
    for (const fold of document.querySelectorAll(".answers details:not([open])")) opened.add(fold);
    for (const fold of opened) fold.open = true;
  });
  addEventListener("afterprint", () => {
    for (const fold of opened) fold.open = false;
    opened.clear();
  });
}

function enlargeFigures() {
  const viewer = $("viewer");
  $("fit").onclick = () => {
    const isFitted = viewer.classList.toggle("fitted");
    $("fit").setAttribute("aria-pressed", isFitted);
  };
  for (const link of document.querySelectorAll(".enlarge")) {
    link.onclick = (event) => {
      event.preventDefault();
      viewer.querySelector("img")?.remove();
      const image = viewer.appendChild(link.querySelector("img").cloneNode());
      image.onclick = () => viewer.close();
      viewer.showModal();
      viewer.scrollTo(0, 0);
      history.pushState("viewer", "");
    };
  }
  // The open figure is a step in the history, so that Back closes it.
  addEventListener("popstate", () => viewer.close());
  viewer.onclose = () => history.state === "viewer" && history.back();
}

function filterLedger() {
  const rows = [...document.querySelectorAll("#ledger tbody tr")];
  const wanted = spelling($("words").value);
  for (const row of rows) {
    const fits = (key) => ["", row.dataset[key]].includes($(key).value);
    row.hidden = !(fits("verdict") && fits("basis") && spelling(row.textContent).includes(wanted));
  }
  const count = rows.filter((row) => !row.hidden).length;
  const filters = FILTERS.map((id) => $(id).value.trim()).filter(Boolean).map((value) => `“${value}”`).join(" and ");
  const outcome = count ? `${count} of the ${rows.length} claims match ${filters}.` : `No claim matches ${filters}.`;
  $("ledger-state").textContent = filters ? outcome : "";
  remember("ledger", Object.fromEntries(FILTERS.map((id) => [id, $(id).value])));
}

function startLedger() {
  const filters = recall("ledger", {});
  for (const id of FILTERS) $(id).value = filters[id] ?? "";
  Object.assign($("filters"), { hidden: false, oninput: filterLedger });
  filterLedger();
}

async function unpack(id) {
  const text = atob($(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

async function start() {
  keepFolds();
  printVerdicts();
  enlargeFigures();
  if ($("filters")) startLedger();
  if ($("packed-data").textContent) {
    const data = JSON.parse(await unpack("packed-data"));
    if ($("neuron-explorer")) exploreNeurons(data.neurons);
    if ($("packed-plotly").textContent) document.body.append(element("script", await unpack("packed-plotly")));
    if ($("repair-explorer")) exploreRepair(data.repairs);
    if ($("flow-explorer")) exploreFlow(data.flow);
  }
  document.body.dataset.ready = Math.round(performance.now());
}
