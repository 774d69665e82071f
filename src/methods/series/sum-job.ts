import { type AnyCommand, type Backend, type Job, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, NODE_WORK, RECORDS } from "../../backends/kernels/catalogue.js";
import { PointWriter, RecordWriter } from "../../backends/kernels/records.js";
import type { Goal } from "../method.js";
import { coefficientsCommand } from "./coefficients.js";
import { lowerEndOf, type PlannedSlice } from "./plan.js";

const { TILE_POINTS, COSINE_SERIES } = KERNEL_INTEGERS;
/** With fewer strikes than this, a wide tile would stand mostly idle. */
const FEWEST_TILED_STRIKES = 8;

/** A slice's sums: one for each strike, and for COS one more at the lower end of its range. */
export function sumCount({ slice, series }: PlannedSlice): number {
  return slice.strikeCount + Number(series === COSINE_SERIES);
}

/** Double-float is bound by its arithmetic, so it gains nothing from wide tiles, which take ten seconds to compile. */
function isTiled({ slice }: PlannedSlice, { precision }: Backend): boolean {
  return slice.strikeCount >= FEWEST_TILED_STRIKES && precision !== "df64";
}

/** The most reals that the slice adds to any buffer of a job, and its work. */
export function costsOf(planned: PlannedSlice, backend: Backend): [reals: number, work: number] {
  const { terms } = planned;
  const sums = sumCount(planned);
  const tiles = isTiled(planned, backend) ? 2 + sums / TILE_POINTS : sums;
  return [Math.max(2 * terms, sums, tiles * RECORDS.SumTile.length), terms * (sums + NODE_WORK)];
}

/** Evaluates each slice's coefficients and sums them at its strikes. The output has the slices' sums end to end. */
export function sumJob(planned: readonly PlannedSlice[], { order, strikes }: Goal, backend: Backend): Job {
  const points = new PointWriter(strikes.logStrike);
  const wideTiles = new RecordWriter<"SumTile">(planned.length * RECORDS.SumTile.length);
  const singleTiles = new RecordWriter<"SumTile">(planned.length * RECORDS.SumTile.length);
  const { origin } = points;
  const isCosine = planned[0].series === COSINE_SERIES;
  let firstCoefficient = 0;
  let firstSum = 0;

  for (const item of planned) {
    const { step, terms } = item;
    const { horizon, firstStrike, strikeCount } = item.slice;
    const firstPoint = points.offsetOf(firstStrike, strikeCount);
    const tiles = isTiled(item, backend) ? wideTiles : singleTiles;
    const size = tiles === wideTiles ? TILE_POINTS : 1;
    for (let before = 0; before < strikeCount; before += size) {
      const count = Math.min(strikeCount - before, size);
      tiles.add(step, horizon.carry, firstCoefficient, terms, firstPoint + before, count, firstSum + before);
    }
    if (isCosine && order === 0)
      singleTiles.add(step, -lowerEndOf(item), firstCoefficient, terms, origin, 1, firstSum + strikeCount);

    firstCoefficient += terms;
    firstSum += sumCount(item);
  }

  const evaluate = coefficientsCommand(planned, order);
  const sums = new Scratch(firstSum);
  const sumCommand = (kernel: "sumAtPoints" | "sumAtOnePoint", tiles: RecordWriter<"SumTile">): AnyCommand => ({
    kernel,
    items: tiles.count,
    settings: { stride: isCosine ? 1 : 2 },
    buffers: { tiles: tiles.values, points: points.values, coefficients: evaluate.buffers.coefficients, sums },
  });
  const commands = [evaluate, sumCommand("sumAtPoints", wideTiles), sumCommand("sumAtOnePoint", singleTiles)];
  return { commands: commands.filter(({ items }) => items > 0), output: sums };
}
