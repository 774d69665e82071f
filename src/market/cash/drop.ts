// Takes the value back across a stretch's end, where the state drops and an American may be exercised.
//
// A kink between two nodes would cost an error of the second order that jumps about from level to level. So the nodes
// beside one take the value's average under their cubic interpolation weight instead, which leaves the fourth order.

import { legendreRule } from "../../math/legendre-rule.js";
import type { Grid } from "./grids.js";
import type { Schedule, Stretch } from "./option.js";
import type { Profile } from "./profile.js";

const RULE = legendreRule(4);
/** Holding and exercising tie when they are within this share of the strike. */
const TIE = 1e-13;
const CROSSING_STEPS = 4;

/** Where a function that changes sign between two places is 0, by false position. */
function crossingOf(gapAt: (place: number) => number, from: number, to: number): number {
  let [low, high, lowGap, highGap] = [from, to, gapAt(from), gapAt(to)];
  let place = from;
  for (let step = 0; step < CROSSING_STEPS && lowGap * highGap < 0; step++) {
    place = low + ((high - low) * lowGap) / (lowGap - highGap);
    const gap = gapAt(place);
    if (gap * lowGap > 0) [low, lowGap] = [place, gap];
    else [high, highGap] = [place, gap];
  }
  return place;
}

/** Replaces the values of the nodes within two of any cut. A place is a node's index, or lies between two. */
function averageAround(cuts: number[], valueAt: (place: number) => number, values: Float64Array): void {
  const isAveraged = new Uint8Array(values.length);
  for (const cut of cuts) isAveraged.fill(1, Math.max(Math.floor(cut) - 1, 0), Math.floor(cut) + 3);
  for (let node = 0; node < values.length; node++) if (isAveraged[node]) values[node] = 0;
  let next = 0;
  for (let cell = -2; cell <= values.length; cell++) {
    const [first, last] = [Math.max(cell - 1, 0), Math.min(cell + 2, values.length - 1)];
    // Averaged nodes come in runs of at least four, or reach the grid's end.
    if (!isAveraged[first] && !isAveraged[last]) continue;
    const shares = [0, 0, 0, 0];
    for (let from = cell, to = cell; from < cell + 1; from = to) {
      while (next < cuts.length && cuts[next] <= from) next++;
      to = next < cuts.length ? Math.min(cuts[next], cell + 1) : cell + 1;
      for (let i = 0; i < RULE.nodes.length; i++) {
        const u = from - cell + ((to - from) * (1 + RULE.nodes[i])) / 2;
        const mass = (valueAt(cell + u) * RULE.weights[i] * (to - from)) / 12;
        shares[0] -= mass * u * (u - 1) * (u - 2);
        shares[1] += 3 * mass * (u + 1) * (u - 1) * (u - 2);
        shares[2] -= 3 * mass * (u + 1) * u * (u - 2);
        shares[3] += mass * (u + 1) * u * (u - 1);
      }
    }
    for (let node = first; node <= last; node++) if (isAveraged[node]) values[node] += shares[node - cell + 1];
  }
}

/** Writes the values just before the stretch's end at the grid's `states`, from those just after. */
export function writeBeforeDrop(
  { sign, isAmerican, maturity }: Schedule,
  { end, drop, asset, cash }: Stretch,
  { lowest, spacing, size }: Grid,
  after: Profile,
  states: Float64Array,
  values: Float64Array,
): void {
  const stateAt = (place: number): number => Math.exp(lowest + place * spacing);
  const heldAt = (state: number): number => after.valueAt(Math.max(state - drop, 0));
  // A call is exercised just before the drop, and a put just after.
  const exercisedAt = (state: number): number =>
    !isAmerican ? -Infinity : sign > 0 ? asset * state - cash : cash - asset * Math.max(state - drop, 0);
  const gapAt = (place: number): number => exercisedAt(stateAt(place)) - heldAt(stateAt(place));

  const rough = [0, ...after.cuts(drop, spacing)].map((state) => state + drop);
  if (end === maturity && isAmerican && sign > 0) rough.push(cash / asset);
  const cuts = rough.map((state) => (Math.log(state) - lowest) / spacing).filter((cut) => cut > 0 && cut < size - 1);
  let lastGap = 0;
  for (let node = 0; node < size; node++) {
    const held = heldAt(states[node]);
    const exercised = exercisedAt(states[node]);
    values[node] = Math.max(held, exercised);
    const gap = exercised - held;
    if (end === maturity || Math.abs(gap) <= TIE * cash) continue;
    if (gap * lastGap < 0) cuts.push(crossingOf(gapAt, node - 1, node));
    lastGap = gap;
  }
  const valueAt = (place: number): number => {
    const state = stateAt(place);
    return Math.max(heldAt(state), exercisedAt(state));
  };
  cuts.sort((a, b) => a - b);
  if (cuts.length > 0) averageAround(cuts, valueAt, values);
}
