// The search: elements by name or id, and tests by those and by all that they say.

const MAX_HITS = 4; // elements that are offered before the reader asks for all

// Case, accents, quotation marks, apostrophes and the width of a space do not count.
function searchable(text) {
  const unquoted = text.replace(/[\p{Quotation_Mark}`´ʼ]/gu, "");
  return unquoted.normalize("NFKD").replace(/\p{Mn}/gu, "").replace(/\s+/g, " ").toLowerCase().trim();
}

// An id may follow a "#", as it does in a link.
const idIn = (text) => text.split("#").at(-1);

// `meant` has the elements with just that id, or the nodes with just that name. They lead `found`,
// and other nodes come before flows.
function findElements(elements, text) {
  const hasId = (element) => searchable(element.id) === idIn(text);
  const named = elements.filter((element) => hasId(element) || searchable(element.name).includes(text));
  const meant = named.filter((element) => hasId(element) || (!element.isFlow && searchable(element.name) === text));
  const nodes = named.filter((element) => !element.isFlow);
  return { meant, found: [...new Set([...meant, ...nodes, ...named])] };
}

function searchIn(panel, tests, diagram, { onType, onChoose }) {
  const [field, count, hits] = one(panel, ".search").children;
  const moveFound = classMover("found");
  const texts = new Map();
  const wanted = () => searchable(field.value);
  const passing = (elements) => tests.all.filter((test) => elements.some((element) => test.elements().has(element)));
  let isWidened = false; // the reader has asked for all that was found

  // Tests share their steps, so each is read once.
  function textOf(part) {
    if (!texts.has(part)) texts.set(part, searchable(part.textContent));
    return texts.get(part);
  }

  function says(test, text) {
    if (idIn(text).split(".")[0] === test.id) return true; // with any revision
    const parts = [...all(test.row, ".title, .meta"), ...all(test.item, ".prepare, .failure"), ...test.steps];
    return parts.some((part) => textOf(part).includes(text.replace(/^#(?=t)/, "")));
  }

  function run() {
    const text = wanted();
    if (text) return showResults(text);
    tests.filter(() => true);
    diagram.light([]);
    count.replaceChildren();
    hits.replaceChildren();
  }

  // Who types a task's whole name wants its tests, and not each one that has the word somewhere.
  function showResults(text) {
    const { meant, found } = findElements(diagram.elements, text);
    const matching = new Set([...passing(found), ...tests.all.filter((test) => says(test, text))]);
    const isNarrow = meant.length > 0 && !isWidened;
    const shown = isNarrow ? new Set(passing(meant)) : matching;
    const offered = isWidened ? found : (isNarrow ? meant : found).slice(0, MAX_HITS);
    tests.filter((test) => shown.has(test));
    diagram.light(isNarrow ? meant : found);
    if (isNarrow) diagram.reveal(meant);

    const share = `${shown.size} of ${counted(tests.all.length, "test")}`;
    if (isNarrow) count.textContent = `${share} through “${meant[0].title}”`;
    else if (shown.size || found.length) count.textContent = `${share}, ${counted(found.length, "element")}`;
    else count.textContent = `No test or element has “${field.value.trim()}”. Try fewer words, or press Esc to see all tests.`;
    hits.replaceChildren(...offered.map((element) => elementButton(element, onChoose)));
    offerMore({ test: matching.size - shown.size, element: found.length - offered.length });
  }

  // `hidden` has a number for each noun.
  function offerMore(hidden) {
    const rest = Object.entries(hidden).filter(([, number]) => number);
    if (!rest.length) return;
    const caption = rest.map(([noun, number]) => counted(number, `more ${noun}`)).join(" and ");
    const button = hits.appendChild(create("button", { className: "more", textContent: `Show ${caption}` }));
    onClick(button, () => {
      isWidened = true;
      onType();
      field.focus(); // the button is gone
    });
  }

  function markLines(test) {
    const text = wanted();
    moveFound(text ? all(test.item, ".steps p").filter((line) => textOf(line).includes(text)) : []);
  }

  field.addEventListener("input", () => {
    isWidened = false;
    onType();
  });
  return { field, run, markLines, clear: () => (field.value = "") };
}
