import type { ContractType } from "../contracts/contract.js";
import { payoffOf } from "../contracts/payoff.js";
import type { Cells } from "./ledger.js";
import type { Slice, StrikeTable } from "./slice.js";

/** Fills the cells of a slice at maturity 0, where the price is the payoff. */
export function writePayoffs(
  slice: Slice,
  contract: ContractType,
  strikes: StrikeTable,
  cells: Cells,
  outcome: number,
): void {
  const { horizon, firstStrike, strikeCount, firstCell } = slice;
  for (let i = 0; i < strikeCount; i++) {
    const [strike, isCall] = [strikes.strike[firstStrike + i], strikes.isCall[firstStrike + i] === 1];
    cells.price[firstCell + i] = payoffOf(contract, isCall, horizon.spot, strike);
  }
  cells.outcome.fill(outcome, firstCell, firstCell + strikeCount);
}
