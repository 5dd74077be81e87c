"use strict";

const ROW = 20; // pixels, as --row in the style sheet
const CHUNK = 200; // lines drawn at a time
const EAGER = 3000; // a file of fewer lines is drawn whole, so that the browser's search works
const LISTED = 200; // findings listed at a time
const POSSIBLE = 2; // the first level with evidence

const byId = (id) => document.getElementById(id);
const index = JSON.parse(byId("index").textContent);
const view = byId("view"), detail = byId("detail"), tip = byId("tip");
const shown = { levels: new Set(index.levels), checks: new Set(index.checks) };
const expanded = new Set(); // packages whose files are listed
const opsAt = new WeakMap(); // a piece of source to the operations that cover it
let open = null; // the file on display

// el builds an element. Strings become text nodes: nothing is ever parsed as HTML.
function el(tag, props, ...children) {
  const node = Object.assign(document.createElement(tag), props);
  for (const child of children.flat()) node.append(child);
  return node;
}

const passes = (note) => shown.checks.has(note.check) && shown.levels.has(index.levels[note.level]);
const badge = (level) => el("span", { className: `badge ${index.levels[level]}` }, index.levels[level]);
const total = (counts) => counts.reduce((a, b) => a + b, 0);
const number = (text) => el("td", { className: "number" }, text.toLocaleString("en"));

// link leads to a note. With step, it keeps the trace that is being followed on display.
function link(note, step) {
  const href = `#${note.f}:${note.l}${step ? ":step" : ""}`;
  return el("a", { href }, `${index.files[note.f].name}:${note.l}`);
}

// The overview

function countsOf(files) {
  const sum = index.levels.map(() => 0);
  for (const file of files) {
    for (const check of shown.checks) file.counts[check]?.forEach((n, level) => (sum[level] += n));
  }
  return sum;
}

function countsRow(className, title, files) {
  const counts = countsOf(files), all = total(counts);
  const bar = counts.map((n, level) => el("span", { className: index.levels[level], style: `flex: ${n}` }));
  // Rounding down keeps 100% for what is wholly proved.
  const share = all ? `${(Math.floor((1000 * counts[0]) / all) / 10).toFixed(1)}%` : "-";
  return el("tr", { className }, el("td", {}, title), number(share), el("td", {}, el("div", { className: "bar" }, bar)),
    number(all), counts.filter((_, level) => shown.levels.has(index.levels[level])).map(number));
}

function packageTable() {
  const byName = (a, b) => a.package.localeCompare(b.package) || !!a.repeats - !!b.repeats || a.name.localeCompare(b.name);
  const packages = Map.groupBy(index.files.map((file, id) => ({ ...file, id })).sort(byName), (file) => file.package);
  const heads = index.levels.flatMap((name, level) => (shown.levels.has(name) ? el("th", { className: "number" }, badge(level)) : []));
  const table = el("table", { id: "packages" }, el("tr", {}, el("th", {}, "package"), el("th", { className: "number" }, "share proved"),
    el("th"), el("th", { className: "number" }, "operations"), heads));
  for (const [name, files] of packages) {
    const isOpen = expanded.has(name) !== (packages.size <= 5);
    const onclick = () => {
      if (!expanded.delete(name)) expanded.add(name);
      table.replaceWith(packageTable());
    };
    table.append(countsRow("package", el("button", { onclick, ariaExpanded: isOpen }, name), files));
    for (const file of isOpen ? files : []) {
      const title = file.repeats ? el("span", { className: "faint" }, file.name) : el("a", { href: `#${file.id}` }, file.name);
      table.append(countsRow("file", title, [file]));
    }
  }
  return table;
}

function findingTable() {
  const findings = index.findings.filter(passes), table = el("table", { id: "findings" });
  const more = el("button", {
    onclick() {
      for (const f of findings.splice(0, LISTED)) {
        const pkg = index.files[f.f].package, folder = el("span", { className: "faint" }, `${pkg.split("/").at(-1)}/`);
        table.append(el("tr", {}, el("td", {}, badge(f.level)), el("td", { title: pkg }, folder, link(f)),
          el("td", {}, f.text), el("td", { className: "faint" }, f.check)));
      }
      more.textContent = `Show more (${findings.length} left)`;
      more.hidden = findings.length === 0;
    },
  });
  const heading = el("h2", {}, findings.length ? "Findings" : "No findings");
  more.onclick();
  return [heading, table, more];
}

function drawOverview() {
  byId("place").textContent = "";
  const parts = [[el("h2", {}, "Packages"), packageTable()], findingTable()];
  if (index.findings.length <= 20) parts.reverse(); // a short list goes where it is seen first
  view.replaceChildren(el("div", { className: "overview" }, parts.flat()));
}

// The source

function drawLine(n) {
  const text = open.lines[n - 1].replace(/^\ufeff/, ""), ops = (open.byLine.get(n) ?? []).filter(passes);
  const end = (op) => op.e ?? text.length;
  const worst = ops.length ? index.levels[Math.max(...ops.map((op) => op.level))] : "";
  const line = el("div", { className: n === open.target ? "line target" : "line", id: `L${n}` },
    el("a", { href: `#${open.id}:${n}`, tabIndex: ops.length ? 0 : -1 }, String(n)), el("span", { className: `gutter ${worst}` }));
  const cuts = [...new Set([0, text.length, ...ops.flatMap((op) => [op.c, end(op)])])].sort((a, b) => a - b);
  // Operations nest. A piece shows the one with evidence if there is one, and otherwise the innermost.
  const weight = (op) => (op.level >= POSSIBLE ? op.level : 0);
  const rank = (a, b) => weight(b) - weight(a) || end(a) - a.c - (end(b) - b.c) || b.level - a.level;
  for (let i = 1; i < cuts.length; i++) {
    const piece = text.slice(cuts[i - 1], cuts[i]);
    const covering = ops.filter((op) => op.c < cuts[i] && cuts[i - 1] < end(op)).sort(rank);
    const node = covering.length ? el("span", { className: `op ${index.levels[covering[0].level]}` }, piece) : piece;
    if (covering.length) opsAt.set(node, covering);
    line.append(node);
  }
  return line;
}

function drawSource() {
  open.observer?.disconnect();
  open.observer = new IntersectionObserver((entries) => entries.forEach((e) => e.isIntersecting && e.target.fill()),
    { root: view, rootMargin: `${CHUNK * ROW}px` });
  open.chunks = [];
  for (let first = 1; first <= open.lines.length; first += CHUNK) {
    const count = Math.min(CHUNK, open.lines.length - first + 1);
    const chunk = el("div", { style: `height: ${count * ROW}px` });
    chunk.fill = () => chunk.firstChild || chunk.append(...Array.from({ length: count }, (_, i) => drawLine(first + i)));
    if (open.lines.length < EAGER) chunk.fill();
    else open.observer.observe(chunk);
    open.chunks.push(chunk);
  }
  const file = index.files[open.id];
  byId("place").textContent = `${file.package} / ${file.name}`;
  view.replaceChildren(el("div", { className: "source" }, open.chunks.length ? open.chunks : " The source of this file could not be read."));
}

function card(op) {
  const steps = (op.trace ? [...op.trace, op] : []).map((step) => el("li", {}, link(step, true), " ", step.text));
  const known = (op.known ?? []).flatMap((context) => [
    el("p", { className: "faint" }, `${context.Name}: ${context.Proved ? "proved" : "not proved"}`),
    el("ul", {}, (context.Facts ?? []).map((fact) => el("li", {}, el("code", {}, fact)))),
  ]);
  const witness = (op.witness ?? []).map((line) => el("p", { className: "witness" }, el("code", {}, line)));
  if (op.test) witness.push(el("details", {}, el("summary", {}, "A test that fails here"), el("pre", {}, el("code", {}, op.test))));
  return el("div", { className: "card" }, el("p", {}, badge(op.level), " ", el("span", { className: "faint" }, op.check)),
    el("p", {}, op.text), op.why ? el("p", { className: "faint" }, op.why) : [], steps.length ? el("ol", {}, steps) : [], witness, known);
}

function showDetail(ops) {
  detail.replaceChildren(...ops.map(card));
  detail.hidden = ops.length === 0;
}

// Navigation: the address is #FILE:LINE, so that the browser's history and bookmarks work.

function navigate() {
  const [id, line, step] = location.hash.slice(1).split(":");
  tip.hidden = true;
  if (!index.files[id]) {
    open = null;
    showDetail([]);
    return drawOverview();
  }
  if (open?.id !== id) {
    const content = JSON.parse(byId(`file${id}`).textContent);
    open = { id, lines: content.lines, byLine: Map.groupBy(content.ops, (op) => op.l) };
    drawSource();
    view.scrollTo(0, 0);
  }
  view.querySelector(".target")?.classList.remove("target");
  open.target = Number(line);
  open.chunks[Math.floor((open.target - 1) / CHUNK)]?.fill();
  const target = byId(`L${open.target}`);
  target?.classList.add("target");
  const top = (open.target - 1) * ROW;
  if (target && (top < view.scrollTop || top > view.scrollTop + view.clientHeight - 2 * ROW)) view.scrollTop = top - view.clientHeight / 3;
  if (!step) showDetail((open.byLine.get(open.target) ?? []).filter(passes).sort((a, b) => b.level - a.level));
}

function addFilter(kind, name, title) {
  const onchange = (event) => {
    if (event.target.checked) shown[kind].add(name);
    else shown[kind].delete(name);
    const top = view.scrollTop;
    if (open) drawSource();
    else drawOverview();
    view.scrollTop = top;
  };
  byId(kind).append(el("label", {}, el("input", { type: "checkbox", name, checked: true, onchange }), title));
}

view.addEventListener("mousemove", (event) => {
  const ops = opsAt.get(event.target);
  tip.hidden = !ops;
  if (!ops) return;
  tip.replaceChildren(...ops.map(card));
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - 530))}px`;
  const below = event.clientY + 18;
  tip.style.top = `${below + tip.offsetHeight < innerHeight ? below : Math.max(0, event.clientY - tip.offsetHeight - 12)}px`;
});
view.addEventListener("mouseleave", () => (tip.hidden = true));
view.addEventListener("click", (event) => {
  if (!opsAt.has(event.target)) return;
  tip.hidden = true;
  showDetail(opsAt.get(event.target));
});
addEventListener("keydown", (event) => event.key === "Escape" && showDetail([]));
addEventListener("hashchange", navigate);

index.levels.forEach((name, level) => addFilter("levels", name, badge(level)));
index.checks.forEach((name) => addFilter("checks", name, name));
navigate();
