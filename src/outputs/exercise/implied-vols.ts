import { maturityOf, putMarketOf } from "../../contracts/dated.js";
import { americanPutVol } from "../../market/american/implied-vol.js";
import type { FoundVol } from "../../market/american/vol-search.js";
import { seekingCashDividendVol } from "../../market/cash/implied-vol.js";
import type { Stepwise } from "../../math/stepwise.js";
import { putOf } from "../../methods/induction/goal.js";
import type { Ledger } from "../../methods/ledger.js";
import type { Slice } from "../../methods/slice.js";
import { ALLOWANCE } from "../allowances.js";
import { emptyColumn, hasNull, TRAITS } from "../columns.js";
import { writeImpliedVols } from "../implied-vols.js";
import { measure, type PricedInduction } from "../induction/priced.js";

/** A price is too rough for its vol where vega is small. It is then found again, to this share of the tolerance. */
const TIGHTENING = 0.02;
/** A European costs less, and its wings go further. */
const [WING_TIGHTENING, TIGHTEST_WING] = [1e-4, 1e-10];
const wingToleranceOf = (tolerance: number): number => Math.max(WING_TIGHTENING * tolerance, TIGHTEST_WING);
/** Black–Scholes prices are found to this share of the tolerance. */
const INVERSION_SHARE = 0.1;
/** Vega is that at the price found, and the true price may be where it is smaller. */
const VEGA_MARGIN = 1.5;
/** With a larger error beside what a doubling of the vol would add, vega is no guide. */
const LARGEST_DOUBT = 0.02;

/** The vol of a cell's price, with vega in money and the inversion's own error. */
function* invert(slice: Slice, index: number, ledger: Ledger, tolerance: number): Stepwise<FoundVol | undefined> {
  const { terms } = putOf(slice);
  const { isCall, isAmerican, rate, dividendYield, drops } = terms;
  const [{ spot }, maturity, at] = [slice.horizon, maturityOf(terms), slice.firstStrike + index];
  const [strike, logStrike] = [ledger.strikes.strike[at], ledger.strikes.logStrike[at]];
  const price = ledger.cells.price[slice.firstCell + index];
  if (drops) {
    return yield* seekingCashDividendVol(
      { ...putMarketOf(isCall, terms), isAmerican, spot, strike, maturity, drops },
      price,
      tolerance,
    );
  }
  const unit = isCall ? spot : strike;
  const found = americanPutVol(
    { maturity, rate, dividendYield },
    isCall ? logStrike : -logStrike,
    price / unit,
    tolerance,
  );
  return found && { ...found, vega: unit * found.vega };
}

function* volOf(
  { tolerance }: PricedInduction,
  slice: Slice,
  index: number,
  ledger: Ledger,
  accuracy: number,
): Stepwise<number> {
  const found = yield* invert(slice, index, ledger, accuracy);
  yield;
  if (!found) return NaN;
  const error = (VEGA_MARGIN * ledger.errorOf(slice, index)) / found.vega + found.error;
  const isWithin = error <= ALLOWANCE * tolerance * (1 + found.vol - error) && error < LARGEST_DOUBT * found.vol;
  return isWithin ? found.vol : NaN;
}

/** Fills the vols of Americans, or of Europeans with dividends, wherever one can be brought within its bound. */
export async function writeInvertedVols(priced: PricedInduction, vols: Float64Array): Promise<void> {
  const { prices, tolerance, into, breaks } = priced;
  const isWanted = (cell: number): boolean => Number.isNaN(vols[cell]) && !(into.traits[cell] & TRAITS.exercised);
  function* write(slice: Slice, standIn: Slice, ledger: Ledger, accuracy: number): Stepwise<boolean> {
    const { type, values } = slice.model;
    let isComplete = true;
    for (let i = 0, cell = slice.firstCell; i < slice.strikeCount; i++, cell++) {
      if (!isWanted(cell)) continue;
      // Black–Scholes is its own implied model, however small the price.
      const isOwn = type.definition.type === "black-scholes" && values.sigma > 0;
      vols[cell] = isOwn ? values.sigma : yield* volOf(priced, standIn, i, ledger, accuracy);
      isComplete &&= !isWanted(cell);
    }
    return isComplete;
  }

  const usual = INVERSION_SHARE * tolerance;
  const slices: Slice[] = [];
  for (const slice of priced.slices)
    if (!(await breaks.through(write(slice, slice, prices, usual)))) slices.push(slice);
  const tighter = slices[0]?.dated?.isAmerican ? TIGHTENING * tolerance : wingToleranceOf(tolerance);
  const quantity = { ...prices.quantity, tolerance: () => tighter };
  const { ledgers, pairs } = await measure({ ...priced, slices }, [[0, quantity]]);
  for (const [slice, standIn] of pairs) {
    await breaks.through(write(slice, standIn, ledgers[0], slice.dated?.drops ? tighter : usual));
  }
}

/** For a model with no contour, whose wings can only be priced again to more digits. */
export async function writeEuropeanVols(priced: PricedInduction, vols: Float64Array): Promise<void> {
  const { prices, tolerance } = priced;
  const source = { tolerance, mayImprovePrices: false, solveWings: async () => {} };
  await writeImpliedVols({ ...source, slices: priced.slices, prices }, vols);

  const slices = priced.slices.filter((slice) => hasNull(vols, slice));
  const quantity = { ...prices.quantity, tolerance: () => wingToleranceOf(tolerance) };
  const {
    ledgers: [ledger],
    pairs,
  } = await measure({ ...priced, slices }, [[0, quantity]]);
  const finer = emptyColumn(ledger.cells.price.length);
  await writeImpliedVols({ ...source, slices: pairs.map(([, standIn]) => standIn), prices: ledger }, finer);
  for (const [{ firstCell, strikeCount }, standIn] of pairs) {
    for (let i = 0; i < strikeCount; i++) vols[firstCell + i] ||= finer[standIn.firstCell + i];
  }
}
