"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
document.documentElement.classList.add("has-script");

function sortBy(heading) {
  const table = heading.closest("table");
  const descending = heading.getAttribute("aria-sort") === "ascending";
  all("[aria-sort]", table).forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  const value = (row) => parseFloat(row.cells[heading.cellIndex].dataset.sort);
  const sign = descending ? -1 : 1;
  const compare = (a, b) => {
    if (heading.cellIndex === 0) return sign * byName(a.dataset.name, b.dataset.name);
    // A cell without a value goes last in both directions.
    return isNaN(value(a)) - isNaN(value(b)) || sign * (value(a) - value(b)) || 0;
  };
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort(compare));
}

function filter(form) {
  const text = form.elements.text.value.trim().toLowerCase();
  const wanted = form.elements.verdict.value.split(" ").filter(Boolean);
  for (const row of all("[data-name]")) {
    const verdicts = row.dataset.verdicts.split(" ");
    const judged = !wanted.length || wanted.some((verdict) => verdicts.includes(verdict));
    row.hidden = !(judged && row.dataset.name.toLowerCase().includes(text));
  }
  const rows = all("#comparison [data-name], #probes [data-name]");
  const notice = document.getElementById("filtered");
  notice.hidden = !text && !wanted.length;
  notice.textContent =
    `The tables below show ${rows.filter((row) => !row.hidden).length} of ${rows.length} ` +
    "generators. Sentences, charts and the download still cover all of them.";
}

async function download() {
  const packed = atob(document.getElementById("data").textContent);
  const bytes = new Blob([Uint8Array.from(packed, (each) => each.charCodeAt(0))]);
  const csv = await new Response(bytes.stream().pipeThrough(new DecompressionStream("deflate"))).blob();
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([csv], { type: "text/csv;charset=utf-8" }));
  link.download = "mixcrush-results.csv";
  link.click();
}

// A link may lead into a folded or filtered part of the page.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  const fold = target?.closest("details");
  if (!fold) return;
  fold.hidden = false;
  fold.open = true;
  target.scrollIntoView();
}

for (const button of all(".sortable thead button")) {
  button.addEventListener("click", () => sortBy(button.closest("th")));
}
for (const form of all("#filter")) {
  for (const kind of ["input", "change"]) form.addEventListener(kind, () => filter(form));
  form.addEventListener("submit", (event) => event.preventDefault());
}
document.getElementById("download").addEventListener("click", download);
document.addEventListener("click", (event) => reveal(event.target.closest("a")?.hash ?? ""));
addEventListener("hashchange", () => reveal(location.hash));
addEventListener("beforeprint", () => all(".printed").forEach((fold) => (fold.open = true)));
reveal(location.hash);
