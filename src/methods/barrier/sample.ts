import { courseOf } from "./course.js";
import type { Leg } from "./leg.js";
import type { Mesh } from "./mesh.js";
import type { Plan } from "./plan.js";
import type { ReadRun } from "./readings.js";

/** A leg on one mesh. */
export interface LegSample {
  /** The sums over its paths, by the stencil's weights and by its checks. */
  values: Float64Array;
  checks: Float64Array;
  /** The first path's own. */
  undifferenced: Float64Array;
  readings: Float64Array;
}

/** A study's legs on one mesh. */
export class Sample {
  /** Fill the legs when they are run. */
  readonly runs: ReadRun[];
  private readonly legs = new Map<Leg, LegSample>();

  constructor(plan: Plan, mesh: Mesh) {
    this.runs = plan.study[0].paths.map((path, index) => ({
      plan,
      path,
      course: courseOf(path.terms),
      mesh,
      take: (leg, readings) => this.take(leg, readings, index),
    }));
  }

  of(leg: Leg): LegSample {
    return this.legs.get(leg) as LegSample;
  }

  private take(leg: Leg, readings: Float64Array, path: number): void {
    const own = leg.valuesOf(readings, path);
    const zeros = (): Float64Array => new Float64Array(own.length);
    const sums = this.legs.get(leg) ?? { values: zeros(), checks: zeros(), undifferenced: own, readings };
    this.legs.set(leg, sums);
    if (path === 0) Object.assign(sums, { undifferenced: own, readings: readings.slice() });
    for (let index = 0; index < own.length; index++) {
      sums.values[index] += leg.weights[path] * own[index];
      sums.checks[index] += leg.checks[path] * own[index];
    }
  }
}
