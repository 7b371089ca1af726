// Web storage that does not throw: a browser may forbid it, or have no room left.

/** @typedef {"localStorage" | "sessionStorage"} Area */

/**
 * @param {Area} area
 * @param {string} key
 */
export function recall(area, key) {
  try {
    return window[area].getItem(`ratiod.${key}`) || "";
  } catch {
    return "";
  }
}

/**
 * An empty value removes the key.
 * @param {Area} area
 * @param {string} key
 * @param {string} value
 */
export function store(area, key, value) {
  try {
    if (value) window[area].setItem(`ratiod.${key}`, value);
    else window[area].removeItem(`ratiod.${key}`);
  } catch {
    // The value then lasts as long as the page.
  }
}
