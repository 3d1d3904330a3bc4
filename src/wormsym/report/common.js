// What all scripts of the page share. Names are always set as text, never as markup.
const $ = (id) => document.getElementById(id);
const range = (length) => [...Array(length).keys()];
// A spreadsheet would run any other cell that starts with a sign as a formula.
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function button(text, onclick) {
  return Object.assign(element("button", text), { onclick });
}

// The reader's choices last as long as the tab. A browser that refuses to store them only forgets them.
function recall(key, defaults) {
  try {
    return { ...defaults, ...JSON.parse(sessionStorage.getItem(location.pathname + key)) };
  } catch {
    return defaults;
  }
}

function remember(key, state) {
  try {
    sessionStorage.setItem(location.pathname + key, JSON.stringify(state));
  } catch {}
}

function cohortLabel({ name, origin }) {
  return origin === "simulated" ? `${name} (simulated)` : name;
}

function offerCohorts(id, cohorts) {
  $(id).append(...cohorts.map((cohort) => new Option(cohortLabel(cohort), cohort.name)));
}

function offerNames(id, { names, aliases }) {
  const labels = [...names, ...aliases.map(([label]) => label)].sort();
  $(`${id}-names`).replaceChildren(...labels.map((label) => new Option(label, label)));
}

// dd2, DD2 and DD02 are one spelling.
function spelling(text) {
  return text.trim().toUpperCase().replace(/(?<=[A-Z])0+(?=\d+\b)/g, "");
}

// Return the places of the neurons that a text means: a neuron or a class, at first exactly as written.
function lookUp({ names, aliases }, text) {
  const meanings = [...names.map((name, k) => [name, [k]]), ...aliases];
  const exact = meanings.filter(([label]) => label === text);
  const matches = exact.length ? exact : meanings.filter(([label]) => spelling(label) === spelling(text));
  return [...new Set(matches.flatMap(([, places]) => places))];
}

function noMatch(text, where) {
  return `No neuron or class of ${where} is called “${text.trim()}”.`;
}

function saveTsv(filename, rows) {
  const asText = (text) => (NUMBER.test(text) ? text : text.replace(/^(?= *[=+@-])/, "'"));
  const cell = (value) => asText(String(value ?? "NaN").replace(/\s/g, " "));
  const text = rows.map((row) => row.map(cell).join("\t") + "\n").join("");
  const href = URL.createObjectURL(new Blob([text]));
  Object.assign(element("a"), { href, download: `${filename}.tsv` }).click();
}

// Add columns that say what all rows are of, such as their cohort.
function labelled([header, ...rows], about) {
  return [[...header, ...Object.keys(about)], ...rows.map((row) => [...row, ...Object.values(about)])];
}

function savedTable(filename, caption, [header, ...rows], about) {
  const line = (tag, cells) => element("tr", ...cells.map((cell) => element(tag, String(cell))));
  const table = element("table", element("caption", `${caption} (${rows.length} ${rows.length === 1 ? "row" : "rows"})`), line("th", header), ...rows.map((row) => line("td", row)));
  const frame = Object.assign(element("div", table), { className: "scroll short", tabIndex: 0 });
  return element("div", frame, button("Save TSV", () => saveTsv(filename, labelled([header, ...rows], about))));
}
