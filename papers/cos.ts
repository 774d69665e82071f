// The Bermudan and American tests of the COS paper.

import type { MethodChoice, Trade } from "strikewave";
import { CONV_DIFFERENCE, convGrid } from "./conv-grid.js";
import { COS_BARRIER_TABLES } from "./cos-barriers.js";
import {
  americanPut,
  bermudanPut,
  figures,
  inTurn,
  LOOSE_TOLERANCE,
  type Paper,
  type Price,
  type Table,
} from "./paper.js";

const market = { spot: 100, rate: 0.1 };
const BERMUDANS: [name: string, trade: Trade][] = [
  ["Test 1, Black–Scholes", { model: { type: "black-scholes", sigma: 0.2 }, market, contract: bermudanPut(110, 10) }],
  ["Test 2, CGMY", { model: { type: "cgmy", C: 1, G: 5, M: 5, Y: 1.5 }, market, contract: bermudanPut(80, 10) }],
];
const AMERICAN: Trade = {
  model: { type: "cgmy", C: 1, G: 5, M: 5, Y: 0.5 },
  market: { spot: 1, rate: 0.1 },
  contract: americanPut(1),
};
const AMERICAN_REFERENCE = 0.112152;
const L = 8;
const TIGHT_TOLERANCE = 1e-11;

async function tightPrice(price: Price, trade: Trade, method: MethodChoice = { name: "cos" }): Promise<number> {
  return (await price(trade, { method, tolerance: TIGHT_TOLERANCE })).price;
}

async function references(price: Price): Promise<Table> {
  const ours = await inTurn(BERMUDANS, ([, trade]) => tightPrice(price, trade));
  return {
    about: `Two puts with 10 exercise dates, by COS at a tolerance of ${TIGHT_TOLERANCE}.`,
    rowHeading: "put",
    rows: BERMUDANS.map(([name]) => name),
    columns: [{ name: "price", ours, printed: figures("10.479520123 28.829781986") }],
    notes: ["Test 2's last printed digit is wrong: it should be 9."],
  };
}

async function convergence(price: Price): Promise<Table> {
  const terms = [32, 48, 64, 80, 96, 128];
  const columns = await inTurn(BERMUDANS, async ([name, trade]) => {
    const limit = await tightPrice(price, trade);
    return {
      name,
      ours: await inTurn(terms, async (N) => (await tightPrice(price, trade, { name: "cos", N, L })) - limit),
    };
  });
  return {
    about: `The errors of those puts with N terms and L = ${L}, from our prices above.`,
    rowHeading: "N",
    rows: terms,
    columns,
    notes: ["The paper only plots these, and claims nine digits for Test 2."],
  };
}

async function american(price: Price): Promise<Table> {
  const levels = [0, 1, 2, 3];
  const errorsOn = (grid: MethodChoice): Promise<number[]> =>
    inTurn(levels, async (d) => {
      const method = { ...grid, dates: 2 ** (d + 3), extrapolations: 3 };
      return (await price(AMERICAN, { method, tolerance: LOOSE_TOLERANCE })).price - AMERICAN_REFERENCE;
    });
  return {
    about: `Errors from ${AMERICAN_REFERENCE} of an American put under CGMY, extrapolated from 2^d to 2^(d+3) dates.`,
    rowHeading: "d",
    rows: levels,
    columns: [
      {
        name: "COS, N = 512",
        ours: await errorsOn({ name: "cos", N: 512, L }),
        printed: figures("4.41e-5 7.69e-6 9.23e-7 3.04e-7"),
      },
      {
        name: "CONV, N = 4096",
        ours: await errorsOn(convGrid(AMERICAN, 4096, 20)),
        printed: figures("4.37e-5 7.01e-6 1.05e-6 1.29e-7"),
      },
    ],
    notes: [
      "The reference is rounded from 0.11215236. That, and the grids' own errors, are all that the last row shows.",
      "The paper does not give CONV's width. Its errors are those of δ = 20, with Discretisation II.",
      CONV_DIFFERENCE,
    ],
  };
}

export const cos: Paper = {
  citation: "Fang and Oosterlee 2009: COS",
  tables: { "Section 4.1": references, "Figure 2": convergence, "Table 3": american, ...COS_BARRIER_TABLES },
};
