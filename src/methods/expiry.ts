import { settledPaymentOf } from "../contracts/barrier.js";
import type { ContractType } from "../contracts/contract.js";
import type { Payment } from "../contracts/dated.js";
import { payoffOf } from "../contracts/payoff.js";
import type { Cells } from "./ledger.js";
import type { Slice, StrikeTable } from "./slice.js";

/** What a slice at maturity 0 pays. */
export function paymentAtExpiry({ dated }: Slice): Payment {
  return (dated?.barrier && settledPaymentOf(dated.barrier)) ?? { options: 1, cash: 0 };
}

/** Fills the cells of a slice at maturity 0, where the price is the payoff. */
export function writePayoffs(
  slice: Slice,
  contract: ContractType,
  strikes: StrikeTable,
  cells: Cells,
  outcome: number,
): void {
  const { horizon, firstStrike, strikeCount, firstCell } = slice;
  const { options, cash } = paymentAtExpiry(slice);
  for (let i = 0; i < strikeCount; i++) {
    const [strike, isCall] = [strikes.strike[firstStrike + i], strikes.isCall[firstStrike + i] === 1];
    cells.price[firstCell + i] = cash + options * payoffOf(contract, isCall, horizon.spot, strike);
  }
  cells.outcome.fill(outcome, firstCell, firstCell + strikeCount);
}
