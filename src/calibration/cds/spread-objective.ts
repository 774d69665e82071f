import { countOf } from "../../contracts/dates.js";
import { SPREAD_ALLOWANCE } from "../../outputs/allowances.js";
import type { Vector } from "../optimiser/trust-region.js";
import { type Candidate, firstPriced, Objective } from "../search/objective.js";
import type { Stage, Stages } from "../search/search.js";
import type { Space } from "../search/space.js";
import type { CurveTask } from "./request.js";
import type { Effort, SpreadPricer } from "./spread-pricer.js";

const ROUGH_TOLERANCE = 1e-5;
/** A price's error changes slowly with the model, so a difference loses most of it. */
const JACOBIAN_SLACK = 100;
/** A price's cost goes by its dates, and these few give a curve of much the same shape. */
const SPARSE_PER_YEAR = 12;
/** Jumps of a typical size make minima that monthly dates would misrank. */
const DENSER_PER_YEAR = new Map([["merton", 52]]);
/** Sparse dates move a minimum's RMSE by about this much. */
const BLIND_RMSE = 3e-5;
/** A start's spread counts as at least this share of the market's, since a thin tail's is 0. */
const LEAST_RATIO = 0.05;
/** A few spreads leave long, flat valleys, along which the last digits of the RMSE would take hundreds of steps. */
const LEAST_GAIN = 1e-3;
/** In a coordinate. */
const BUMP = 1e-3;

/** The errors in par spread. */
class SpreadObjective extends Objective {
  constructor(
    space: Space,
    private readonly marketSpreads: readonly number[],
    private readonly pricer: SpreadPricer,
    private readonly effort: Effort,
    /** A cheaper one, good enough for the Jacobian. */
    private readonly rougher?: SpreadObjective,
  ) {
    super(space);
  }

  /** By ratios: in differences, a model that never defaults would beat one of the right shape and thrice the level. */
  score(places: readonly Vector[]): Promise<(Candidate | undefined)[]> {
    return this.candidatesAt(
      places,
      (models) => this.pricer.spreads(models, this.effort),
      (spread, quote) => Math.log((spread / this.marketSpreads[quote] + LEAST_RATIO) / (1 + LEAST_RATIO)),
    );
  }

  evaluate(places: readonly Vector[]): Promise<(Candidate | undefined)[]> {
    return this.candidatesAt(
      places,
      (models) => this.pricer.spreads(models, this.effort),
      (spread, quote) => spread - this.marketSpreads[quote],
    );
  }

  /** By differences, in one batch, and a second for the bumps that failed. A column is 0 where both sides fail. */
  async differentiate(points: readonly Candidate[]): Promise<Float64Array[][]> {
    const rough = await this.rougher?.evaluate(points.map(({ at }) => at));
    if (this.rougher && rough?.every((point) => !!point)) return this.rougher.differentiate(rough);
    const sides = points.flatMap(({ at }) => at.map((_, axis) => this.sidesOf(at, axis)));
    const reached = (await firstPriced(this, sides)).values();
    return points.map(({ at, residuals }) =>
      at.map((from, axis) => {
        const other = reached.next().value;
        return residuals.map((residual, i) => (other ? (other.residuals[i] - residual) / (other.at[axis] - from) : 0));
      }),
    );
  }

  /** Those that are within the bounds. */
  private sidesOf(at: Vector, axis: number): Vector[] {
    const [least, most] = this.bounds[axis];
    const size = Math.min(BUMP, (most - least) / 2);
    const ends = [at[axis] + size, at[axis] - size].filter((end) => end >= least && end <= most);
    return ends.map((end) => at.with(axis, end));
  }
}

export function spreadStages(
  space: Space,
  { curve, contract }: CurveTask,
  pricer: SpreadPricer,
  wantedTolerance: number,
): Stages {
  const objectiveAt = (effort: Effort): SpreadObjective => {
    const tolerance = Math.min(JACOBIAN_SLACK * effort.tolerance, ROUGH_TOLERANCE);
    const rougher =
      tolerance > effort.tolerance
        ? new SpreadObjective(space, curve.parSpreads, pricer, { ...effort, tolerance })
        : undefined;
    return new SpreadObjective(space, curve.parSpreads, pricer, effort, rougher);
  };
  /** `negligible` is an RMSE that is not worth bettering. */
  const stageAt = (effort: Effort, negligible: number, mostRounds: number): Stage => ({
    objective: objectiveAt(effort),
    accuracy: SPREAD_ALLOWANCE * effort.tolerance,
    rule: { leastGain: LEAST_GAIN, mostRounds, negligibleCost: curve.parSpreads.length * negligible ** 2 },
  });
  const { dates } = contract;
  const longest = Math.max(...curve.maturities);
  const sparse = { perYear: DENSER_PER_YEAR.get(space.type.definition.type) ?? SPARSE_PER_YEAR };
  const isDense = countOf(dates, longest) > 2 * countOf(sparse, longest);
  const rough = Math.max(wantedTolerance, ROUGH_TOLERANCE);
  return {
    fewestStarts: Math.max(32, 16 * space.axes.length),
    startsPerAxis: 16,
    blindCost: curve.parSpreads.length * BLIND_RMSE ** 2,
    exploring: () => stageAt({ tolerance: rough, dates: isDense ? sparse : dates }, rough / 30, 20),
    polishing: () =>
      [...new Set([wantedTolerance, rough])].map((tolerance) => stageAt({ tolerance, dates }, 2 * tolerance, 100)),
  };
}
