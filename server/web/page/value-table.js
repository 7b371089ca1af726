// A table of labelled values, with a filter once it is long.
import { fill, make } from "./dom.js";
import { formatCount } from "./format.js";

const ROWS_AT_A_TIME = 200;
const CELLS_AT_A_TIME = 2000;
const FEWEST_ROWS_TO_SEARCH = 12;

/**
 * @typedef {object} Row
 * @property {string} label
 * @property {() => (string | HTMLTableCellElement)[]} cells made only if the row is shown
 * @property {boolean} [isFolded] so that only the filter brings it out
 */

/** @param {Row} row */
function tableRow({ label, cells }) {
  const elements = cells().map((cell) => (typeof cell === "string" ? make("td", {}, cell) : cell));
  for (const element of elements) element.classList.add("number");
  return make("tr", {}, make("th", { scope: "row" }, label), ...elements);
}

export class ValueTable {
  /** @param {string} title */
  constructor(title) {
    /** @type {Row[]} */
    this.rows = [];
    this.omitted = 0;
    this.pageLength = ROWS_AT_A_TIME;
    this.pages = 1;
    this.head = make("thead");
    this.body = make("tbody");
    this.note = make("span");
    const onclick = () => this.lengthen();
    this.more = make("button", { type: "button", className: "place", onclick }, "Show more");
    this.foot = make("p", { className: "hint" }, this.note, " ", this.more);
    const properties = { type: "search", placeholder: "Filter", ariaLabel: `Filter ${title}` };
    this.search = make("input", { ...properties, oninput: () => this.render() });
    const table = make("table", { ariaLabel: title }, this.head, this.body);
    this.scroller = make("div", { className: "rows" }, table);
    this.element = make("div", { className: "values" }, this.search, this.scroller, this.foot);
  }

  /**
   * @param {Row[]} rows
   * @param {{omitted?: number, columns?: string[]}} extras rows that the daemon left out; headings
   */
  show(rows, { omitted = 0, columns = [] } = {}) {
    this.rows = rows;
    this.omitted = omitted;
    this.pageLength = Math.min(ROWS_AT_A_TIME, Math.ceil(CELLS_AT_A_TIME / columns.length));
    this.search.hidden = rows.length < FEWEST_ROWS_TO_SEARCH;
    if (this.search.hidden) this.search.value = "";
    const headings = columns.map((text) => make("th", { scope: "col", className: "number" }, text));
    fill(this.head, [columns.length > 0 && make("tr", {}, make("td"), ...headings)]);
    this.render();
    return this;
  }

  lengthen() {
    this.pages++;
    this.render();
    if (!this.more.hidden) return;
    this.scroller.tabIndex = 0; // the button has gone, with the focus
    this.scroller.focus();
  }

  render() {
    const wanted = this.search.value.trim().toLowerCase();
    const found = this.rows.filter(({ label, isFolded }) =>
      wanted ? label.toLowerCase().includes(wanted) : !isFolded,
    );
    const shown = found.slice(0, this.pages * this.pageLength);
    const more = found.length - shown.length + this.omitted;
    fill(this.body, shown.map(tableRow));
    const none = this.rows.length && !wanted ? "All zero" : "None";
    this.note.textContent = more ? `and ${formatCount(more)} more` : none;
    this.more.hidden = shown.length === found.length;
    this.foot.hidden = !more && found.length > 0;
  }
}
