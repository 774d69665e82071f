// A grid's error along each axis, from how its values changed over the last two levels.

import type { Leg } from "../barrier/leg.js";
import type { Chain } from "./chain.js";
import type { Sample, Samples } from "./samples.js";
import { exercisesOften } from "./schedule.js";
import { Unseen } from "./unseen.js";

export const AXES = ["space", "variance", "dates"] as const;
export type Axis = (typeof AXES)[number];
export type Resolution = Record<Axis, number>;

/** The last change is multiplied by 2.5, which covers an error that falls by only √2 a level. */
const MARGIN = 2.5;
/** Where a level halves the cells, an error falls by 2 at least. */
const HALVING_MARGIN = 1.25;
/** In case the last change is small by chance, it counts as at least this share of the one before. */
const LEAST_SHRINKAGE: Record<Axis, number> = { space: 1 / 8, variance: 1 / 8, dates: 1 / 4 };

/** Richardson's extrapolant, which removes the error that is proportional to the spacing of the dates. */
function extrapolant(fine: Sample, coarse: Sample | undefined): Sample {
  if (!coarse) return fine;
  const blend = (name: keyof Sample): Float64Array => fine[name].map((value, at) => 2 * value - coarse[name][at]);
  return { values: blend("values"), slopes: blend("slopes"), checks: blend("checks"), readings: fine.readings };
}

/** One grid's values, and how far each may be off along an axis. */
interface Judged {
  finest: Sample;
  errorAlong(axis: Axis, at: number): number;
}

export class Changes {
  private readonly unseen: Unseen;
  private readonly shrinkage: Record<Axis, number>;

  constructor(
    private readonly leg: Leg,
    private readonly chain: Chain,
    private readonly samples: Samples,
  ) {
    this.unseen = new Unseen(leg, chain);
    const isSecondOrder = leg.reading === "exercise" && exercisesOften(leg.paths[0].terms);
    this.shrinkage = { ...LEAST_SHRINKAGE, ...(isSecondOrder && { space: chain.spaceRatio ** -2 }) };
  }

  async at(now: Resolution): Promise<Judged> {
    const { leg, chain, unseen } = this;
    const { byAxis, bermudans } = await this.series(now);
    const [finest] = byAxis.space as Sample[];
    const cell = chain.cellAt(now);
    const errorAlong = (axis: Axis, at: number): number => {
      const series = byAxis[axis];
      if (!series) return 0;
      const [values, slopes] = (["values", "slopes"] as const).map((name) =>
        [0, 1].map((fewer) => Math.abs(series[fewer][name][at] - series[fewer + 1][name][at])),
      );
      // An error that swings with the spot may vanish here by chance, but then its slope does not.
      const [last, earlier] = [0, 1].map((fewer) => Math.hypot(values[fewer], cell * slopes[fewer]));
      const margin = axis === "space" && chain.spaceRatio >= 2 ? HALVING_MARGIN : MARGIN;
      const seen = margin * Math.max(last, this.shrinkage[axis] * earlier);
      const gain = leg.gainOf(at, finest.readings, finest.values[at]);
      if (axis === "variance" || gain === 0) return seen;
      if (axis === "space") {
        const slopeChange = margin * Math.max(slopes[0], slopes[1] / 2);
        return seen + gain * unseen.inSpace(now, at, Math.abs(finest.slopes[at]) / gain, slopeChange / gain);
      }
      const lastGain = Math.abs(bermudans[0].values[at] - bermudans[1].values[at]);
      return seen + gain * unseen.inDates(now.dates, at, lastGain / gain);
    };
    return { finest, errorAlong };
  }

  /** For each axis, the values on this grid and on the two coarser ones; and an American's Bermudans, the finest first. */
  private async series(now: Resolution): Promise<{ byAxis: Partial<Record<Axis, Sample[]>>; bermudans: Sample[] }> {
    const { isAmerican } = this.leg.paths[0].terms;
    const dateLevels = (isAmerican ? [0, 1, 2, 3] : [0]).map((fewer) => now.dates - fewer);
    const bermudans = await this.samples.at(now, dateLevels);
    const byAxis: Partial<Record<Axis, Sample[]>> = {};
    if (isAmerican) byAxis.dates = [0, 1, 2].map((at) => extrapolant(bermudans[at], bermudans[at + 1]));
    const axes: Axis[] = this.chain.hasLayers ? ["space", "variance"] : ["space"];
    for (const axis of axes) {
      const series: Sample[] = [];
      for (const fewer of [0, 1, 2]) {
        const [fine, coarse] = await this.samples.at({ ...now, [axis]: now[axis] - fewer }, dateLevels.slice(0, 2));
        series.push(extrapolant(fine, coarse));
      }
      byAxis[axis] = series;
    }
    return { byAxis, bermudans };
  }
}
