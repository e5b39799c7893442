// The priority sheet to download. It takes the place of the run's sheets, so it holds all their
// marks, and the clicks in the reports of other processes too.

function prioritySheet({ source, sheet }) {
  const asObject = (cells) => Object.fromEntries(sheet.columns.map((column, index) => [column, cells[index]]));
  const [own, others] = [sheet.own.map(asObject), sheet.others.map(asObject)];
  const isSameFlow = (row, other) => row.kind === "flow" && row.id === other.id && row.process === other.process;

  // A click has its flow's `row` as its report showed it, the `source` of that, and the new `level`.
  // Gives the rows, and the clicks that count. Of two on one flow, the first does.
  function filled(clicks) {
    const rows = [...own, ...others];
    const counting = new Map(); // by the row
    for (const click of clicks.filter(({ row, level }) => row && LEVELS.includes(level))) {
      let row = rows.find((each) => isSameFlow(each, click.row));
      if (!row) rows.push((row = click.row));
      const isOfTwin = own.includes(row) && click.source !== source; // a copy of the model
      const isOutdated = row.priority !== click.row.priority; // a later run has another mark
      if (!isOfTwin && !isOutdated && !counting.has(row)) counting.set(row, click);
    }
    const clicked = (row, level) => (level ? { ...row, priority: level, "in force": level } : row);
    return { rows: rows.map((row) => clicked(row, counting.get(row)?.level)), clicks: [...counting.values()] };
  }

  return {
    rowOf: (flow) => own.find((row) => row.kind === "flow" && row.id === flow.id),
    counting: (clicks) => filled(clicks).clicks,
    download(clicks) {
      const cells = (row) => sheet.columns.map((column) => String(row[column] ?? ""));
      downloadSheet([sheet.columns, ...filled(clicks).rows.map(cells)]);
    },
  };
}

// As csv_table.py writes it: with a byte-order mark, and with no cell that would be a formula.
function downloadSheet(rows) {
  const cell = (text) => '"' + text.replace(/^('*[=+\-@])/, "'$1").replaceAll('"', '""') + '"';
  const text = "\ufeff" + rows.map((row) => row.map(cell).join(",") + "\r\n").join("");
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  create("a", { href, download: "priorities.csv" }).click();
}
