import { type AnyCommand, type Backend, type Job, type RealBuffer, Scratch } from "../../backends/backend.js";
import { NODE_WORK, RECORDS } from "../../backends/kernels/catalogue.js";
import { RecordWriter } from "../../backends/kernels/records.js";
import type { Goal } from "../method.js";
import { coefficientsCommand } from "../series/coefficients.js";
import type { PlannedSlice } from "../series/plan.js";
import { moneynessOf } from "../slice.js";

/** The FFT is 2³ times as long as the series, so the highest frequency turns by π/4 between grid points. */
const PADDING_BITS = 3;
export const PADDING: number = 2 ** PADDING_BITS;
/** About what a butterfly costs, with its twiddle, in complex multiply-adds. */
const BUTTERFLY_WORK = 8;

/** Each point of the interpolant gains a factor of half that turn. These many take its error below a roundoff. */
function interpolationReach({ roundoff }: Backend): number {
  return Math.ceil(Math.log(roundoff) / Math.log(Math.PI / PADDING) / 2);
}

/** The most reals that the slice adds to any buffer of a job, and its work. */
export function costsOf({ terms, slice }: PlannedSlice): [reals: number, work: number] {
  const size = PADDING * terms;
  const work = terms * NODE_WORK + (size / 2) * Math.log2(terms) * BUTTERFLY_WORK + slice.strikeCount * NODE_WORK;
  return [Math.max(2 * size, slice.strikeCount * RECORDS.Place.length), work];
}

function placesOf(planned: readonly PlannedSlice[], size: number, { strikes }: Goal): RecordWriter<"Place"> {
  const places = new RecordWriter<"Place">();
  planned.forEach(({ slice, step }, transform) => {
    for (let i = 0; i < slice.strikeCount; i++) {
      // Beyond half a turn a strike is outside the range, and its sum is not read.
      const angle = Math.min(Math.max(step * moneynessOf(strikes, slice, i), -Math.PI), Math.PI);
      const position = (angle * size) / (2 * Math.PI);
      const nearest = Math.round(position);
      // The nodes lie half a step above the FFT's frequencies.
      places.add(transform * size, nearest & (size - 1), position - nearest, angle / 2);
    }
  });
  return places;
}

/**
 * Sums series of one length, a power of two, on a grid of log-strikes by FFT, and interpolates at each strike.
 * The output has the slices' sums end to end.
 */
export function fftJob(planned: readonly PlannedSlice[], goal: Goal, backend: Backend): Job {
  const size = PADDING * planned[0].terms;
  const evaluate = coefficientsCommand(planned, goal.order);
  const commands: AnyCommand[] = [evaluate];
  const items = (planned.length * size) / 2;
  let values: RealBuffer = evaluate.buffers.coefficients;
  const spare = [new Scratch(4 * items), new Scratch(4 * items)];
  for (let span = PADDING; span < size; span *= 2) {
    const [after] = spare.reverse();
    const settings = { size, span, repeatBits: span === PADDING ? PADDING_BITS : 0 };
    commands.push({ kernel: "fftPass", items, settings, buffers: { before: values, after } });
    values = after;
  }

  const places = placesOf(planned, size, goal);
  const results = new Scratch(places.count);
  commands.push({
    kernel: "interpolate",
    items: places.count,
    settings: { size, reach: interpolationReach(backend), firstResult: 0 },
    buffers: { places: places.values, values, results },
  });
  return { commands, output: results };
}
