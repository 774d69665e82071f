import type { Interval } from "../../models/definition.js";
import { derivativeOf } from "../../models/model.js";
import type { Vector } from "../optimiser/trust-region.js";
import { clamp } from "../search/axis.js";
import { type Candidate, Objective } from "../search/objective.js";
import type { Stage, Stages } from "../search/search.js";
import type { Space } from "../search/space.js";
import type { Surface } from "./surface.js";
import type { Derivative, Effort, SurfacePricer } from "./surface-pricer.js";

/** In vol. */
const SAMPLE_ACCURACY = 1e-5;
/** As jumps vanish, a far quote's slope in their rate grows without limit, and would drown every other. */
const SLOPES: Interval = [-100, 100];

/** The weighted errors in vol on one surface. */
class VolObjective extends Objective {
  constructor(
    space: Space,
    private readonly surface: Surface,
    private readonly pricer: SurfacePricer,
    private readonly effort: Effort,
  ) {
    super(space);
  }

  score(places: readonly Vector[]): Promise<(Candidate | undefined)[]> {
    return this.candidatesAt(places, (models) => this.pricer.roughVols(models, this.surface), this.residualOf);
  }

  evaluate(places: readonly Vector[]): Promise<(Candidate | undefined)[]> {
    const { pricer, surface, effort } = this;
    return this.candidatesAt(places, (models) => pricer.vols(models, surface, effort.accuracy), this.residualOf);
  }

  /** A column is 0 where the model has no derivative. */
  async differentiate(points: readonly Candidate[]): Promise<Float64Array[][]> {
    const { space, surface } = this;
    const wanted: (Derivative & { column: Float64Array; sign: number })[] = [];
    const jacobians = points.map(({ at, model, fitted: vols }) =>
      at.map((_, axis) => {
        const { direction, sign } = space.directionAt(at, axis);
        const [derivative, column] = [derivativeOf(model, direction), new Float64Array(vols.length)];
        if (derivative) wanted.push({ model, derivative, vols, column, sign });
        return column;
      }),
    );
    const slopes = await this.pricer.slopes(wanted, surface, this.effort);
    wanted.forEach(({ column, sign }, row) => {
      for (let i = 0; i < column.length; i++)
        column[i] = sign * surface.targets[i].weight * clamp(slopes[row][i], SLOPES);
    });
    return jacobians;
  }

  private readonly residualOf = (vol: number, quote: number): number => {
    const target = this.surface.targets[quote];
    return target.weight * (vol - target.vol);
  };
}

/** Explores on the sample, and polishes on every quote. */
export function volStages(
  space: Space,
  { surface, sample }: Record<"surface" | "sample", Surface>,
  pricer: SurfacePricer,
  wantedAccuracy: number,
): Stages {
  const stageOn = (quotes: Surface, effort: Effort, leastGain: number, mostRounds: number): Stage => {
    const { accuracy } = effort;
    const weight = quotes.targets.reduce((sum, target) => sum + target.weight ** 2, 0);
    const rule = { leastGain, mostRounds, negligibleCost: weight * (accuracy / 30) ** 2 };
    return { objective: new VolObjective(space, quotes, pricer, effort), accuracy, rule };
  };
  const accuracies = new Set([wantedAccuracy, Math.max(wantedAccuracy, SAMPLE_ACCURACY)]);
  return {
    fewestStarts: 32,
    startsPerAxis: 64,
    blindCost: 0,
    exploring: () => stageOn(sample, { accuracy: SAMPLE_ACCURACY, isExploring: true }, 1e-4, 60),
    polishing: () => [...accuracies].map((accuracy) => stageOn(surface, { accuracy, isExploring: false }, 1e-7, 100)),
  };
}
