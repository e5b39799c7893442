// The index page's table: sort it, and filter it. The address holds the view, for links and Back.

function processTable(section) {
  const body = one(section, "tbody");
  const [search, only] = [one(section, "input"), one(section, "select")];
  const headings = all(section, "thead th");
  const rows = [...body.rows].map((row) => ({
    row,
    words: plain(row.cells[0].textContent),
    has: row.dataset.has.split(" "),
  }));
  const collator = new Intl.Collator("en", { numeric: true });
  let [column, order] = ["", ""]; // of the sort; none gives the order of the run

  function plain(text) {
    return text.toLowerCase().replaceAll("_", " ");
  }

  function sorted() {
    const at = headings.findIndex(({ dataset }) => dataset.column === column);
    if (at < 0) return rows;
    const sign = order === "descending" ? -1 : 1;
    const key = ({ row }) => row.cells[at].dataset.key;
    const compare = column === "process" ? collator.compare : (a, b) => a - b;
    return rows.toSorted((a, b) => sign * compare(key(a), key(b)));
  }

  function show() {
    const wanted = plain(search.value).split(/\s+/);
    for (const { row, words, has } of rows) {
      row.hidden = !wanted.every((word) => words.includes(word)) || Boolean(only.value && !has.includes(only.value));
    }
    body.append(...sorted().map(({ row }) => row));
    for (const heading of headings) heading.ariaSort = heading.dataset.column === column ? order : null;
    const shown = rows.filter(({ row }) => !row.hidden).length;
    one(section, "[role=status]").textContent = shown < rows.length ? `Showing ${shown} of ${rows.length}` : "";
  }

  function change() {
    const view = Object.entries({ find: search.value, only: only.value, sort: column, order });
    const hash = `#${new URLSearchParams(view.filter(([, value]) => value))}`;
    history.replaceState(null, "", hash);
    show();
  }

  function follow() {
    const view = new URLSearchParams(location.hash.slice(1));
    [search.value, only.value, column, order] = ["find", "only", "sort", "order"].map((name) => view.get(name) ?? "");
    if (only.selectedIndex < 0) only.value = ""; // a link to an earlier run's page
    show();
    if (location.hash.includes("=")) section.scrollIntoView();
  }

  // The first click puts first what a reader looks for, and the second turns the order round.
  function sortBy({ dataset }) {
    const opposite = order === "ascending" ? "descending" : "ascending";
    order = dataset.column === column ? opposite : dataset.order;
    column = dataset.column;
    change();
  }

  for (const button of all(section, "thead button")) onClick(button, () => sortBy(button.parentElement));
  for (const field of [search, only]) field.addEventListener("input", change);
  addEventListener("hashchange", follow);
  follow();
}

processTable(one(document, "#processes"));
