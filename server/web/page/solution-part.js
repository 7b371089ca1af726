// One part of a point, such as an indexed variable: a list beside a bar chart, or a grid.
import { axis, colour, createChart } from "./charts.js";
import { make } from "./dom.js";
import { changedFirst, inIndexOrder, isPlainZero, isSeries, largestFirst } from "./entries.js";
import { asGrid, asList } from "./entry-rows.js";
import { formatCount, formatNumber, plural } from "./format.js";
import { ValueTable } from "./value-table.js";

const MOST_SORTED_BARS = 150;
const MOST_BARS = 1000;
const MOST_NAMES_LEFT_ALONE = 20;
const SHORT_LABEL = 11;

/** @typedef {import("./entries.js").Entry} Entry */
/** @typedef {{kind: "plain" | "indexed" | "named", hasBars: boolean}} Traits */

/** @param {HTMLCanvasElement} canvas */
function createBars(canvas) {
  const label = (/** @type {{raw: number}} */ item) => formatNumber(item.raw);
  const ticks = { callback: (/** @type {number} */ v) => formatNumber(v, 6), maxTicksLimit: 6 };
  const names = { type: "category", grid: { display: false, drawBorder: false } };
  const bars = { type: "bar", data: [], maxBarThickness: 44, borderRadius: 3 };
  const title = { color: colour("muted"), padding: 0 };
  return createChart(canvas, [bars], {
    parsing: {},
    interaction: { mode: "index", intersect: false },
    scales: {
      x: axis({ maxRotation: 60 }, { ...names, offset: true, title }),
      y: axis(ticks, { beginAtZero: true }),
    },
    plugins: { tooltip: { displayColors: false, callbacks: { label } } },
  });
}

/** A check box that follows the page's advice until the user sets it. */
class Choice {
  /** @param {() => void} onChange */
  constructor(onChange) {
    this.isSet = false;
    const onchange = () => {
      this.isSet = true;
      onChange();
    };
    this.box = make("input", { type: "checkbox", onchange });
    this.text = make("span");
    this.element = make("label", { className: "check" }, this.box, this.text);
  }

  /**
   * @param {string | false} text false if there is nothing to choose
   * @param {boolean} advice
   */
  offer(text, advice) {
    this.element.hidden = !text;
    this.text.textContent = text || "";
    if (!this.isSet) this.box.checked = advice;
    return Boolean(text) && this.box.checked;
  }
}

export class Part {
  /**
   * @param {string} title
   * @param {Traits} traits
   */
  constructor(title, traits) {
    this.traits = traits;
    /** @type {Entry[]} */
    this.entries = [];
    this.table = new ValueTable(title);
    const choices = [0, 1, 2].map(() => new Choice(() => this.show(this.entries)));
    this.grid = choices[0];
    this.sorting = choices[1];
    this.zeros = choices[2];
    const heading = traits.kind !== "plain" && make("h3", {}, title);
    const properties = { className: "part-head", ariaLabel: `How to show ${title}` };
    this.head = make("div", properties, heading, ...choices.map(({ element }) => element));
    this.head.setAttribute("role", "group");
    this.canvas = make("canvas", { ariaLabel: `${title} as bars` });
    this.canvas.setAttribute("role", "img");
    this.plot = make("div", { className: "plot" }, this.canvas);
    const className = `part ${traits.kind}`;
    this.element = make("div", { className }, this.head, this.table.element, this.plot);
    /** @type {Chart | null} */
    this.chart = null;
  }

  /** @param {Entry[]} entries at least one */
  show(entries) {
    this.entries = entries;
    const { kind, hasBars } = this.traits;
    const grid = asGrid(entries);
    const isGrid = this.grid.offer(Boolean(grid) && "Grid", Boolean(grid && grid.isLegible));
    const isMany = entries.length > (kind === "indexed" ? 1 : MOST_NAMES_LEFT_ALONE);
    const isArranged = isMany && !isGrid && kind !== "named";
    const keepsOrder = kind === "indexed" && isSeries(entries);
    const isSorted = this.sorting.offer(isArranged && "Largest first", !keepsOrder);
    const zeros = isArranged ? entries.filter(isPlainZero).length : 0;
    const showsZeros = this.zeros.offer(zeros > 0 && `Show ${plural(zeros, "zero")}`, keepsOrder);
    const isFolded = (/** @type {Entry} */ entry) => zeros > 0 && !showsZeros && isPlainZero(entry);
    const indexed = kind === "indexed" && !isGrid ? inIndexOrder(entries) : entries;
    const ordered = isSorted ? largestFirst(indexed) : indexed;
    const listed = isSorted ? changedFirst(ordered) : ordered;
    const layout = grid && isGrid ? grid : asList(listed, isFolded);
    this.table.show(layout.rows, layout);

    const drawn = hasBars && !isGrid ? ordered.filter((entry) => !isFolded(entry)) : [];
    const isLong = (/** @type {Entry} */ { keys, best, range }) =>
      keys.join().length > SHORT_LABEL || best !== undefined || range;
    this.head.hidden = kind === "plain" && !isArranged;
    this.plot.hidden = !drawn.length;
    this.element.classList.toggle("grid", isGrid);
    this.element.classList.toggle("charted", drawn.length > 0);
    this.element.classList.toggle("long-rows", entries.some(isLong));
    if (drawn.length) this.draw(drawn, isSorted ? MOST_SORTED_BARS : MOST_BARS);
  }

  /**
   * @param {Entry[]} entries
   * @param {number} most
   */
  draw(entries, most) {
    const drawn = entries.slice(0, most);
    const [usual, changed] = [colour("best"), colour("bound")];
    this.chart = this.chart || createBars(this.canvas);
    this.chart.data.labels = drawn.map(({ keys }) => keys.join());
    Object.assign(this.chart.data.datasets[0], {
      data: drawn.map(({ value }) => value),
      backgroundColor: (/** @type {{dataIndex: number}} */ { dataIndex: k }) =>
        drawn[k] && drawn[k].best !== undefined ? changed() : usual(),
    });
    Object.assign(this.chart.options.scales.x.title, {
      display: drawn.length < entries.length,
      text: `The first ${formatCount(most)} of ${formatCount(entries.length)}`,
    });
    this.chart.update();
  }
}
