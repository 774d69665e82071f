// Black–Scholes with drops, on a trinomial lattice. A step's weights are positive, so a tiny price keeps its digits.

import { writeBeforeDrop } from "./drop.js";
import type { Grid } from "./grids.js";
import { lastOf, type Schedule, type Stretch } from "./option.js";
import { GridProfile, type Profile, payoffProfile } from "./profile.js";

export interface LatticePrice {
  /** In spots. */
  value: number;
  /** Whether any node is exercised between drops. The error is then of about the third order, else of the fourth. */
  isExercised: boolean;
  /** What comparing levels cannot show: beside the exercise region's edge, all may put the spot on its wrong side. */
  edgeError: number;
  /** From today to maturity. */
  steps: number;
}

/** In spacings. */
const EDGE_REACH = 2;
/** Of what exercise earns while the state crosses a spacing. */
const EDGE_SHARE = 0.02;

// Prices are synchronous, and share these, since allocating them would cost as much as a coarse lattice.
let buffers = [new Float64Array(0)];

/**
 * Stands for max(excess, 0), between −1/2 and 3, in units of what waiting a step costs. Past the exercise region's edge
 * the time value is 3 t², at t spacings, and a step makes that (5 t² + 2 t − 1) / 2 for t below 1. Undoing this keeps
 * an edge between two nodes in its place.
 */
function timeValueNearEdge(excess: number): number {
  return 3 * ((Math.sqrt(6 + 10 * excess) - 1) / 5) ** 2;
}

/** One step back. Beyond its ends, where states are `ratio` apart, the value goes on as a line. */
function diffuse(row: Float64Array, chance: number, ratio: number): void {
  const top = row.length - 1;
  const lastRise = (row[top] - row[top - 1]) * ratio;
  let here = row[0];
  let fall = (row[1] - here) / ratio;
  for (let node = 0; node < top; node++) {
    const next = row[node + 1];
    const rise = next - here;
    row[node] = here + chance * (rise - fall);
    here = next;
    fall = rise;
  }
  row[top] = here + chance * (lastRise - fall);
}

/** Takes the values at the `states` back to the stretch's start, and says whether any was exercised. */
function rollBack(
  { sign, isAmerican }: Schedule,
  stretch: Stretch,
  grid: Grid,
  states: Float64Array,
  row: Float64Array,
): boolean {
  const { spacing, steps, variance, slide } = grid;
  const { length, rate, dividendYield } = stretch;
  const [chance, ratio] = [variance / (2 * steps * spacing * spacing), Math.exp(spacing)];
  const [income, interest] = [(dividendYield * length) / steps, (rate * length) / steps];
  const mayPay = isAmerican && (sign * dividendYield > 0 || sign * rate < 0);
  const [size, way] = [row.length, sign > 0 ? -1 : 1];
  let isExercised = false;
  for (let step = 1; step <= steps; step++) {
    diffuse(row, chance, ratio);
    if (!mayPay) continue;
    const asset = sign * stretch.asset * Math.exp((income + slide) * step);
    const cash = sign * stretch.cash * Math.exp(interest * step);
    // From the deepest in the money.
    for (let node = sign > 0 ? size - 1 : 0; node >= 0 && node < size; node += way) {
      const payoff = asset * states[node] - cash;
      const cost = income * (payoff + cash) - interest * cash;
      if (payoff <= 0 || (cost <= 0 && income >= 0)) break;
      const excess = row[node] - payoff;
      if (excess < 3 * cost && cost > 0) {
        row[node] = excess > -cost / 2 ? payoff + cost * timeValueNearEdge(excess / cost) : payoff;
        isExercised = true;
      }
    }
  }
  return isExercised;
}

function edgeErrorOf(schedule: Schedule, { spacing, variance }: Grid, today: Profile): number {
  const { sign, isAmerican, strike, stretches } = schedule;
  const { length, rate, dividendYield } = stretches[0];
  const gain = sign * (dividendYield - rate * strike);
  const error = EDGE_SHARE * gain * length * (spacing ** 2 / variance);
  if (!isAmerican || gain <= 0) return 0;
  const timeValues = [-EDGE_REACH, 0, EDGE_REACH].map((spacings) => {
    const state = Math.exp(spacings * spacing);
    return today.valueAt(state) - sign * (state - strike);
  });
  return Math.min(...timeValues) < error && Math.max(...timeValues) > error ? error : 0;
}

export function priceOnGrids(schedule: Schedule, grids: readonly Grid[]): LatticePrice {
  const { sign, isAmerican, strike, stretches } = schedule;
  const room = grids.reduce((most, { size }) => Math.max(most, size), 0);
  if (room > buffers[0].length) buffers = [0, 1, 2].map(() => new Float64Array(2 * room));
  const last = lastOf(schedule);
  let profile = payoffProfile(sign, last.asset, last.cash);
  let valueAtZero = profile.valueAt(0);
  let isExercised = false;
  for (let index = stretches.length - 1; index >= 0; index--) {
    const [stretch, grid] = [stretches[index], grids[index]];
    // The later stretch's values are still in use, so the two take turns.
    const [states, values] = [2, index % 2].map((which) => buffers[which].subarray(0, grid.size));
    for (let node = 0; node < grid.size; node++) states[node] = Math.exp(grid.lowest + node * grid.spacing);
    writeBeforeDrop(schedule, stretch, grid, profile, states, values);
    isExercised = rollBack(schedule, stretch, grid, states, values) || isExercised;
    if (isAmerican && sign < 0) valueAtZero = Math.max(valueAtZero, index > 0 ? stretches[index - 1].cash : strike);
    profile = new GridProfile(values, grid, valueAtZero);
  }
  const value = Math.max(profile.valueAt(1), isAmerican ? sign * (1 - strike) : -Infinity);
  const steps = grids.reduce((sum, grid) => sum + grid.steps, 0);
  return { value, isExercised, edgeError: edgeErrorOf(schedule, grids[0], profile), steps };
}
