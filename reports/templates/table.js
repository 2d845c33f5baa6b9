const table = document.getElementById("methods");
const [search, wanted, count] = ["search", "status", "count"].map(id => document.getElementById(id));
const rows = [...table.tBodies[0].rows];

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const text = row.textContent.toLowerCase();
    row.hidden = !(words.every(word => text.includes(word)) && ["", row.dataset.status].includes(wanted.value));
  }
  count.textContent = `${rows.filter(row => !row.hidden).length} of ${rows.length}`;
}

function sort(head) {
  const sense = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sense > 0 ? "ascending" : "descending");
  const order = (a, b) => "key" in a.dataset ? a.dataset.key - b.dataset.key : a.textContent.localeCompare(b.textContent);
  table.tBodies[0].append(...[...rows].sort((a, b) => sense * order(a.cells[head.cellIndex], b.cells[head.cellIndex])));
}

search.parentNode.hidden = false;
search.parentNode.addEventListener("input", filter);
for (const head of table.tHead.rows[0].cells) head.addEventListener("click", () => sort(head));
filter();
