import { ratesBeside } from "../../market/cash/yields.js";
import { accrued, type Rate, type ZeroCurve } from "../../market/curve.js";
import { type Dividend, dropsUpTo, escrowOf } from "../../market/dividends.js";

export interface Carry {
  forward: number;
  discount: number;
}

export interface Pillar extends Carry {
  maturity: number;
}

/** Listed dividends, and the rate to discount them at where one is given. */
export interface Cash {
  dividends?: readonly Dividend[];
  rate?: Rate;
}

/** In years. A shorter pillar's yield is mostly noise in the spot. */
const SHORTEST_YIELD = 0.2;
/** How far a true forward may be off the curve, as a share: at a pillar, and for each year from the nearest. */
const [LEEWAY, LEEWAY_A_YEAR] = [0.003, 0.01];

export function isUsable({ forward, discount }: Carry): boolean {
  return forward > 0 && forward < Infinity && discount > 0 && discount < Infinity;
}

/** The part of today's spot that pays the dividends up to a maturity. `incomeAt` is yield × time. */
export function escrowUpTo(
  { maturity, discount }: Omit<Pillar, "forward">,
  { dividends, rate = -Math.log(discount) / maturity }: Cash,
  incomeAt: (time: number) => number = () => 0,
): number {
  return dropsUpTo(dividends, maturity).reduce(
    (sum, drop) => sum + escrowOf(drop, rate, incomeAt(drop.time) / drop.time),
    0,
  );
}

function yieldOf(spot: number, pillar: Pillar, { dividends }: Cash): number {
  const { forward, discount, maturity } = pillar;
  const drops = dropsUpTo(dividends, maturity);
  return drops.length > 0
    ? ratesBeside(spot, pillar, drops).dividendYield
    : Math.log(spot / forward / discount) / maturity;
}

/** Forwards between and beyond known ones, by the zero curve of the yield that these imply beside any dividends. */
export class ForwardCurve {
  private readonly spot: number;
  private readonly yields: ZeroCurve;
  private readonly cash: Cash;

  /** The pillars are in order of maturity, and may be none. */
  constructor(pillars: readonly Pillar[], spot: number, cash: Cash) {
    this.spot = spot;
    this.cash = cash;
    this.yields = {
      times: pillars.map(({ maturity }) => maturity),
      rates: pillars.map((pillar) => yieldOf(spot, pillar, cash)),
    };
  }

  private incomeAt(maturity: number, given?: Rate): number {
    const last = this.yields.times.at(-1) ?? 0;
    const within = given === undefined && last >= SHORTEST_YIELD ? maturity : Math.min(maturity, last);
    const beyond = accrued(given ?? 0, maturity) - accrued(given ?? 0, within);
    return (within > 0 ? accrued(this.yields, within) : 0) + beyond;
  }

  /** The discounted forward. A given yield holds beyond the last pillar. */
  prepaidAt(maturity: number, discount: number, given?: Rate): number {
    const escrow = escrowUpTo({ maturity, discount }, this.cash, (time) => this.incomeAt(time, given));
    return (this.spot - escrow) * Math.exp(-this.incomeAt(maturity, given));
  }

  admits({ forward, discount }: Carry, maturity: number): boolean {
    const distance = this.yields.times.reduce((least, time) => Math.min(least, Math.abs(time - maturity)), Infinity);
    return Math.abs((forward * discount) / this.prepaidAt(maturity, discount) - 1) <= LEEWAY + LEEWAY_A_YEAR * distance;
  }
}
