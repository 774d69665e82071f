import { basketOf, basketScaleOf, weightsOf } from "../../contracts/basket.js";
import { BASKET } from "../../contracts/contract.js";
import { fits, mostWorkOn, outgrowsFft } from "../../methods/basket/cost.js";
import { axesOf, type BasketProblem, boundsOf } from "../../methods/basket/problem.js";
import {
  type Bench,
  type Estimate,
  layoutOf,
  Refinement,
  refinePrice,
  sampleOf,
} from "../../methods/basket/refinement.js";
import { type Basket, problemOf } from "../../methods/basket/terms.js";
import { Budget } from "../../methods/budget.js";
import { HOST_ROUNDING, newCells } from "../../methods/ledger.js";
import { MULTI_BLACK_SCHOLES } from "../../models/catalogue.js";
import { type BasketColumns, BasketGreeks, writePayoffGreeks } from "../../outputs/basket/greeks.js";
import { emptyColumn, newOutputCells, PER_ASSET, TRAITS } from "../../outputs/columns.js";
import { Ladder, PAYOFF_OUTCOME } from "../ladder.js";
import { routeOf } from "../method-choice.js";
import { type Settings, toleranceFor } from "../options.js";
import type { Pace } from "../pace.js";
import type { PricedCells } from "../result.js";
import type { Route } from "../routing.js";
import { BASKET_METHOD } from "./basket-method.js";

/** What a basket's `sensitivities` are named. */
export const BASKET_PARAMETERS: readonly string[] = ["sigma", "correlation"];

/** Rounding that takes this share of the tolerance is left to a more accurate back end. */
const ROUNDING_SHARE = 0.4;
/** An estimate is stored in 32 bits, and must never round down, to 0 or to infinity. */
const [STORING, LEAST_STORED] = [1 + 2 ** -22, 2 ** -126];
/** By the number of axes: how many one-asset inductions cost as much as one date. */
const INDUCTIONS_PER_DATE: Record<number, number> = { 2: 0.1, 3: 0.5, 4: 5 };

/** As a ledger holds a price to its bounds. One that strays further than its estimate allows says nothing. */
function withinBounds(problem: BasketProblem, { value, error }: Estimate): Estimate {
  const { floor, ceiling } = boundsOf(problem);
  const isSound = value >= floor - error && value <= ceiling + error;
  const price = isSound ? Math.min(Math.max(value, floor), ceiling) : (floor + ceiling) / 2;
  const toFarBound = Math.max(price - floor, ceiling - price);
  return { value: price, error: (isSound ? Math.min(error, toFarBound) : toFarBound) + ceiling * HOST_ROUNDING };
}

/** The value on a lattice that the caller fixed. Its error is measured against the refined value. */
async function onFixedLattice(
  problem: BasketProblem,
  nodes: number,
  refined: Estimate,
  bench: Bench,
): Promise<Estimate> {
  const layout = layoutOf(problem, problem, 0, nodes, bench);
  if (!fits(layout.lattice, bench.backend)) return { value: NaN, error: Infinity };
  const { value } = (await sampleOf(layout, bench)).reading;
  return { value, error: refined.error + Math.abs(value - refined.value) };
}

/** One call's pricing of baskets. They share nothing, since each one's lattices are turned to suit its payoff. */
export class BasketRun {
  private readonly ladder: Ladder;
  private readonly tolerance: number;

  constructor(
    private readonly settings: Settings,
    private readonly route: Route,
    private readonly pace: Pace,
  ) {
    this.ladder = new Ladder(routeOf(settings.method, route));
    this.tolerance = toleranceFor(settings, BASKET, MULTI_BLACK_SCHOLES);
  }

  /** For baskets in one market, whose strikes the cells run through again and again. */
  newCells(count: number, spots: readonly number[], strikes: readonly number[]): PricedCells & { assets: number } {
    const { outputs } = this.settings;
    const lists = PER_ASSET.filter((name) => outputs.includes(name)).map((name) => [
      name,
      emptyColumn(count * spots.length),
    ]);
    return {
      ...newCells(count),
      scale: Float64Array.from(strikes, (strike) => basketScaleOf(spots, strike)),
      outcomes: this.ladder.outcomes,
      ...newOutputCells(outputs, count, Float64Array.from(strikes)),
      ...Object.fromEntries(lists),
      assets: spots.length,
    };
  }

  async price(basket: Basket, cells: PricedCells, cell: number): Promise<void> {
    const { market, contract } = basket;
    const assets = market.spot.length;
    const [delta, gamma] = PER_ASSET.map((name) => cells[name]?.subarray(cell * assets, (cell + 1) * assets));
    const [vega, theta, rho] = [cells.vega, cells.theta, cells.rho].map((column) => column?.subarray(cell, cell + 1));
    const columns = { delta, gamma, vega, theta, rho };
    cells.traits.fill(TRAITS.basket | (contract.maturity === 0 ? TRAITS.expired : 0), cell, cell + 1);
    if (contract.maturity > 0) await this.climb(basket, columns, cells, cell);
    else {
      const amounts = weightsOf(contract, assets).map((weight, asset) => weight * market.spot[asset]);
      const gain = basketOf(contract.payoff, amounts) - contract.strike;
      cells.price[cell] = Math.max(contract.right === "call" ? gain : -gain, 0);
      cells.relativeError[cell] = 0;
      cells.outcome[cell] = PAYOFF_OUTCOME + 1;
      writePayoffGreeks(basket, columns);
    }
    await this.pace.advance(1);
  }

  private async climb(basket: Basket, columns: BasketColumns, cells: PricedCells, cell: number): Promise<void> {
    const { ladder, tolerance, pace, settings } = this;
    const problem = problemOf(basket);
    const target = tolerance / STORING ** 2;
    const budget = new Budget();
    let held = Infinity;
    const offer = (estimate: Estimate, outcome: number): void => {
      const { value, error } = withinBounds(problem, estimate);
      if (held < target || error >= held) return;
      held = error;
      cells.price[cell] = value * cells.scale[cell % cells.scale.length];
      cells.relativeError[cell] = error * STORING + LEAST_STORED;
      cells.outcome[cell] = outcome + Number(cells.relativeError[cell] < tolerance);
    };

    const slices = problem.dates.length * INDUCTIONS_PER_DATE[axesOf(problem)];
    await ladder.ascend(
      BASKET_METHOD,
      { slices, cells: 1, isInduction: true },
      tolerance,
      async (backend, outcome, isLast) => {
        const bench = { backend, tolerance, budget, afterJob: () => pace.advance(0) };
        const refinement = new Refinement(problem, bench, mostWorkOn(backend));
        const [{ rounding, lattice }] = refinement.next;
        if (!fits(lattice, backend) || (!isLast && rounding > ROUNDING_SHARE * tolerance)) return true;
        const refined = await refinePrice(refinement, target);
        const { N } = settings.method;
        const found = N === undefined ? refined : await onFixedLattice(problem, N, refined, bench);
        if (Number.isFinite(found.value)) offer(found, outcome);
        const greeks = new BasketGreeks(basket, problem, bench, columns);
        await greeks.find(refinement);
        // Two assets may need a longer FFT than a workgroup holds, which the CPU can take.
        const needsCpu =
          this.route.choice === "auto" && refined.error >= target && outgrowsFft(refinement.next[0].lattice, backend);
        return greeks.lacksDigits || held === Infinity || needsCpu;
      },
    );
    if (settings.outputs.length > 0) ladder.warnOfOutputs();
    if (held < Infinity) return;
    offer({ value: NaN, error: Infinity }, ladder.indexOf({ method: "bounds", backend: "cpu", precision: "f64" }));
  }
}
