"""Draw docs/images/benchmarks.png from the page's tables, so that the two always agree."""

from page import PAGE, read_table

TABLES = ("algorithms", "growth")
BLUE = "#0072b2"


def draw() -> None:
    if not all(map(read_table, TABLES)):
        print(f"The chart stays as it is: it needs the tables of {' and '.join(TABLES)}.")
        return
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    names, excess = zip(*_excess(), strict=True)
    left.bar_label(left.barh(names, excess, color=BLUE), fmt=" %.0f%%")
    left.set(xlabel="length above the minimum, mean in %", title="On graphs of the paper's shapes")
    flows, seconds = zip(*_times(), strict=True)
    right.loglog(flows, seconds, "o-", color=BLUE)
    right.set(xlabel="flows", ylabel="seconds, whole command", title="Growth of optimal")
    for axes in (left, right):
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(PAGE.parents[1] / "images/benchmarks.png", dpi=100, metadata={"Software": None})


def _excess() -> list[tuple[str, float]]:
    """Each algorithm with its length above the minimum in percent, worst first."""
    rows = [row for row in read_table("algorithms") if row["above optimal"]]
    excess = [(row["algorithm"], float(row["above optimal"].rstrip("%"))) for row in rows]
    return sorted(excess, key=lambda item: -item[1])


def _times() -> list[tuple[int, float]]:
    rows = [row for row in read_table("growth") if row["length"]]
    return [(int(row["flows"].replace(",", "")), float(row["seconds"])) for row in rows]
