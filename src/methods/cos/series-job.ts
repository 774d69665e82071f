import { type AnyCommand, type Job, type Limits, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels.js";
import { packRecords, type RecordOf, SharedRuns } from "../../backends/records.js";
import type { PlannedSlice } from "./plan.js";

const { TILE_TERMS, TILE_POINTS } = KERNEL_INTEGERS;
/** With fewer strikes than this, a workgroup for the slice would stand mostly idle. */
const FEWEST_TILED_STRIKES = 8;
/** About what one evaluation of an exponent costs, in complex multiply-adds. */
const NODE_WORK = 64;
const ORIGIN: readonly number[] = [0];

/** A slice's sums: one for each strike, then one at the lower end of its range. */
export function sumCount({ slice }: PlannedSlice): number {
  return slice.row.strikes.length + 1;
}

/** Cuts the slices into runs that each fit one job. */
export function* cutIntoJobs(planned: readonly PlannedSlice[], limits: Limits): Generator<PlannedSlice[]> {
  let start = 0;
  let reals = 0;
  let work = 0;
  for (let index = 0; index < planned.length; index++) {
    const { terms } = planned[index].plan;
    const sums = sumCount(planned[index]);
    // No buffer of the job takes more than this from the slice.
    const ownReals = Math.max(2 * terms, sums, (FEWEST_TILED_STRIKES + 1) * RECORDS.SumTile.length);
    const ownWork = terms * (sums + NODE_WORK);
    if (index > start && (reals + ownReals > limits.reals || work + ownWork > limits.work)) {
      yield planned.slice(start, index);
      [start, reals, work] = [index, 0, 0];
    }
    reals += ownReals;
    work += ownWork;
  }
  yield planned.slice(start);
}

/** Evaluates each slice's coefficients and sums them at its strikes. The output has the slices' sums end to end. */
export function seriesJob(planned: readonly PlannedSlice[], digital: boolean): Job {
  const constants = new SharedRuns();
  const points = new SharedRuns();
  const nodeTiles: RecordOf<"CosTile">[] = [];
  const wideTiles: RecordOf<"SumTile">[] = [];
  const singleTiles: RecordOf<"SumTile">[] = [];
  const origin = points.offsetOf(ORIGIN);
  let firstCoefficient = 0;
  let firstSum = 0;

  for (const item of planned) {
    const { model, horizon, row } = item.slice;
    const { step, leftParts, terms } = item.plan;
    for (let termsBefore = 0; termsBefore < terms; termsBefore += TILE_TERMS) {
      nodeTiles.push({
        constants: constants.offsetOf(model.constants),
        maturity: horizon.maturity,
        step,
        leftParts,
        termsBefore,
        terms: Math.min(terms - termsBefore, TILE_TERMS),
        firstOutput: firstCoefficient + termsBefore,
      });
    }

    const sumTile = (shift: number, firstPoint: number, count: number, before: number): RecordOf<"SumTile"> => {
      return { step, shift, firstCoefficient, terms, firstPoint, points: count, firstOutput: firstSum + before };
    };
    const strikes = row.strikes.length;
    const firstStrike = points.offsetOf(row.logStrikes);
    const [tiles, size] = strikes >= FEWEST_TILED_STRIKES ? [wideTiles, TILE_POINTS] : [singleTiles, 1];
    for (let before = 0; before < strikes; before += size) {
      tiles.push(sumTile(horizon.carry, firstStrike + before, Math.min(strikes - before, size), before));
    }
    if (!digital) singleTiles.push(sumTile(-item.lower, origin, 1, strikes));

    firstCoefficient += terms;
    firstSum += sumCount(item);
  }

  const coefficients = new Scratch(2 * firstCoefficient);
  const sums = new Scratch(firstSum);
  const sumCommand = (kernel: "sumAtPoints" | "sumAtOnePoint", tiles: RecordOf<"SumTile">[]): AnyCommand => ({
    kernel,
    items: tiles.length,
    settings: {},
    buffers: { tiles: packRecords("SumTile", tiles), points: points.values, coefficients, sums },
  });
  const commands: AnyCommand[] = [
    {
      kernel: "cosCoefficients",
      exponent: planned[0].slice.model.exponent,
      items: nodeTiles.length,
      settings: { digital: Number(digital) },
      buffers: { constants: constants.values, tiles: packRecords("CosTile", nodeTiles), coefficients },
    },
    sumCommand("sumAtPoints", wideTiles),
    sumCommand("sumAtOnePoint", singleTiles),
  ];
  return { commands: commands.filter(({ items }) => items > 0), output: sums };
}
