// The barrier tests of the COS paper.

import type { Contract, Model } from "strikewave";
import { figures, inTurn, LOOSE_TOLERANCE, type Paper, type Price, type Table } from "./paper.js";

type Option = "DOP" | "DOC" | "UOP" | "UOC";
/** Each option's reference value, then its error for each number of terms. */
type Printed = Partial<Record<Option, string>>;

const market = { spot: 100, rate: 0.05, dividendYield: 0.02 };
const CGMY: Model = { type: "cgmy", C: 4, G: 50, M: 60, Y: 0.7 };
const NIG: Model = { type: "nig", alpha: 15, beta: -5, delta: 0.5 };
const L = 8;
const TIGHT_TOLERANCE = 1e-11;
const NIG_DIFFERENCE =
  "Under NIG, L = 8 gives mostly smaller errors than the printed ones, and cuts off 2e-9 of the monthly UOP.";

function contractOf(option: Option, dates: number): Contract {
  const level = option.startsWith("D") ? { lower: 80 } : { upper: 120 };
  const right = option.endsWith("P") ? "put" : "call";
  return { type: "barrier", right, knock: "out", ...level, strike: 100, maturity: 1, dates };
}

function tableOf(
  name: string,
  model: Model,
  dates: number,
  fewestTerms: number,
  printed: Printed,
): (price: Price) => Promise<Table> {
  const options = Object.entries(printed).map(([option, text]) => ({
    option: option as Option,
    printed: figures(text),
  }));
  const terms = options[0].printed.slice(1).map((_, doublings) => fewestTerms * 2 ** doublings);
  return async (price) => ({
    about: `Knock-outs with ${dates} dates under ${name}: the price, then the size of its error with N terms and L = ${L}.`,
    rowHeading: "N",
    rows: ["price", ...terms],
    columns: await inTurn(options, async ({ option, printed }) => {
      const trade = { model, market, contract: contractOf(option, dates) };
      const limit = (await price(trade, { tolerance: TIGHT_TOLERANCE })).price;
      const errors = await inTurn(terms, async (N) => {
        const fixed = await price(trade, { method: { name: "cos", N, L }, tolerance: LOOSE_TOLERANCE });
        return Math.abs(fixed.price - limit);
      });
      return { name: option, ours: [limit, ...errors], printed };
    }),
    notes: [
      "Our calls are the puts that they equal, so their errors are not the paper's.",
      ...(model === NIG ? [NIG_DIFFERENCE] : []),
    ],
  });
}

export const COS_BARRIER_TABLES: Paper["tables"] = {
  "Table 5": tableOf("CGMY", CGMY, 12, 16, {
    DOP: "2.339381026 2.23e-1 1.98e-2 3.23e-4 7.20e-9",
    DOC: "9.155070561 5.06e-2 5.67e-3 1.99e-4 5.55e-9",
    UOP: "6.195603554 5.58e-2 8.98e-3 1.96e-4 2.23e-8",
    UOC: "1.814827593 3.38e-1 1.24e-2 3.45e-6 1.93e-8",
  }),
  "Table 6": tableOf("NIG", NIG, 12, 64, {
    DOP: "2.139931117 4.25e-2 1.28e-3 4.65e-5 1.39e-7 1.38e-12",
    DOC: "8.983106036 1.26e-2 1.09e-3 3.99e-5 9.47e-8 5.61e-13",
    UOP: "5.995341168 4.84e-3 1.14e-3 7.50e-5 1.52e-7 1.24e-12",
    UOC: "2.277861597 3.83e-2 1.10e-3 8.67e-5 7.98e-8 7.38e-13",
  }),
  "Table 7": tableOf("NIG", NIG, 252, 512, {
    DOP: "1.88148753 1.25e-2 2.20e-3 1.32e-4 1.98e-6 4.70e-8",
    DOC: "8.96705248 3.67e-4 9.18e-5 3.14e-5 2.00e-6 5.73e-9",
  }),
};
