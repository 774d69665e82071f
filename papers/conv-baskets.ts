// The CONV paper's put on a basket of four assets.

import type { AnyTrade, BasketTrade, Dates } from "strikewave";
import { figures, inTurn, type Price, type Table } from "./paper.js";

const ASSETS = [0, 1, 2, 3];
const NODES = [16, 32, 64, 128];
/** A Bermudan's lattice is stored, and one of 128⁴ nodes would take 2 GB. */
const MOST_STORED_NODES = 64;

function basketPut(dates?: Dates): BasketTrade {
  return {
    model: {
      type: "multi-black-scholes",
      sigma: ASSETS.map(() => 0.2),
      correlation: ASSETS.map((i) => ASSETS.map((j) => (i === j ? 1 : 0.25))),
    },
    market: { spot: ASSETS.map(() => 40), rate: 0.06, dividendYield: ASSETS.map(() => 0.04) },
    contract: { type: "basket", payoff: "sum", right: "put", strike: 40, maturity: 1, dates },
  };
}

export async function baskets(price: Price): Promise<Table> {
  // Only the price is read, which has the same type for a basket.
  const onGrid = async (trade: BasketTrade, N: number): Promise<number> =>
    (await price(trade as unknown as AnyTrade, { method: { name: "conv", N } })).price;
  return {
    about: "A put on the mean of four assets, on N⁴ nodes: European, and with 10 dates.",
    rowHeading: "N",
    rows: NODES,
    columns: [
      {
        name: "European",
        ours: await inTurn(NODES, (N) => onGrid(basketPut(), N)),
        printed: figures("1.6428 1.6537 1.6539 1.6538"),
      },
      {
        name: "Bermudan",
        ours: await inTurn(NODES, async (N) => (N > MOST_STORED_NODES ? NaN : onGrid(basketPut(10), N))),
        printed: figures("1.7721 1.7390 1.7394 1.7393"),
      },
    ],
    notes: [
      "The values converge to 1.653767 and 1.739335. Equation (55) shows a call's payoff, but the table is of a put.",
      "The paper does not give its grid's width, and ours is whitened and turned, so the coarse rows differ.",
      "We refuse a Bermudan on 128⁴ nodes, which would take 2 GB.",
    ],
  };
}
