// A leg's values on the grids that a refinement asks for.

import type { Backend } from "../../backends/backend.js";
import type { Leg } from "../barrier/leg.js";
import { polynomialOf } from "../induction/goal.js";
import { sweepBackward } from "./backward.js";
import type { Chain, Levels } from "./chain.js";
import { sweepForward } from "./forward.js";
import { datesInJob, timesOnChain } from "./schedule.js";
import type { Readings } from "./stage.js";

/** Sums over a leg's paths. */
export interface Sample {
  values: Float64Array;
  /** Of the values, in the spot. */
  slopes: Float64Array;
  /** With the weights that bound a difference's own error. */
  checks: Float64Array;
  /** The first path's. */
  readings: Float64Array;
}

/** A slope's effect on a value is taken over so short a move, since a par spread is not linear in the readings. */
const NUDGE = 1e-4;

function sampleOf(leg: Leg, byPath: readonly Readings[]): Sample {
  const plain = byPath.map(({ measured }, path) => leg.valuesOf(measured, path));
  const slopes = byPath.map(({ measured, slopes }, path) => {
    const nudged = measured.map((reading, index) => reading + NUDGE * slopes[index]);
    return leg.valuesOf(nudged, path).map((value, index) => (value - plain[path][index]) / NUDGE);
  });
  const sumOf = (parts: Float64Array[], weights: readonly number[]): Float64Array =>
    plain[0].map((_, index) => weights.reduce((sum, weight, path) => sum + weight * parts[path][index], 0));
  return {
    values: sumOf(plain, leg.weights),
    slopes: sumOf(slopes, leg.weights),
    checks: sumOf(plain, leg.checks),
    readings: byPath[0].measured,
  };
}

export class Samples {
  private readonly known = new Map<string, Sample>();

  constructor(
    private readonly leg: Leg,
    private readonly chain: Chain,
    private readonly backend: Backend,
    private readonly afterJob: () => Promise<void>,
  ) {}

  /** One for each level of dates, of which the finest comes first. */
  async at(levels: Levels, dateLevels: readonly number[]): Promise<Sample[]> {
    const keyOf = (dates: number): string => `${levels.space} ${levels.variance} ${dates}`;
    const missing = dateLevels.filter((dates) => !this.known.has(keyOf(dates)));
    if (missing.length > 0) {
      const byPath = await this.read(levels, missing);
      missing.forEach((dates, index) => {
        this.known.set(
          keyOf(dates),
          sampleOf(
            this.leg,
            byPath.map((readings) => readings[index]),
          ),
        );
      });
    }
    return dateLevels.map((dates) => this.known.get(keyOf(dates)) as Sample);
  }

  private async read(levels: Levels, dateLevels: readonly number[]): Promise<Readings[][]> {
    const { leg, backend } = this;
    const mix = polynomialOf(leg.order, leg.paths[0].terms.isCall);
    const mixes = [mix, [0, ...mix]];
    const byPath: Readings[][] = [];
    for (const path of leg.paths) {
      const lattice = await this.chain.latticeAt(levels, path, datesInJob(path.terms, dateLevels[0]));
      if (leg.reading === "exercise") {
        const schedules = dateLevels.map((level) => timesOnChain(path.terms, level));
        byPath.push(
          await sweepBackward(lattice, path.terms, schedules, leg.logStrikes as Float64Array, mixes, backend),
        );
      } else byPath.push([await sweepForward(lattice, leg, path, mixes, backend)]);
      await this.afterJob();
    }
    return byPath;
  }
}
