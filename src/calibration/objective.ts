import type { Interval } from "../models/definition.js";
import { derivativeOf, type PreparedModel } from "../models/model.js";
import { clamp } from "./axis.js";
import type { Point, Problem } from "./levenberg-marquardt.js";
import type { Space } from "./space.js";
import type { Surface } from "./surface.js";
import type { Derivative, Effort, SurfacePricer } from "./surface-pricer.js";
import { dot, type Vector } from "./trust-region.js";

export interface Candidate extends Point {
  model: PreparedModel;
  /** At every target. */
  vols: Float64Array;
}

type VolsOf = (models: PreparedModel[]) => Promise<Float64Array[]>;

/** As jumps vanish, a far quote's slope in their rate grows without limit, and would drown every other. */
const SLOPES: Interval = [-100, 100];

/** The weighted errors in vol on one surface, over a space of models. */
export class Objective implements Problem<Candidate> {
  readonly bounds: readonly Interval[];
  /** Why the last place of these that had no model was refused. */
  objection: string | undefined;

  constructor(
    private readonly space: Space,
    private readonly surface: Surface,
    private readonly pricer: SurfacePricer,
    private readonly effort: Effort,
  ) {
    this.bounds = space.bounds;
  }

  score(places: readonly Vector[]): Promise<(Candidate | undefined)[]> {
    return this.candidatesAt(places, (models) => this.pricer.roughVols(models, this.surface));
  }

  evaluate(places: readonly Vector[]): Promise<(Candidate | undefined)[]> {
    return this.candidatesAt(places, (models) => this.pricer.vols(models, this.surface, this.effort.accuracy));
  }

  /** A column is 0 where the model has no derivative. */
  async differentiate(points: readonly Candidate[]): Promise<Float64Array[][]> {
    const { space, surface } = this;
    const wanted: (Derivative & { column: Float64Array; sign: number })[] = [];
    const jacobians = points.map(({ at, model, vols }) =>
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

  private async candidatesAt(places: readonly Vector[], volsOf: VolsOf): Promise<(Candidate | undefined)[]> {
    const models = places.map((place) => this.space.modelAt(place));
    if (models.includes(undefined)) this.objection = this.space.objection;
    const rows = (await volsOf(models.filter((model) => !!model))).values();
    return models.map((model, index) => {
      if (!model) return undefined;
      const vols = rows.next().value as Float64Array;
      const { targets } = this.surface;
      const residuals = vols.map((vol, i) => targets[i].weight * (vol - targets[i].vol));
      const cost = dot(residuals, residuals);
      return Number.isFinite(cost) ? { at: places[index], model, vols, residuals, cost } : undefined;
    });
  }
}
