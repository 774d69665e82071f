import { type AnyCommand, type Job, type Limits, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels.js";
import { ConstantWriter, PointWriter, RecordWriter } from "../../backends/records.js";
import type { Task } from "../slice.js";
import { lowerEndOf, type PlannedSlice } from "./plan.js";

const { TILE_TERMS, TILE_POINTS } = KERNEL_INTEGERS;
/** With fewer strikes than this, a wide tile would stand mostly idle. */
const FEWEST_TILED_STRIKES = 8;
/** About what one evaluation of an exponent costs, in complex multiply-adds. */
const NODE_WORK = 64;

/** A slice's sums: one for each strike, then one at the lower end of its range. */
export function sumCount({ slice }: PlannedSlice): number {
  return slice.strikeCount + 1;
}

/** Cuts the slices into runs that each fit one job. */
export function* cutIntoJobs(planned: readonly PlannedSlice[], limits: Limits): Generator<PlannedSlice[]> {
  let start = 0;
  let reals = 0;
  let work = 0;
  for (let index = 0; index < planned.length; index++) {
    const { terms } = planned[index];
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
export function seriesJob(planned: readonly PlannedSlice[], { contract, strikes }: Task): Job {
  const digital = contract === "digital";
  const constants = new ConstantWriter();
  const points = new PointWriter(strikes.logStrike);
  const nodeTiles = new RecordWriter<"CosTile">();
  const wideTiles = new RecordWriter<"SumTile">();
  const singleTiles = new RecordWriter<"SumTile">();
  const { origin } = points;
  let firstCoefficient = 0;
  let firstSum = 0;

  for (const item of planned) {
    const { step, leftParts, terms } = item;
    const { model, horizon, firstStrike, strikeCount } = item.slice;
    const firstConstant = constants.offsetOf(model.constants);
    for (let before = 0; before < terms; before += TILE_TERMS) {
      const count = Math.min(terms - before, TILE_TERMS);
      nodeTiles.add(firstConstant, horizon.maturity, step, leftParts, before, count, firstCoefficient + before);
    }

    const firstPoint = points.offsetOf(firstStrike, strikeCount);
    const tiles = strikeCount >= FEWEST_TILED_STRIKES ? wideTiles : singleTiles;
    const size = tiles === wideTiles ? TILE_POINTS : 1;
    for (let before = 0; before < strikeCount; before += size) {
      const count = Math.min(strikeCount - before, size);
      tiles.add(step, horizon.carry, firstCoefficient, terms, firstPoint + before, count, firstSum + before);
    }
    if (!digital) singleTiles.add(step, -lowerEndOf(item), firstCoefficient, terms, origin, 1, firstSum + strikeCount);

    firstCoefficient += terms;
    firstSum += sumCount(item);
  }

  const coefficients = new Scratch(2 * firstCoefficient);
  const sums = new Scratch(firstSum);
  const sumCommand = (kernel: "sumAtPoints" | "sumAtOnePoint", tiles: RecordWriter<"SumTile">): AnyCommand => ({
    kernel,
    items: tiles.count,
    settings: {},
    buffers: { tiles: tiles.values, points: points.values, coefficients, sums },
  });
  const commands: AnyCommand[] = [
    {
      kernel: "cosCoefficients",
      exponent: planned[0].slice.model.exponent,
      items: nodeTiles.count,
      settings: { digital: Number(digital) },
      buffers: { constants: constants.values, tiles: nodeTiles.values, coefficients },
    },
    sumCommand("sumAtPoints", wideTiles),
    sumCommand("sumAtOnePoint", singleTiles),
  ];
  return { commands: commands.filter(({ items }) => items > 0), output: sums };
}
