// The Bermudan puts of the Hilbert transform paper.

import type { MethodChoice, Model, PriceOptions, Trade } from "strikewave";
import { bermudanPut, figures, inTurn, LOOSE_TOLERANCE, type Paper, type Price, type Table } from "./paper.js";

const NIG = { type: "nig", alpha: 15, beta: -5, delta: 0.5 } satisfies Model;
const TOLERANCE = 1e-10;
const REFINED: PriceOptions = { method: "hilbert", tolerance: TOLERANCE };

function putUnder(model: Model, dates: number, spot = 100): Trade {
  return { model, market: { spot, rate: 0.05, dividendYield: 0.02 }, contract: bermudanPut(100, dates) };
}

interface Benchmark {
  name: string;
  dates: number;
  spot?: number;
  printed: string;
}

const DAILY: Benchmark = { name: "252 dates", dates: 252, printed: "6.489580997740" };
const OTHERS: Benchmark[] = [
  { name: "252 dates, spot 200", dates: 252, spot: 200, printed: "0.0180624066" },
  { name: "52 dates", dates: 52, printed: "6.4833874148" },
  { name: "12 dates", dates: 12, printed: "6.4574297377" },
];

async function benchmarks(price: Price): Promise<Table> {
  const daily = await price(putUnder(NIG, DAILY.dates), { ...REFINED, outputs: ["boundary"] });
  const others = await inTurn(
    OTHERS,
    async ({ dates, spot }) => (await price(putUnder(NIG, dates, spot), REFINED)).price,
  );
  return {
    about: `One-year puts struck at 100 under NIG, and the daily one's exercise boundary, at a tolerance of ${TOLERANCE}.`,
    rowHeading: "put",
    rows: [...[DAILY, ...OTHERS].map(({ name }) => name), "boundary at time 0"],
    columns: [
      {
        name: "value",
        ours: [daily.price, ...others, daily.boundary?.upper[0] ?? NaN],
        printed: [...[DAILY, ...OTHERS].map(({ printed }) => printed), "81.1802638151"],
      },
    ],
  };
}

/** The step is that of the paper's (4.3), for NIG and a strip as wide as the damping. */
function nigGrid(terms: number, dates: number, damping: number): MethodChoice {
  const step = Math.sqrt((Math.PI * damping * dates) / (NIG.delta * terms));
  return { name: "hilbert", N: terms, width: (2 * Math.PI) / step, damping };
}

async function convergence(price: Price): Promise<Table> {
  const terms = [100, 200, 500, 1000, 2000, 3000, 6000];
  const errorsOf = ({ dates, spot, printed }: Benchmark, damping: number): Promise<number[]> =>
    inTurn(terms, async (M) => {
      const options = { method: nigGrid(M, dates, damping), tolerance: LOOSE_TOLERANCE };
      return (await price(putUnder(NIG, dates, spot), options)).price - Number(printed);
    });
  const claimAt = (enough: number): string[] => terms.map((M) => (M === enough ? "1e-4" : ""));
  return {
    about: "The errors of those puts from the printed prices, with M terms, the step of (4.3) and a damping α of 5.",
    rowHeading: "M",
    rows: terms,
    columns: [
      { name: DAILY.name, ours: await errorsOf(DAILY, 5), printed: claimAt(3000) },
      { name: "with α = 2.5", ours: await errorsOf(DAILY, 2.5), printed: claimAt(6000) },
      ...(await inTurn(OTHERS, async (put) => ({ name: put.name, ours: await errorsOf(put, 5) }))),
    ],
    notes: [
      "The paper plots these, and gives only the M that reaches 1e-4. Prices printed to 10 decimals leave up to 5e-11.",
      "Ours fall sooner, and do not suffer from the lesser α: we cut the payoff at the window's edge, so it does not alias.",
      "At spot 200, an error of -1.81e-2 is a price held at its bound of 0.",
    ],
  };
}

const DATES = [5, 10, 20, 40, 80, 160, 320, 640];
const MODELS: { name: string; model: Model; prices: string; extrapolants: string }[] = [
  {
    name: "NIG",
    model: NIG,
    prices: "6.41114073 6.45072757 6.47090173 6.48104498 6.48611979 6.48865570 6.48992286 6.49055616",
    extrapolants: "6.49031 6.49108 6.49119 6.49119 6.49119 6.49119 6.49119",
  },
  {
    name: "Kou",
    model: { type: "kou", sigma: 0.1, lambda: 3, p: 0.3, etaUp: 40, etaDown: 12 },
    prices: "6.35854469 6.40861316 6.43434977 6.44745595 6.45408536 6.45742383 6.45910029 6.45994067",
    extrapolants: "6.45868 6.46009 6.46056 6.46071 6.46076 6.46078 6.46078",
  },
  {
    name: "CGMY",
    model: { type: "cgmy", C: 4, G: 50, M: 60, Y: 0.7 },
    prices: "6.55002308 6.58690113 6.60610853 6.61585279 6.62072205 6.62313530 6.62432849 6.62491923",
    extrapolants: "6.62378 6.62532 6.62560 6.62559 6.62555 6.62552 6.62551",
  },
  {
    name: "Black–Scholes",
    model: { type: "black-scholes", sigma: 0.2 },
    prices: "6.58462398 6.62146556 6.64073760 6.65061811 6.65562807 6.65815199 6.65941858 6.66005274",
    extrapolants: "6.65831 6.66001 6.66050 6.66064 6.66068 6.66069 6.66069",
  },
];

/** A model to a block of rows, since sixteen columns would not fit a screen. */
async function bermudans(price: Price): Promise<Table> {
  const byModel = await inTurn(MODELS, ({ model }) =>
    inTurn(DATES, async (dates) => (await price(putUnder(model, dates), REFINED)).price),
  );
  return {
    about:
      "At-the-money puts with ever more dates, and the American price that (5.1) draws from each and the one before.",
    rowHeading: "model, dates",
    rows: MODELS.flatMap(({ name }) => DATES.map((dates) => `${name}, ${dates}`)),
    columns: [
      { name: "Bermudan", ours: byModel.flat(), printed: MODELS.flatMap(({ prices }) => figures(prices)) },
      {
        name: "extrapolant",
        ours: byModel.flatMap((prices) => prices.map((finer, row) => (row > 0 ? 2 * finer - prices[row - 1] : NaN))),
        printed: MODELS.flatMap(({ extrapolants }) => ["", ...figures(extrapolants)]),
      },
    ],
    notes: ["The last printed digit of NIG with 20 dates is wrong: it should be 4."],
  };
}

export const hilbert: Paper = {
  citation: "Feng and Lin 2013: the Hilbert transform",
  tables: { "Section 5.1": benchmarks, "Figure 1": convergence, "Table 1": bermudans },
};
