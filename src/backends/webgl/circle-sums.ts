// The strike sums of a job, laid out as one list for a fragment shader, and the host's check of what came back.

import type { Command } from "../backend.js";
import { RECORDS } from "../kernels/catalogue.js";
import { offsetsOf } from "../kernels/records.js";

export const ROUNDOFF: number = 2 ** -24;
/** A sum's fields: w − 1 as two reals, where w is its point on the unit circle; its first coefficient; its terms. */
export const SUM_WIDTH = 4;

const TILE = offsetsOf("SumTile");
const SAMPLES = 16;
/** What one step of Horner's rule can cost, with its inputs' rounding, even if every operation truncates. */
const ROUNDOFFS_PER_STEP = 16;
/** Subnormals may be flushed. */
const FLUSHED = 1e-30;

export interface CircleSums {
  sums: Float32Array;
  /** Complex, and all finite. */
  coefficients: Float32Array;
  /** Each sum's place in the job's output. */
  places: number[];
}

export type SumCommand = Command<"sumAtPoints" | "sumAtOnePoint">;

/** A series that overflowed gets no sums, since GLSL may turn NaN into anything. */
export function circleSumsOf(commands: readonly SumCommand[], found: Float32Array, most: number): CircleSums {
  const isSound = found.every(Number.isFinite);
  const coefficients = isSound ? found : found.map((value) => (Number.isFinite(value) ? value : 0));
  const sums = new Float32Array(SUM_WIDTH * most);
  const places: number[] = [];
  for (const { buffers } of commands) {
    const [tiles, points] = [buffers.tiles, buffers.points] as Float64Array[];
    for (let at = 0; at < tiles.length; at += RECORDS.SumTile.length) {
      const [first, terms] = [tiles[at + TILE.firstCoefficient], tiles[at + TILE.terms]];
      if (!isSound && !found.subarray(2 * first, 2 * (first + terms)).every(Number.isFinite)) continue;
      for (let point = 0; point < tiles[at + TILE.points]; point++) {
        // GLSL promises nothing of its sine, so the host turns each point, in 64 bits.
        const angle = tiles[at + TILE.step] * (points[tiles[at + TILE.firstPoint] + point] - tiles[at + TILE.shift]);
        const start = SUM_WIDTH * places.length;
        sums[start] = -2 * Math.sin(angle / 2) ** 2;
        sums[start + 1] = Math.sin(angle);
        sums[start + 2] = first;
        sums[start + 3] = terms;
        places.push(tiles[at + TILE.firstOutput] + point);
      }
    }
  }
  return { sums: sums.subarray(0, SUM_WIDTH * places.length), coefficients, places };
}

/** Whether a value is as near to the 64-bit sum as 32-bit arithmetic must come. */
function isRight({ sums, coefficients }: CircleSums, index: number, value: number): boolean {
  const [turnRe, turnIm, first, terms] = sums.subarray(SUM_WIDTH * index);
  let [re, im, size] = [0, 0, 0];
  for (let n = first + terms - 1; n >= first - 1; n--) {
    const [addedRe, addedIm] = n < first ? [0, 0] : [coefficients[2 * n], coefficients[2 * n + 1]];
    size += Math.hypot(re, im) + Math.hypot(addedRe, addedIm);
    [re, im] = [re + re * turnRe - im * turnIm + addedRe, im + re * turnIm + im * turnRe + addedIm];
  }
  return Math.abs(value - re) <= ROUNDOFFS_PER_STEP * ROUNDOFF * size + FLUSHED;
}

/** WebGL says nothing of a draw that was dropped, a loop cut short or a precision lowered. A few sums show them all. */
export function passesSpotCheck(work: CircleSums, values: Float32Array): boolean {
  const { sums, places } = work;
  const termsOf = (index: number): number => sums[SUM_WIDTH * index + 3];
  const longest = places.reduce((best, _, index) => (termsOf(index) > termsOf(best) ? index : best), 0);
  const spread = Array.from({ length: SAMPLES }, (_, n) => Math.round((n * (places.length - 1)) / (SAMPLES - 1)));
  return [...new Set([longest, ...spread])].every((index) => isRight(work, index, values[index]));
}
