"use strict";
const collator = new Intl.Collator("en", { numeric: true });

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const isText = heading.classList.contains("text");
  const compare = isText ? collator.compare : (a, b) => Number(a) - Number(b);
  const rows = Array.from(body.rows, (row) => [row.cells[heading.cellIndex].textContent, row]);
  // Empty cells come last in either direction.
  rows.sort(([a], [b]) => (a && b ? sign * compare(a, b) : !a - !b));
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  body.replaceChildren(); // much quicker than taking the rows out one by one
  body.append(...rows.map(([, row]) => row));
}

for (const heading of document.querySelectorAll("thead th")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);
  heading.addEventListener("click", () => sortBy(heading));
}

// Not every browser unfolds the alignment that a link leads to.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  const fold = link && document.getElementById(link.hash.slice(1)).closest("details");
  if (fold) fold.open = true;
});
