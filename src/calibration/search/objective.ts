import { dot } from "../../math/statistics.js";
import type { Interval } from "../../models/definition.js";
import type { PreparedModel } from "../../models/model.js";
import type { Point, Problem } from "../optimiser/levenberg-marquardt.js";
import type { Vector } from "../optimiser/trust-region.js";
import type { Space } from "./space.js";

export interface Candidate extends Point {
  model: PreparedModel;
  /** The model's vol or spread at every quote. */
  fitted: Float64Array;
}

/** Gives a row for each model, with NaN where it has no value. */
type ValuesOf = (models: PreparedModel[]) => Promise<Float64Array[]>;

/** The errors at some quotes, over a space of models. */
export abstract class Objective implements Problem<Candidate> {
  readonly bounds: readonly Interval[];
  /** Why the last place of these that had no model was refused. */
  objection: string | undefined;

  constructor(protected readonly space: Space) {
    this.bounds = space.bounds;
  }

  /** Good enough to rank starts. */
  abstract score(places: readonly Vector[]): Promise<(Candidate | undefined)[]>;
  abstract evaluate(places: readonly Vector[]): Promise<(Candidate | undefined)[]>;
  abstract differentiate(points: readonly Candidate[]): Promise<Float64Array[][]>;

  protected async candidatesAt(
    places: readonly Vector[],
    valuesOf: ValuesOf,
    residualOf: (value: number, quote: number) => number,
  ): Promise<(Candidate | undefined)[]> {
    const models = places.map((place) => this.space.modelAt(place));
    if (models.includes(undefined)) this.objection = this.space.objection;
    const rows = (await valuesOf(models.filter((model) => !!model))).values();
    return models.map((model, index) => {
      if (!model) return undefined;
      const fitted = rows.next().value as Float64Array;
      const residuals = fitted.map(residualOf);
      const cost = dot(residuals, residuals);
      return Number.isFinite(cost) ? { at: places[index], model, fitted, residuals, cost } : undefined;
    });
  }
}

/** The first place of each list that can be priced, if any can. */
export async function firstPriced(
  objective: Objective,
  lists: readonly Vector[][],
): Promise<(Candidate | undefined)[]> {
  const found: (Candidate | undefined)[] = lists.map(() => undefined);
  for (let rank = 0; ; rank++) {
    const open = [...lists.keys()].filter((list) => !found[list] && rank < lists[list].length);
    if (open.length === 0) return found;
    const candidates = await objective.evaluate(open.map((list) => lists[list][rank]));
    for (const [i, list] of open.entries()) found[list] = candidates[i];
  }
}
