// The barrier and CDS tables of the thesis. Its KoBoL is CGMY, with G = λ₊ and M = −λ₋.

import type { AnyTrade, Market, MethodChoice, Model, PricedResult } from "strikewave";
import { gamma } from "../src/math/special.js";
import { figures, inTurn, LOOSE_TOLERANCE, type Paper, type Price, type Table } from "./paper.js";

interface ParameterSet {
  name: string;
  model: Model;
  rates: Omit<Market, "spot">;
  notes?: string[];
}

const kobol = (C: number, G: number, M: number, Y: number): Model => ({ type: "cgmy", C, G, M, Y });

/** Set A is given by its second moment. */
const SET_A: ParameterSet = {
  name: "set A",
  model: kobol(0.16 / (gamma(0.8) * (9 ** -0.8 + 8 ** -0.8)), 9, 8, 1.2),
  rates: { rate: 0.03 },
};
const SET_B: ParameterSet = {
  name: "set B",
  model: kobol(4, 50, 60, 0.7),
  rates: { rate: 0.05, dividendYield: 0.02 },
  notes: ["The printed prices of set B are all about 0.1% too low. Its rate is 5% and its yield 2%, as in appendix N."],
};
const NIKKEI: ParameterSet = {
  name: "the Nikkei fit",
  model: kobol(3.6502, 10.2038, 28.5528, 0.9228),
  rates: { rate: 0.03 },
};
const INTEL: ParameterSet = { name: "the Intel fit", model: kobol(6.51, 18.75, 32.95, 0.5757), rates: { rate: 0.03 } };

const TIGHT = { method: "polynomial", tolerance: 1e-10 } as const;
const PROJECTION = "Our pieces are projections and the thesis's are interpolants, so on one mesh ours are nearer.";

/** This share of the way, in log-price, from the barrier to the strike. */
const spotAt = (share: number): number => 80 * 1.25 ** share;

function downAndOutPut({ model, rates }: ParameterSet, spot: number, maturity: number): AnyTrade {
  const terms = { type: "barrier", right: "put", knock: "out", lower: 80, strike: 100 } as const;
  return { model, market: { spot, ...rates }, contract: { ...terms, maturity, dates: { perYear: 252 } } };
}

function onQuadratics(price: Price, trade: AnyTrade, mesh: number): Promise<PricedResult> {
  const method: MethodChoice = { name: "polynomial", degree: 2, mesh };
  return price(trade, { method, tolerance: LOOSE_TOLERANCE });
}

/** The quadratics have so many `cells` between the barrier and the strike. */
function comparison(
  set: ParameterSet,
  cells: number,
  benchmark: string,
  quadratic: string,
): (price: Price) => Promise<Table> {
  const places = [0.25, 0.5, 1].flatMap((maturity) => [spotAt(0.05), 100].map((spot) => ({ maturity, spot })));
  const trades = places.map(({ spot, maturity }) => downAndOutPut(set, spot, maturity));
  const mesh = Math.log(1.25) / cells;
  return async (price) => ({
    about: `Daily down-and-out puts under ${set.name}, at a tolerance of ${TIGHT.tolerance} and on a mesh of ${mesh.toPrecision(4)}.`,
    rowHeading: "T, spot",
    rows: places.map(({ maturity, spot }) => `${maturity}, ${Number(spot.toFixed(5))}`),
    columns: [
      {
        name: "benchmark",
        ours: await inTurn(trades, async (trade) => (await price(trade, TIGHT)).price),
        printed: figures(benchmark),
      },
      {
        name: "quadratic",
        ours: await inTurn(trades, async (trade) => (await onQuadratics(price, trade, mesh)).price),
        printed: figures(quadratic),
      },
    ],
    notes: [PROJECTION, ...(set.notes ?? [])],
  });
}

function benchmarks(set: ParameterSet, printed: string[]): (price: Price) => Promise<Table> {
  const spots = Array.from({ length: 11 }, (_, row) => spotAt(0.089 * (row + 1)));
  return async (price) => ({
    about: `Daily down-and-out puts under ${set.name}, at a tolerance of ${TIGHT.tolerance}.`,
    rowHeading: "spot",
    rows: spots.map((spot) => spot.toFixed(5)),
    columns: await inTurn([...[0.25, 0.5, 1, 2].entries()], async ([column, maturity]) => ({
      name: `T = ${maturity}`,
      ours: await inTurn(spots, async (spot) => (await price(downAndOutPut(set, spot, maturity), TIGHT)).price),
      printed: figures(printed[column]),
    })),
    notes: set.notes,
  });
}

const MISPRINTED_DECAY = "λ₊ is 0.6, where the thesis prints 0.06.";

function cds(maturity: number, perYear: number): AnyTrade {
  const contract = { type: "cds", recovery: 0.4, barrier: 40, maturity, dates: { perYear } } as const;
  return { model: kobol(0.038, 0.6, 11, 1.32), market: { spot: 100, rate: 0.04 }, contract };
}

const spreadOf = async (priced: Promise<PricedResult>): Promise<number> => (await priced).parSpread ?? NaN;

async function spreadsByFrequency(price: Price): Promise<Table> {
  const maturities = [1, 2.5, 5];
  const spreadsAt = (perYear: number): Promise<number[]> =>
    inTurn(maturities, (maturity) => spreadOf(price(cds(maturity, perYear), { method: "polynomial" })));
  const hourly = await spreadsAt(6048);
  const printed = { 252: "0.00459 0.00475 0.00162", 52: "0.01702 0.01705 0.00960", 48: "0.01807 0.01809 0.01055" };
  return {
    about: "How much lower a par spread is than with hourly dates, as a share of that.",
    rowHeading: "T",
    rows: maturities,
    columns: await inTurn(Object.entries(printed).reverse(), async ([perYear, text]) => ({
      name: `${perYear} a year`,
      ours: (await spreadsAt(Number(perYear))).map((spread, row) => 1 - spread / hourly[row]),
      printed: figures(text),
    })),
    notes: [
      MISPRINTED_DECAY,
      "The printed rows imply hourly spreads that are lower than ours: by 0.09% at one year.",
      "At five years, two of the printed figures differ by 0.89%, where the spreads at 252 and 48 a year differ by 1.21%.",
    ],
  };
}

async function spreads(price: Price): Promise<Table> {
  const frequencies = [48, 252];
  return {
    about: `The par spread of a one-year CDS, at a tolerance of ${TIGHT.tolerance} and on a mesh of 0.0035.`,
    rowHeading: "dates",
    rows: frequencies,
    columns: [
      {
        name: "benchmark",
        ours: await inTurn(frequencies, (perYear) => spreadOf(price(cds(1, perYear), TIGHT))),
        printed: figures("0.00898124 0.00910459"),
      },
      {
        name: "quadratic",
        ours: await inTurn(frequencies, (perYear) => spreadOf(onQuadratics(price, cds(1, perYear), 0.0035))),
        printed: figures("0.0089883 0.00915516"),
      },
    ],
    notes: [MISPRINTED_DECAY, "The printed daily benchmark is 1e-7 too high.", PROJECTION],
  };
}

export const thesis: Paper = {
  citation: "de Innocentis 2012: barriers and CDS",
  tables: {
    "Chapter 4, Table 1": comparison(
      SET_A,
      40,
      "0.58657346 2.59027151 0.22495341 1.39574958 0.08130903 0.60133743",
      "0.58657684 2.5912833 0.22496984 1.39624957 0.08129447 0.60118634",
    ),
    "Chapter 4, Table 2": comparison(
      SET_B,
      100,
      "1.77132603 3.11359622 0.83350436 2.89634078 0.34160881 1.90919403",
      "1.77103311 3.11373903 0.8333734 2.89651621 0.34155933 1.90929924",
    ),
    "Chapter 4, Table 3": comparison(
      NIKKEI,
      40,
      "0.26322875 1.09016924 0.09416167 0.47311846 0.032677 0.18159309",
      "0.26326994 1.09034561 0.09417632 0.47319172 0.03267633 0.18155885",
    ),
    "Chapter 4, Table 4": comparison(
      INTEL,
      100,
      "0.83086523 2.50677158 0.32091967 1.46997127 0.11677253 0.67934308",
      "0.83092984 2.50684785 0.32094552 1.47002451 0.11678081 0.67933135",
    ),
    "Chapter 5, Table 1": spreadsByFrequency,
    "Chapter 5, Table 2": spreads,
    "Appendix N, Table 1": benchmarks(SET_A, [
      "0.7874795 1.2045203 1.5747130 1.8976159 2.1686511 2.3836597 2.5402448 2.6382029 2.6795476 2.6682978 2.6101161",
      "0.3022111 0.4655813 0.6170645 0.7583372 0.8888220 1.0073908 1.1128661 1.2042218 1.2806787 1.3417520 1.3872690",
      "0.1092502 0.1688737 0.2253475 0.2796995 0.3320719 0.3823338 0.4302551 0.4755730 0.5180235 0.5573577 0.5933527",
      "0.0378899 0.0586578 0.0785302 0.0979428 0.1170169 0.1357724 0.1541880 0.1722232 0.1898282 0.2069493 0.2235316",
    ]),
    "Appendix N, Table 2": benchmarks(SET_B, [
      "2.4672710 3.8518309 4.9223824 5.6382276 5.9914948 6.0088954 5.7438663 5.2658178 4.6493119 3.9649264 3.2727447",
      "1.1678112 1.8633295 2.4597732 2.9398467 3.2912529 3.5099061 3.5998892 3.5723590 3.4438925 3.2345642 2.9659962",
      "0.4804866 0.7778474 1.0493906 1.2907212 1.4972945 1.6657565 1.7942011 1.8821954 1.9307008 1.9419230 1.9191107",
      "0.1775060 0.2898515 0.3961360 0.4956579 0.5873418 0.6702021 0.7434307 0.8064230 0.8587865 0.9003412 0.9311127",
    ]),
  },
};
