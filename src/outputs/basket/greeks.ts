// A basket's Greeks. Each is given only if its estimate is within its bound.

import { basketOf, basketScaleOf, weightsOf } from "../../contracts/basket.js";
import { mostWorkOn } from "../../methods/basket/cost.js";
import { TRIALS } from "../../methods/basket/estimate.js";
import type { BasketProblem } from "../../methods/basket/problem.js";
import type { Bench, Refinement } from "../../methods/basket/refinement.js";
import type { Basket } from "../../methods/basket/terms.js";
import { allowanceOf } from "../allowances.js";
import type { Columns } from "../columns.js";
import { type Bump, rateBump, spotBump, timeBump, volatilityBump } from "./bumps.js";
import { bumpSource, type SlopeSource, spotSource } from "./slopes.js";

/** One basket's places in the columns that were asked for: an entry for each asset of delta and gamma, and one of the others. */
export type BasketColumns = Pick<Columns, "delta" | "gamma" | "vega" | "theta" | "rho">;

/** One number that is still wanted. It is `unit` × the derivative of this order, less 1. */
interface Wish {
  name: keyof BasketColumns;
  index: number;
  order: 0 | 1;
  unit: number;
}

/** Each of up to seven differences may take this share of a price's work. */
const DIFFERENCE_WORK_SHARE = 1 / 12;
/** Past this many levels beyond those that it starts with, a source is given up. Each costs twice the last. */
const [EXTRA_READ_LEVELS, DIFFERENCE_LEVELS] = [3, TRIALS + 8];
/** Rounding that takes this share of a bound is worth a more accurate back end. */
const ROUNDING_SHARE = 1 / 4;

/** Fills what it can of one basket's Greeks, on one back end. */
export class BasketGreeks {
  /** Whether rounding stood in the way of any. */
  lacksDigits = false;
  private readonly scale: number;

  constructor(
    private readonly basket: Basket,
    private readonly problem: BasketProblem,
    private readonly bench: Bench,
    private readonly into: BasketColumns,
  ) {
    this.scale = basketScaleOf(basket.market.spot, basket.contract.strike);
  }

  /** `prices` are the lattices that the price came from. */
  async find(prices: Refinement): Promise<void> {
    const { basket, problem, scale } = this;
    const mostLevels = prices.levels.length + EXTRA_READ_LEVELS;
    for (const [index, spot] of basket.market.spot.entries()) {
      const wishes: Wish[] = [
        { name: "delta", index, order: 0, unit: scale / spot },
        { name: "gamma", index, order: 1, unit: scale / spot / spot },
      ];
      if (problem.dates[0].amounts[index] === 0)
        for (const { name } of wishes) this.into[name]?.fill(0, index, index + 1);
      await this.grant(wishes, spotSource(prices, problem, index), mostLevels);
      await this.grantByBump(wishes, spotBump(problem, index));
    }
    const bumps = { vega: volatilityBump(problem), theta: timeBump(problem, basket.market), rho: rateBump(problem) };
    for (const name of ["vega", "theta", "rho"] as const) {
      await this.grantByBump([{ name, index: 0, order: 0, unit: scale }], bumps[name]);
    }
  }

  private grantByBump(wishes: Wish[], bump: Bump | undefined): Promise<void> {
    const { problem, bench } = this;
    const source = bump && bumpSource(problem, bump, bench, DIFFERENCE_WORK_SHARE * mostWorkOn(bench.backend));
    return this.grant(wishes, source, DIFFERENCE_LEVELS);
  }

  private async grant(wishes: Wish[], source: SlopeSource | undefined, mostLevels: number): Promise<void> {
    let open = wishes.filter(({ name, index }) => Number.isNaN(this.into[name]?.[index]));
    while (source && open.length > 0) {
      const { refinement } = source;
      if (refinement.levels.length >= TRIALS) open = open.filter((wish) => this.needsFiner(wish, source));
      if (open.length === 0 || refinement.levels.length >= mostLevels || !(await refinement.advance())) return;
    }
  }

  /** Writes the value if it is within its bound. */
  private needsFiner({ name, index, order, unit }: Wish, source: SlopeSource): boolean {
    const { value, error, fixed, rounding } = source.read()[order];
    const sizes = { scale: this.scale, spot: Math.max(...this.basket.market.spot) };
    const allowedAt = (size: number): number => (this.bench.tolerance * allowanceOf(name, unit * size, sizes)) / unit;
    const allowed = allowedAt(Math.max(Math.abs(value) - error, 0));
    if (error <= allowed && Number.isFinite(unit * value)) {
      this.into[name]?.fill(unit * value, index, index + 1);
      return false;
    }
    if (rounding > ROUNDING_SHARE * allowedAt(value)) this.lacksDigits = true;
    return fixed < allowedAt(value);
  }
}

/** At maturity 0. A payoff depends on the spots alone, and has no derivative on a kink. */
export function writePayoffGreeks({ market: { spot }, contract }: Basket, into: BasketColumns): void {
  const { payoff, right, strike } = contract;
  const weights = weightsOf(contract, spot.length);
  const amounts = weights.map((weight, asset) => weight * spot[asset]);
  const [level, sign] = [basketOf(payoff, amounts), right === "call" ? 1 : -1];
  const counts = amounts.map((amount) => payoff === "sum" || amount === level);
  const isInTheMoney = sign * (level - strike) > 0;
  into.vega?.fill(0);
  into.rho?.fill(0);
  if (level === strike || (isInTheMoney && payoff !== "sum" && counts.filter(Boolean).length > 1)) return;
  into.delta?.set(weights.map((weight, asset) => (isInTheMoney && counts[asset] ? sign * weight + 0 : 0)));
  into.gamma?.fill(0);
}
