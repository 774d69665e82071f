// Europeans and digitals: one series serves every strike.

import type { Backend } from "../../backends/backend.js";
import { KERNEL_INTEGERS, NODE_WORK, RECORDS } from "../../backends/kernels/catalogue.js";
import { inBatches } from "../batches.js";
import { gridTermsOf } from "../exercise/sweep.js";
import type { Grid, Trial } from "./expansion.js";
import { Readings, surePart } from "./readings.js";
import { Tables } from "./tables.js";

const { CIRCLE_POINTS, PUT_READING, DIGITAL_READING } = KERNEL_INTEGERS;
/** A wide tile would stand mostly idle with fewer, and in double-float it gains nothing. */
const FEWEST_TILED_STRIKES = 8;

const placeIn = ({ lower, width }: Grid, y: number): number => Math.min(Math.max(y - lower, 0), width);

function costsOf({ expansion, grid }: Trial, order: number): [reals: number, work: number] {
  const terms = gridTermsOf(grid.terms);
  const sums = expansion.derivatives.length * (expansion.strikes.length + 2);
  const reals = Math.max(2 * terms * Math.max(order + 1, expansion.derivatives.length), sums * RECORDS.SumTile.length);
  return [reals, terms * (sums + CIRCLE_POINTS * NODE_WORK + (order + 1) ** 4)];
}

/** `sums` are the discounted chance of no default, the series at the window's lower end, and the series at each strike. */
function putAt(
  sums: ArrayLike<number>,
  first: number,
  index: number,
  grid: Grid,
  y: number,
  isDigital: boolean,
): number {
  const [mass, atEnd, atStrike] = [sums[first], sums[first + 1], sums[first + 2 + index]];
  const place = placeIn(grid, y);
  if (place === 0) return 0;
  if (isDigital) return (mass * place) / grid.width + atStrike;
  const put = (mass * (place + Math.expm1(-place))) / grid.width + atStrike - Math.exp(-place) * atEnd;
  // Past the window every path is in the money.
  return put - (mass - put) * Math.expm1(-Math.max(y - grid.lower - grid.width, 0));
}

function fillValues(batch: readonly Trial[], sums: ArrayLike<number>, isDigital: boolean): void {
  let first = 0;
  for (const { expansion, grid, values } of batch) {
    const { strikes, derivatives, steps } = expansion;
    for (const [which, derivative] of derivatives.entries()) {
      const defaulted = surePart(expansion, derivative) - steps[0].afterDefault * sums[first];
      for (let index = 0; index < strikes.length; index++) {
        values[which * strikes.length + index] = defaulted + putAt(sums, first, index, grid, strikes[index], isDigital);
      }
      first += strikes.length + 2;
    }
  }
}

/** Fills the values of trials that have one date, and the same size of grid. */
export async function readAtMaturity(
  trials: readonly Trial[],
  order: number,
  isDigital: boolean,
  backend: Backend,
  afterJob: () => Promise<void>,
): Promise<void> {
  for (const batch of inBatches(trials, [backend.limits.reals, backend.limits.work], (trial) =>
    costsOf(trial, order),
  )) {
    const tables = new Tables(batch, order);
    const isTiled =
      backend.precision !== "df64" && batch.some(({ expansion }) => expansion.strikes.length >= FEWEST_TILED_STRIKES);
    const readings = new Readings(tables, isDigital ? DIGITAL_READING : PUT_READING, isTiled);
    for (const [owner, { expansion, grid }] of batch.entries()) {
      readings.add(owner, 0, expansion, grid, [0, ...expansion.strikes.map((y) => placeIn(grid, y))]);
    }
    await backend.run(readings.jobAfter(tables.expand(0)), (sums) => fillValues(batch, sums, isDigital));
    await afterJob();
  }
}
