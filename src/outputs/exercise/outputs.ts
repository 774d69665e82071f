import type { ContractType } from "../../contracts/contract.js";
import { payoffOf } from "../../contracts/payoff.js";
import { putOf } from "../../methods/induction/goal.js";
import type { Slice } from "../../methods/slice.js";
import { vegaDirection } from "../../models/model.js";
import { type OutputCells, TRAITS } from "../columns.js";
import { writeInductionGreeks } from "../induction/greeks.js";
import type { PricedInduction } from "../induction/priced.js";
import { writeEuropeanVols, writeInvertedVols } from "./implied-vols.js";

const TRAITS_OF: Partial<Record<ContractType, number>> = { bermudan: TRAITS.bermudan, digital: TRAITS.digital };

function writeTraits({ slices, prices, into }: PricedInduction, contract: ContractType): void {
  for (const slice of slices) {
    const { isAmerican, isCall } = putOf(slice).terms;
    const shared = (TRAITS_OF[contract] ?? 0) | (vegaDirection(slice.model) ? 0 : TRAITS.noVolatility);
    for (let i = 0, cell = slice.firstCell; i < slice.strikeCount; i++, cell++) {
      const payoff = payoffOf("american", isCall, slice.horizon.spot, prices.strikes.strike[slice.firstStrike + i]);
      into.traits[cell] =
        shared | (isAmerican && payoff > 0 && prices.cells.price[cell] === payoff ? TRAITS.exercised : 0);
    }
  }
}

/** A Bermudan has no implied vol, even where it was priced as the European that it equals. */
export function withholdBermudanVols(slices: readonly Slice[], { impliedVol, traits }: OutputCells): void {
  for (const { firstCell, strikeCount } of slices) {
    impliedVol?.fill(NaN, firstCell, firstCell + strikeCount);
    for (let cell = firstCell; cell < firstCell + strikeCount; cell++) traits[cell] |= TRAITS.bermudan;
  }
}

/** Fills the columns of every output that was asked for, but the boundary. */
export async function writeExerciseOutputs(priced: PricedInduction, contract: ContractType): Promise<void> {
  const { impliedVol } = priced.into;
  writeTraits(priced, contract);
  if (impliedVol && (contract === "american" || contract === "european")) {
    const hasFormula = contract === "european" && !priced.slices[0]?.dated?.drops;
    await (hasFormula ? writeEuropeanVols : writeInvertedVols)(priced, impliedVol);
  }
  await writeInductionGreeks(priced);
}
