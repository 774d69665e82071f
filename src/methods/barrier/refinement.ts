// Doubles a study's mesh until the differences between meshes vouch for its values.
// docs/barriers.md, "The error estimate", gives the reasons.

import type { Backend } from "../../backends/backend.js";
import type { Budget } from "../budget.js";
import type { Estimate, Leg } from "./leg.js";
import { type Basis, isAligned, isSeries, largestSize, meshOf } from "./mesh.js";
import type { Plan } from "./plan.js";
import type { ReadRun } from "./readings.js";
import { Resolution } from "./resolution.js";
import { type LegSample, Sample } from "./sample.js";

const [FEWEST_CELLS, FEWEST_NODES] = [2 ** 6, 2 ** 9];
/** A mesh whose differences would be multiplied by more than this is passed over. */
const MOST_FIRST_MARGIN = 6;
/** A precision that has a better one behind it is not tried if rounding alone takes this share of the target. */
const MOST_ROUNDING_SHARE = 0.7;
/** A first mesh may take this many times the limit on work, since without it there is no value at all. */
const FIRST_WORK = 8;
/** A Greek's bound is this many tolerances, so its paths' values need be no better than a price. */
const MOST_ELASTICITY = 100;
/** A fourth mesh, where an earlier round has left one, is far from the limit if the gaps shrink fast. Its gap then counts for this share. */
const EARLIEST_SHARE = 1 / 4;
/** Leaves room for the rounding of the estimate itself. */
const TARGET_SHARE = 0.98;

/** The first round also runs the two coarser meshes. */
const FIRST_ROUND = 2;

export interface Effort {
  backend: Backend;
  basis: Basis;
  /** Of each leg's targets. */
  share: number;
  /** The share of the back end's limit on work that it may take. */
  workShare: number;
  /** Nothing better follows, so it goes on even where rounding alone misses the target. */
  isLastResort: boolean;
}

/** The smallest size at which even the coarsest of three meshes has room for a corridor, and for its exponentials. */
function leastSize({ window }: Plan, basis: Basis): number {
  const { period, alive, damping } = window;
  const perCorridor = isAligned(basis) ? (isSeries(basis) ? 32 : 4) : 0;
  const needed = Math.max(
    (perCorridor * period) / (alive[1] - alive[0]),
    isSeries(basis) ? 0 : period * (1 + Math.abs(damping)),
  );
  return Math.max(2 ** Math.ceil(Math.log2(needed)), isSeries(basis) ? FEWEST_NODES : FEWEST_CELLS);
}

export class Refinement {
  readonly estimates = new Map<Leg, Estimate>();
  resolution: Resolution;
  private readonly samples = new Map<number, Sample>();

  constructor(
    readonly plan: Plan,
    private readonly effort: Effort,
    readonly budget: Budget,
  ) {
    this.resolution = new Resolution(plan, effort.basis, leastSize(plan, effort.basis));
    const isTooCoarse = (): boolean => this.resolution.margin > MOST_FIRST_MARGIN || !this.resolution.seesClearance;
    for (let next = this.finer(); next && isTooCoarse(); next = this.finer()) this.resolution = next;
  }

  /** Whether its first mesh fits, and rounding leaves room to meet some target. */
  get isPromising(): boolean {
    const { backend, isLastResort } = this.effort;
    const hasRoom = (leg: Leg): boolean =>
      backend.roundoff * this.resolution.roundoffsOf(leg) < MOST_ROUNDING_SHARE * leg.tolerance;
    return this.fits(this.resolution, FIRST_WORK) && (isLastResort || this.plan.study.some(hasRoom));
  }

  /** Pays for the first round, if its trades can. */
  begin(): boolean {
    return this.budget.begin("sweep", FIRST_ROUND * this.costOf(this.resolution), this.effort.backend);
  }

  /** Those that the next `judge` needs. */
  runs(): ReadRun[] {
    const { plan, samples } = this;
    return [1, 2, 4].flatMap((part) => {
      const size = this.resolution.mesh.size / part;
      if (samples.has(size)) return [];
      const sample = new Sample(plan, meshOf(plan.window, this.effort.basis, size));
      samples.set(size, sample);
      return sample.runs;
    });
  }

  /** Fills the estimates. Returns whether another round is worth running. */
  judge(): boolean {
    const isShort = this.plan.study.map((leg) => this.estimate(leg)).includes(true);
    const next = isShort && this.finer();
    if (!next || !this.budget.refine("sweep", this.costOf(next), this.effort.backend)) return false;
    this.resolution = next;
    return true;
  }

  private costOf({ work, launchWork }: Resolution): number {
    return this.effort.backend.name === "gpu" ? work + launchWork : work;
  }

  private fits({ mesh, work }: Resolution, multiple: number): boolean {
    const { backend, basis, workShare } = this.effort;
    return mesh.size <= largestSize(basis, backend) && work <= multiple * workShare * backend.limits.inductionWork;
  }

  private finer(): Resolution | undefined {
    const next = new Resolution(this.plan, this.effort.basis, 2 * this.resolution.mesh.size);
    return this.fits(next, 1) ? next : undefined;
  }

  /** Returns whether a finer mesh would help some value to its target. */
  private estimate(leg: Leg): boolean {
    const { resolution, plan } = this;
    const { backend, share, isLastResort } = this.effort;
    const samples = [1, 2, 4, 8].flatMap((part) => this.samples.get(resolution.mesh.size / part)?.of(leg) ?? []);
    const [{ values, checks, readings }] = samples;
    const [shrinkage, grazing, kinkAt] = [
      resolution.shrinkageOf(leg),
      resolution.grazingOf(leg),
      resolution.kinkOf(leg),
    ];
    const margin = resolution.marginOf(leg);
    const inReadings = plan.windowError + backend.roundoff * resolution.roundoffsOf(leg);
    let isShort = false;
    const errors = values.map((value, index) => {
      const gain = leg.gainOf(index, readings, value);
      // Detail finer than every mesh is missing from all their differences in a parameter, but shows in the value itself.
      const unresolved =
        Math.min(leg.elasticity, MOST_ELASTICITY) * lastChange(samples, "undifferenced", index, shrinkage);
      const change = Math.max(lastChange(samples, "values", index, shrinkage), unresolved);
      const ofMesh = margin * change + gain * (grazing + kinkAt(index));
      const fixed = gain * inReadings + Math.abs(checks[index]);
      const target = TARGET_SHARE * share * leg.targetOf(index, value);
      const room = fixed < 0.8 * target ? target - fixed : isLastResort ? 2 * fixed : Infinity;
      isShort ||= !(ofMesh <= room);
      return ofMesh + fixed;
    });
    this.estimates.set(leg, { values, errors });
    return isShort;
  }
}

/** The gap between the finest two, or what the gaps before would have shrunk to, in case the last are small by chance. */
function lastChange(
  finestFirst: readonly LegSample[],
  name: "values" | "undifferenced",
  index: number,
  shrinkage: number,
): number {
  const gapAt = (level: number): number =>
    Math.abs(finestFirst[level][name][index] - finestFirst[level + 1][name][index]);
  // Gaps that shrink slowly also beat against the steps' drifts, and two in a row can be small.
  const earliestShare = Math.min(Math.max(2 * shrinkage, EARLIEST_SHARE), 1);
  const earliest = finestFirst.length > 3 ? earliestShare * shrinkage ** 2 * gapAt(2) : 0;
  return Math.max(gapAt(0), shrinkage * gapAt(1), earliest);
}
