// How far a step's weights are summed. docs/barriers.md, "The weights", gives the reasons.

import type { Course, Step } from "./course.js";
import { type Basis, isSeries, type Mesh, resolutionOf } from "./mesh.js";
import type { Plan } from "./plan.js";

/** As in a Passage. */
export interface Aliases {
  aliases: number;
  sharpness: number;
}

/** The filter is exp(−32) where sharpness × frequency is this. */
const FILTER_END = 32 ** (1 / 12);
/** A filter ends no sooner than this, which is several times what a cell's polynomials resolve. */
const FEWEST_ALIASES = 16;
/** Summing this many for each date that uses them costs about as much as the sweep. */
const [ALIASES_PER_DATE, MOST_ALIASES] = [4, 1024];
/** The filter's kernel falls by a factor of e in about this many radians of its last frequency. */
const RADIANS_PER_DEPTH = 6;
/** The integral of the kernel's tail is within this share × exp(−radians / the second), out to 120 radians. */
const [RINGING, RINGING_RADIANS] = [0.12, 8.2];

/** The share of a narrow peak that may ring across a level so far from it. A cell's polynomials ring all through the cell. */
export function ringingAt(distance: number, basis: Basis, mesh: Mesh): number {
  const radians = isSeries(basis)
    ? distance * resolutionOf(basis, mesh)
    : Math.max(distance / mesh.cell - 1, 0) * 2 * Math.PI * FEWEST_ALIASES;
  return RINGING * Math.exp(-radians / RINGING_RADIANS);
}

/** The frequency from which a step's drift turns a term by so many radians. */
function turnedFrom({ spectrum }: Plan, { length, carry }: Step, radians: number): number {
  const { frequencies, drifts } = spectrum;
  const octave = drifts.findLastIndex((drift, at) => Math.abs(length * drift + carry) * frequencies[at] < radians);
  return frequencies[octave + 1] ?? Infinity;
}

/** For the step of this index. */
export function aliasesOf(plan: Plan, basis: Basis, mesh: Mesh, { steps, times }: Course, index: number): Aliases {
  const [step, isFirst] = [steps[index], index === 0];
  if (isSeries(basis)) {
    const highest = (2 * Math.PI * mesh.terms) / mesh.size;
    return { aliases: 0, sharpness: isFirst && mesh.tapers ? FILTER_END / highest : 0 };
  }
  const inAliases = (frequency: number): number => Math.ceil((frequency * mesh.cell) / (2 * Math.PI) + 0.5);
  const [depth, order] = [plan.depth + plan.window.amplification, plan.study[0].order];
  const decayed = inAliases(
    plan.spectrum.decayedFrom(step.length, depth + Math.log(times.length), isFirst ? order : 0),
  );
  const affordable = Math.min(ALIASES_PER_DATE * step.count, MOST_ALIASES);
  const filtered = Math.max(
    Math.min(inAliases(turnedFrom(plan, step, RADIANS_PER_DEPTH * depth)), affordable),
    FEWEST_ALIASES,
  );
  if (decayed <= filtered) return { aliases: decayed, sharpness: 0 };
  return { aliases: filtered, sharpness: FILTER_END / (2 * Math.PI * filtered) };
}
