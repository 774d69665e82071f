/** Leaves 2⁻⁶⁰ of the interval. */
const HALVINGS = 60;

/** The last point from `low` to `high` at which a condition still holds, or `low` if it never does. */
export function bisect(holds: (x: number) => boolean, low: number, high: number): number {
  let [start, end] = [low, high];
  for (let turn = 0; turn < HALVINGS; turn++) {
    const middle = (start + end) / 2;
    if (holds(middle)) start = middle;
    else end = middle;
  }
  return start;
}
