// The points at which a fitted curve is drawn.

const STEPS = 1000;
/** Inputs that span this factor, with half of them in its lowest tenth, get a log scale. */
const LOGARITHMIC_SPAN = 200;

/** @param {number[]} values */
export function extent(values) {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/**
 * The curve is broken where it is undefined or runs far off, as at a pole between two rows.
 * @param {(x: number) => number} formula
 * @param {{x: number, observed: number, fitted: number}[]} rows
 * @returns {{curve: Point[], isLogarithmic: boolean}}
 */
export function trace(formula, rows) {
  const xs = rows.map(({ x }) => x);
  const [left, right] = extent(xs);
  const [bottom, top] = extent(rows.flatMap(({ observed, fitted }) => [observed, fitted]));
  const isCrowded = 2 * xs.filter((x) => x < right / 10).length >= xs.length;
  const isLogarithmic = left > 0 && right >= LOGARITHMIC_SPAN * left && isCrowded;
  const steps = Array.from({ length: STEPS }, (_, k) => k / STEPS).map((share) =>
    isLogarithmic ? left * (right / left) ** share : left + share * (right - left),
  );
  const curve = [...steps, ...(xs.length <= STEPS ? xs : [right])]
    .sort((a, b) => a - b)
    .map((x) => ({ x, y: formula(x) }))
    .map(({ x, y }) => ({ x, y: Math.max(y - top, bottom - y) <= top - bottom ? y : NaN }));
  return { curve, isLogarithmic };
}
