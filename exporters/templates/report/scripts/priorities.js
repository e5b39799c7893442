// Priorities set by clicking: kept in the browser, and handed over as a sheet.

const LEVELS = ["high", "medium", "low"];

function priorityEditor(page, data, diagram, onChange) {
  const key = keyOf(location.pathname, data.process);
  const store = storedList(key);
  const sheet = prioritySheet(data);
  const clicks = new Map(); // the new level of each flow that has one
  const levelOf = (flow) => clicks.get(flow) ?? flow.priority;

  function paint(flow, level) {
    if (level === flow.priority) clicks.delete(flow);
    else clicks.set(flow, level);
    flow.shape.classList.remove(...LEVELS);
    flow.shape.classList.add(level);
    flow.shape.classList.toggle("edited", clicks.has(flow));
  }

  function paintAsGenerated() {
    for (const flow of [...clicks.keys()]) paint(flow, flow.priority);
  }

  // A click outlives a new run only while its flow is as it was. Gives how many are lost.
  function restore() {
    paintAsGenerated();
    let lost = 0;
    for (const { id, title, was, level } of store.read()) {
      const flow = diagram.flows.get(id);
      if (flow?.priority === level) continue; // the suite has taken it over
      if (flow && flow.title === title && flow.priority === was && LEVELS.includes(level)) paint(flow, level);
      else lost += 1;
    }
    return lost;
  }

  // The other reports need the row, as they do not know the flow.
  function ownClicks() {
    return [...clicks].map(([flow, level]) => {
      return { id: flow.id, title: flow.title, was: flow.priority, level, source: data.source, row: sheet.rowOf(flow) };
    });
  }

  function save(lost = 0) {
    tell(store.write(ownClicks()), lost);
  }

  function listClicks() {
    const own = ownClicks();
    const beside = sheet.counting([...own, ...clicksBeside(key)]).filter((click) => !own.includes(click));
    const item = ({ title, level, was }, prefix = "") => create("li", { textContent: `${prefix}${title}: ${level}, was ${was}` });
    one(page, ".clicks").replaceChildren(...own.map((click) => item(click)));
    one(page, ".beside").hidden = !beside.length;
    one(page, ".beside ul").replaceChildren(...beside.map((click) => item(click, `${click.row.process}: `)));
  }

  function tell(isKept, lost = 0) {
    const sentences = [
      isKept ? "This browser remembers your clicks until you reset them, or a new run takes them over." : "This browser cannot remember your clicks, so download the sheet before you leave.",
      lost ? `It has forgotten ${counted(lost, "click")} on flows that have changed since.` : "",
    ];
    one(page, ".kept").textContent = sentences.join(" ");
    one(page, ".pending").hidden = !clicks.size;
    one(page, ".pending a").textContent = `${counted(clicks.size, "flow")} with a new priority.`;
    one(page, ".reset").disabled = !clicks.size;
    listClicks();
  }

  function set(flow, level) {
    paint(flow, level);
    save();
  }

  onClick(one(page, ".reset"), () => {
    paintAsGenerated();
    save();
    onChange();
  });
  onClick(one(page, ".download"), () => sheet.download([...ownClicks(), ...clicksBeside(key)]));
  onClick(one(page, '[data-tab="priorities"]'), listClicks);
  // This report, or another, may be open in another tab.
  addEventListener("storage", (event) => {
    if (event.key !== key) return listClicks();
    restore();
    tell(true);
    onChange();
  });
  save(restore());
  return { levelOf, set, cycle: (flow) => set(flow, LEVELS[(LEVELS.indexOf(levelOf(flow)) + 1) % LEVELS.length]) };
}
