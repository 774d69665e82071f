import { boundsOf } from "../contracts/payoff.js";
import { type TotalVol, totalVolOfShortfall, totalVolOfTimeValue } from "../market/total-vol.js";
import { HOST_ROUNDING } from "../methods/ledger.js";
import type { Goal } from "../methods/method.js";
import { moneynessOf, type Slice, type StrikeTable } from "../methods/slice.js";
import type { Integral } from "../methods/transform.js";
import { ALLOWANCE } from "./allowances.js";
import { hasNull } from "./columns.js";
import type { Priced } from "./priced.js";

/** With a larger relative error, a value's first-order effect on its vol is no guide. */
const LARGEST_DOUBT = 0.25;

type Source = Omit<Priced, "into" | "solve">;

/** Finds vols from the prices where those have digits enough, and from contours' integrals elsewhere. */
class VolGoal implements Goal {
  readonly order = 0;
  readonly strikes: StrikeTable;
  readonly relativeTarget: number;
  private readonly found: TotalVol = { deviation: 0, elasticity: 0 };

  constructor(
    private readonly priced: Source,
    private readonly vols: Float64Array,
  ) {
    this.strikes = priced.prices.strikes;
    // A vol is never more sensitive, relatively, than about its value.
    this.relativeTarget = Math.min((ALLOWANCE / 2) * priced.tolerance, LARGEST_DOUBT / 10);
  }

  target(): number {
    return 0;
  }

  isOpen(cell: number): boolean {
    return Number.isNaN(this.vols[cell]);
  }

  hasOpenCell(slice: Slice): boolean {
    return hasNull(this.vols, slice);
  }

  /** Between the poles, the integral is minus the price's distance from its upper bound. */
  take(slice: Slice, index: number, integral: Integral, outcome: number): void {
    const { side, logScale, error } = integral;
    const value = side === "middle" ? -integral.value : integral.value;
    const k = moneynessOf(this.strikes, slice, index);
    this.invert(slice, index, side === "middle", logScale + Math.log(value) + k / 2, error / value);
    if (this.priced.mayImprovePrices) this.priced.prices.take(slice, index, integral, outcome);
  }

  takePrices(slice: Slice): void {
    const { prices } = this.priced;
    const { strike, isCall } = this.strikes;
    const asset = slice.horizon.prepaidForward;
    const logAsset = Math.log(asset);
    for (let i = 0, at = slice.firstStrike; i < slice.strikeCount; i++, at++) {
      const { floor, ceiling } = boundsOf("european", isCall[at] === 1, slice.horizon, strike[at]);
      const price = prices.cells.price[slice.firstCell + i];
      const timeValue = price - floor;
      const shortfall = ceiling - price;
      const value = Math.min(timeValue, shortfall);
      const error = prices.errorOf(slice, i) + HOST_ROUNDING * Math.max(asset, prices.cashOf(slice, i));
      const logValue = Math.log(value) - logAsset - moneynessOf(this.strikes, slice, i) / 2;
      this.invert(slice, i, shortfall < timeValue, logValue, error / value);
    }
  }

  /** `logValue` is over √(forward × strike), and `doubt` is its relative error. */
  private invert(slice: Slice, index: number, isShortfall: boolean, logValue: number, doubt: number): void {
    if (!(doubt >= 0 && doubt < LARGEST_DOUBT)) return;
    const k = moneynessOf(this.strikes, slice, index);
    if (isShortfall) totalVolOfShortfall(k, logValue, this.found);
    else totalVolOfTimeValue(k, logValue, this.found);
    const vol = this.found.deviation / Math.sqrt(slice.horizon.maturity);
    const share = doubt / ((1 - doubt) ** 2 * this.found.elasticity);
    const isWithin = share < LARGEST_DOUBT && 1.25 * share * vol <= ALLOWANCE * this.priced.tolerance * (1 + vol);
    if (isWithin) this.vols[slice.firstCell + index] = vol;
  }
}

/** Fills the cells of `vols`, which start as NaN, wherever a vol can be brought within its bound. */
export async function writeImpliedVols(priced: Source, vols: Float64Array): Promise<void> {
  const goal = new VolGoal(priced, vols);
  for (const slice of priced.slices) goal.takePrices(slice);
  await priced.solveWings(priced.slices, goal);
}
