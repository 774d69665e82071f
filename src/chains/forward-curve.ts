import { accrued, type Rate, type ZeroCurve } from "../market/curve.js";

export interface Carry {
  forward: number;
  discount: number;
}

export interface Pillar extends Carry {
  maturity: number;
}

/** In years. A shorter pillar's yield is mostly noise in the spot. */
const SHORTEST_YIELD = 0.2;
/** How far a true forward may be off the curve, as a share: at a pillar, and for each year from the nearest. */
const [LEEWAY, LEEWAY_A_YEAR] = [0.003, 0.01];

export function isUsable({ forward, discount }: Carry): boolean {
  return forward > 0 && forward < Infinity && discount > 0 && discount < Infinity;
}

/** Forwards between and beyond known ones, by the zero curve of the yield that these imply. */
export class ForwardCurve {
  private readonly spot: number;
  private readonly yields: ZeroCurve;

  /** The pillars are in order of maturity, and may be none. */
  constructor(pillars: readonly Pillar[], spot: number) {
    this.spot = spot;
    this.yields = {
      times: pillars.map(({ maturity }) => maturity),
      rates: pillars.map(({ forward, discount, maturity }) => Math.log(spot / forward / discount) / maturity),
    };
  }

  /** The discounted forward. A given yield holds beyond the last pillar. */
  prepaidAt(maturity: number, given?: Rate): number {
    const last = this.yields.times.at(-1) ?? 0;
    const within = given === undefined && last >= SHORTEST_YIELD ? maturity : Math.min(maturity, last);
    const beyond = accrued(given ?? 0, maturity) - accrued(given ?? 0, within);
    return this.spot * Math.exp(-(within > 0 ? accrued(this.yields, within) : 0) - beyond);
  }

  admits({ forward, discount }: Carry, maturity: number): boolean {
    const distance = this.yields.times.reduce((least, time) => Math.min(least, Math.abs(time - maturity)), Infinity);
    return Math.abs((forward * discount) / this.prepaidAt(maturity) - 1) <= LEEWAY + LEEWAY_A_YEAR * distance;
  }
}
