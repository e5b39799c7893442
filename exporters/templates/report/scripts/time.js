// The tests that fit a reader's time: the most valuable ones, as far as it lasts.

function timeBox(panel, tests) {
  const box = one(panel, ".time");
  if (!box) return;
  const [field, status] = [one(box, "input"), one(box, "span")];
  const until = (test) => Number(test.item.dataset.until);

  field.addEventListener("input", () => {
    const seconds = field.value === "" ? Infinity : field.valueAsNumber * 60;
    const fitting = tests.all.filter((test) => until(test) <= seconds).sort((a, b) => until(a) - until(b));
    for (const test of tests.all) test.item.classList.toggle("late", until(test) > seconds);
    const share = fitting.at(-1)?.item.dataset.share ?? 0;
    status.textContent =
      seconds === Infinity ? "" : `${fitting.length} of ${counted(tests.all.length, "test")} fit, and cover ${Number(share)}% of the paths`;
  });
}
