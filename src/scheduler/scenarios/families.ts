import { MOST_STRIKES } from "../../methods/slice.js";
import type { CheckedTrade } from "../trade.js";

/** Trades that differ only in strike. A scenario is applied to the first, and serves them all. */
export interface Family {
  trade: CheckedTrade;
  /** In the caller's list. */
  positions: number[];
  /** A contract with no strike has undefined. */
  strikes: (number | undefined)[];
}

/** Trades that can share a slice or an induction have keys that begin alike. */
function keyOf({ model, market, contract }: CheckedTrade): string {
  return JSON.stringify([model.values, model.given, market, contract.maturity, { ...contract, strike: 0 }]);
}

export class Families {
  private readonly byKey = new Map<string, Family[]>();

  add(position: number, trade: CheckedTrade): void {
    const key = keyOf(trade);
    const alike = this.byKey.get(key) ?? [];
    if (alike.length === 0) this.byKey.set(key, alike);
    if (alike.length === 0 || alike[0].positions.length === MOST_STRIKES) {
      alike.unshift({ trade, positions: [], strikes: [] });
    }
    alike[0].positions.push(position);
    alike[0].strikes.push(trade.contract.strike);
  }

  /** Related families are neighbours, and so fall in one batch however the book was ordered. */
  inOrder(): Family[] {
    return [...this.byKey.keys()].sort().flatMap((key) => this.byKey.get(key) ?? []);
  }
}
