import type { ContractType } from "../contracts/contract.js";
import { payoffOf } from "../contracts/payoff.js";
import type { Cells, Slice } from "./slice.js";

/** Fills the cells of a slice at maturity 0, where the price is the payoff. */
export function writePayoffs(slice: Slice, contract: ContractType, cells: Cells, outcome: number): void {
  const { row, horizon, firstCell } = slice;
  row.strikes.forEach((strike, i) => {
    cells.price[firstCell + i] = payoffOf(contract, row.isCall[i], horizon.spot, strike);
    cells.errorEstimate[firstCell + i] = 0;
    cells.outcome[firstCell + i] = outcome;
  });
}
