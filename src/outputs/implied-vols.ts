import { type TotalVol, totalVolOfShortfall, totalVolOfTimeValue } from "../market/total-vol.js";
import { HOST_ROUNDING, Ledger, newCells } from "../methods/ledger.js";
import type { Goal } from "../methods/method.js";
import { endToEnd, moneynessOf, type Slice, type StrikeTable } from "../methods/slice.js";
import type { Integral } from "../methods/transform.js";
import { ALLOWANCE } from "./allowances.js";
import { hasNull } from "./columns.js";
import type { Priced } from "./priced.js";

/** With a larger relative error, a value's first-order effect on its vol is no guide. */
const LARGEST_DOUBT = 0.25;

/** Of the second series, which is as tight as a series gets. */
const SHARP_TOLERANCE = 1e-12;
/** A guess is offered only if the one before was this close. */
const CLOSE_GUESS = 1e-4;

type Source = Omit<Priced, "into" | "solve">;

/** Finds vols from the prices where those have digits enough, and from contours' integrals elsewhere. */
class VolGoal implements Goal {
  readonly order = 0;
  readonly strikes: StrikeTable;
  readonly relativeTarget: number;
  private readonly found: TotalVol = { deviation: 0, elasticity: 0 };
  /** The last three deviations that were found, newest first, and how far off their parabola's guess would have been. */
  private readonly recent = new Float64Array(4);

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
    // Integrals come in no fixed order, so a guess would make the last bit turn on timing.
    this.recent.fill(NaN);
    this.invert(slice, index, side === "middle", logScale + Math.log(value) + k / 2, error / value);
    if (this.priced.mayImprovePrices) this.priced.prices.take(slice, index, integral, outcome);
  }

  /** Inverts the prices that a ledger holds for `held`, which stands for the slice there. */
  takePrices(slice: Slice, ledger: Ledger, held: Slice): void {
    const { vols, priced } = this;
    const { firstCell, strikeCount } = slice;
    const { strike, logStrike, isCall, scale } = this.strikes;
    const { price: prices, relativeError, outcome } = ledger.cells;
    const { prepaidForward: asset, discount, carry } = slice.horizon;
    const logAsset = Math.log(asset);
    const improves = priced.mayImprovePrices && ledger !== priced.prices;
    this.recent.fill(NaN);
    for (let i = 0, at = slice.firstStrike, cell = held.firstCell; i < strikeCount; i++, at++, cell++) {
      if (outcome[cell] === 0 || !Number.isNaN(vols[firstCell + i])) continue;
      const cash = discount * strike[at];
      const ceiling = isCall[at] === 1 ? asset : cash;
      const timeValue = prices[cell] - Math.max(ceiling - (isCall[at] === 1 ? cash : asset), 0);
      const shortfall = ceiling - prices[cell];
      const value = Math.min(timeValue, shortfall);
      const error = relativeError[cell] * scale[at];
      const doubt = (error + HOST_ROUNDING * Math.max(asset, cash)) / value;
      if (!(doubt < LARGEST_DOUBT)) continue;
      this.invert(slice, i, shortfall < timeValue, Math.log(value) - logAsset - (logStrike[at] - carry) / 2, doubt);
      if (improves) priced.prices.offer(slice, i, prices[cell], error, outcome[cell] & ~1);
    }
  }

  /** `logValue` is over √(forward × strike), and `doubt` is its relative error. */
  private invert(slice: Slice, index: number, isShortfall: boolean, logValue: number, doubt: number): void {
    if (!(doubt >= 0 && doubt < LARGEST_DOUBT)) return;
    const k = moneynessOf(this.strikes, slice, index);
    const { recent, found } = this;
    // Strikes often come evenly, and a smile is smooth.
    const expected = 3 * (recent[0] - recent[1]) + recent[2];
    const guess = recent[3] < CLOSE_GUESS ? expected : NaN;
    if (isShortfall) totalVolOfShortfall(k, logValue, found, guess);
    else totalVolOfTimeValue(k, logValue, found, guess);
    recent[3] = Math.abs(expected / found.deviation - 1);
    recent[2] = recent[1];
    recent[1] = recent[0];
    recent[0] = found.deviation;
    const vol = found.deviation / Math.sqrt(slice.horizon.maturity);
    const share = doubt / ((1 - doubt) * (1 - doubt) * found.elasticity);
    const isWithin = share < LARGEST_DOUBT && 1.25 * share * vol <= ALLOWANCE * this.priced.tolerance * (1 + vol);
    if (isWithin) this.vols[slice.firstCell + index] = vol;
  }
}

/** Fills the cells of `vols`, which start as NaN, wherever a vol can be brought within its bound. */
export async function writeImpliedVols(priced: Source, vols: Float64Array): Promise<void> {
  const goal = new VolGoal(priced, vols);
  const { prices, solveSharply } = priced;
  for (const slice of priced.slices) goal.takePrices(slice, prices, slice);
  if (solveSharply && priced.tolerance > SHARP_TOLERANCE) {
    // A longer series costs a tenth of a slice's contours, and leaves them only the furthest strikes.
    const open = priced.slices.filter((slice) => goal.hasOpenCell(slice));
    const { slices, cells } = endToEnd(open);
    const sharp = new Ledger({ ...prices.quantity, tolerance: () => SHARP_TOLERANCE }, prices.strikes, newCells(cells));
    await solveSharply(slices, sharp);
    for (const [index, slice] of open.entries()) goal.takePrices(slice, sharp, slices[index]);
  }
  await priced.solveWings(priced.slices, goal);
}
