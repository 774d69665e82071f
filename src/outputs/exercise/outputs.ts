import { payoffOf } from "../../contracts/payoff.js";
import { putOf } from "../../methods/induction/goal.js";
import type { Slice } from "../../methods/slice.js";
import { vegaDirection } from "../../models/model.js";
import { type OutputCells, TRAITS } from "../columns.js";
import { writeInductionGreeks } from "../induction/greeks.js";
import type { PricedInduction } from "../induction/priced.js";
import { writeAmericanVols } from "./implied-vols.js";

function writeTraits({ slices, prices, into }: PricedInduction): void {
  for (const slice of slices) {
    const { isAmerican, isCall } = putOf(slice).terms;
    const shared = (isAmerican ? 0 : TRAITS.bermudan) | (vegaDirection(slice.model) ? 0 : TRAITS.noVolatility);
    for (let i = 0, cell = slice.firstCell; i < slice.strikeCount; i++, cell++) {
      const payoff = payoffOf("american", isCall, slice.horizon.spot, prices.strikes.strike[slice.firstStrike + i]);
      into.traits[cell] =
        shared | (isAmerican && payoff > 0 && prices.cells.price[cell] === payoff ? TRAITS.exercised : 0);
    }
  }
}

/** A Bermudan has no implied vol, even where it was priced as the European that it equals. */
export function withholdBermudanVols(slices: readonly Slice[], { impliedVol, traits }: OutputCells): void {
  for (const { firstCell, strikeCount } of slices.filter((slice) => !putOf(slice).terms.isAmerican)) {
    impliedVol?.fill(NaN, firstCell, firstCell + strikeCount);
    for (let cell = firstCell; cell < firstCell + strikeCount; cell++) traits[cell] |= TRAITS.bermudan;
  }
}

/** Fills the columns of every output that was asked for, but the boundary. */
export async function writeExerciseOutputs(priced: PricedInduction): Promise<void> {
  writeTraits(priced);
  if (priced.into.impliedVol) await writeAmericanVols(priced, priced.into.impliedVol);
  await writeInductionGreeks(priced);
}
