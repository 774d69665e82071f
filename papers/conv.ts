// The tables of the CONV paper.

import type { Contract, MethodChoice, PricedResult, PriceOptions, Trade } from "strikewave";
import { baskets } from "./conv-baskets.js";
import { CONV_DIFFERENCE, convGrid } from "./conv-grid.js";
import {
  americanPut,
  bermudanPut,
  type Column,
  figures,
  inTurn,
  LOOSE_TOLERANCE,
  type Paper,
  type Price,
  type Table,
} from "./paper.js";

type Setting = Pick<Trade, "model" | "market">;

const market = { spot: 100, rate: 0.1 };
const T1_GBM: Setting = { model: { type: "black-scholes", sigma: 0.25 }, market };
const T2_VG: Setting = { model: { type: "vg", sigma: 0.12, nu: 0.2, theta: -0.14 }, market };
const T3_CGMY: Setting = { model: { type: "cgmy", C: 1, G: 5, M: 5, Y: 0.5 }, market: { spot: 1, rate: 0.1 } };
const T4_CGMY: Setting = {
  model: { type: "cgmy", C: 0.42, G: 4.37, M: 191.2, Y: 1.0102 },
  market: { spot: 90, rate: 0.06 },
};

const EUROPEAN_CALL: Contract = { type: "european", right: "call", strike: 90, maturity: 0.1 };
/** The same, but its Greeks too are read from the fixed grid. */
const ONE_DATE_CALL: Contract = { ...EUROPEAN_CALL, type: "bermudan", dates: 1 };
const GBM_AMERICAN: Trade = { ...T1_GBM, contract: americanPut(110) };
const RICHARDSON = { dates: 128, extrapolations: 2 };
const NODES = [128, 256, 512, 1024, 2048, 4096];
const BY_NODES = { rowHeading: "N", rows: NODES };

const OPPOSITE_SIGN = "The printed errors have the wrong sign.";

type Settings = Omit<MethodChoice, "name"> & Pick<PriceOptions, "outputs">;

function onGrid(price: Price, trade: Trade, nodes: number, { outputs, ...own }: Settings = {}): Promise<PricedResult> {
  const deviations = trade.model.type === "black-scholes" ? 20 : 40;
  return price(trade, {
    method: { ...convGrid(trade, nodes, deviations), ...own },
    outputs,
    tolerance: LOOSE_TOLERANCE,
  });
}

function errorsOf(price: Price, trade: Trade, reference: number, settings?: Settings): Promise<number[]> {
  return inTurn(NODES, async (nodes) => (await onGrid(price, trade, nodes, settings)).price - reference);
}

function column(name: string, ours: number[], printed: string): Column {
  return { name, ours, printed: figures(printed) };
}

async function greeksOf(price: Price, trade: Trade, settings?: Settings): Promise<Record<"delta" | "gamma", number[]>> {
  const results = await inTurn(NODES, (nodes) =>
    onGrid(price, trade, nodes, { ...settings, outputs: ["delta", "gamma"] }),
  );
  return { delta: results.map(({ delta }) => delta ?? NaN), gamma: results.map(({ gamma }) => gamma ?? NaN) };
}

/** The printed references are rounded too coarsely to give the smallest errors to three figures. */
function exactCall(price: Price, setting: Setting, outputs?: Settings["outputs"]): Promise<PricedResult> {
  return price({ ...setting, contract: EUROPEAN_CALL }, { outputs, tolerance: 1e-11 });
}

async function europeans(price: Price): Promise<Table> {
  const [gbm, vg] = await inTurn([T1_GBM, T2_VG], async (setting) => (await exactCall(price, setting)).price);
  return {
    about: `Errors of a European call on N nodes, from our ${gbm.toFixed(7)} under GBM and ${vg.toFixed(7)} under VG.`,
    ...BY_NODES,
    columns: [
      column(
        "GBM",
        await errorsOf(price, { ...T1_GBM, contract: EUROPEAN_CALL }, gbm),
        "-2.08e-3 -5.22e-4 -1.30e-4 -3.26e-5 -8.15e-6 -2.04e-6",
      ),
      column(
        "VG",
        await errorsOf(price, { ...T2_VG, contract: EUROPEAN_CALL }, vg),
        "-2.92e-4 -1.42e-4 -4.61e-5 -9.48e-6 -8.41e-7 8.10e-7",
      ),
    ],
    notes: [
      "The printed references are 11.1352431 and 10.9937032.",
      CONV_DIFFERENCE,
      "We also price the call as a put, by symmetry, which changes VG's errors.",
    ],
  };
}

async function bermudans(
  price: Price,
  setting: Setting,
  reference: number,
  [still, moving]: [string, string],
): Promise<Table> {
  const trade = { ...setting, contract: bermudanPut(110, 10) };
  const law = setting === T1_GBM ? "GBM" : "VG";
  return {
    about: `Errors from ${reference} of a put with 10 dates under ${law}, on a still grid (I) and on a moving one (II).`,
    ...BY_NODES,
    columns: [
      column("I", await errorsOf(price, trade, reference, { discretisation: 1 }), still),
      column("II", await errorsOf(price, trade, reference, { discretisation: 2 }), moving),
    ],
  };
}

function gbmBermudans(price: Price): Promise<Table> {
  return bermudans(price, T1_GBM, 11.98745352, [
    "9.09e-3 -1.29e-3 1.80e-6 2.71e-5 -9.31e-6 -1.31e-5",
    "-3.31e-2 -8.53e-3 -2.13e-3 -5.33e-4 -1.33e-4 -3.33e-5",
  ]);
}

async function vgBermudans(price: Price): Promise<Table> {
  const table = await bermudans(price, T2_VG, 9.040646119, [
    "8.45e-2 9.02e-3 -1.70e-4 -2.04e-4 -4.28e-5 -1.11e-5",
    "9.53e-2 1.09e-2 2.50e-3 6.51e-4 1.65e-4 4.15e-5",
  ]);
  return { ...table, notes: [OPPOSITE_SIGN, CONV_DIFFERENCE] };
}

async function gbmAmerican(price: Price): Promise<Table> {
  const reference = 12.169417;
  const direct = await inTurn(NODES, async (nodes) => {
    return (await onGrid(price, { ...T1_GBM, contract: bermudanPut(110, nodes / 2) }, nodes)).price - reference;
  });
  return {
    about: `Errors from ${reference} of an American put under GBM: as one Bermudan, and from 32, 64 and 128 dates.`,
    ...BY_NODES,
    columns: [
      column("N/2 dates", direct, "-6.34e-2 -2.34e-2 -9.49e-3 -4.19e-3 -1.95e-3 -9.40e-4"),
      column(
        "extrapolated",
        await errorsOf(price, GBM_AMERICAN, reference, RICHARDSON),
        "-4.88e-2 8.77e-3 2.24e-3 5.53e-4 1.29e-4 2.30e-5",
      ),
    ],
    notes: [
      "The reference should be 12.169419, and -2.34e-2 is misprinted as -2.34-3.",
      "From N = 256, the printed errors of the extrapolation have the wrong sign.",
    ],
  };
}

async function jumpAmericans(price: Price): Promise<Table> {
  const [vg, t3, t4] = [10, 0.112152, 9.225439];
  return {
    about: `Errors of American puts under jumps, extrapolated likewise, from ${vg}, ${t3} and ${t4}.`,
    ...BY_NODES,
    columns: [
      column(
        "T2-VG",
        await errorsOf(price, { ...T2_VG, contract: americanPut(110) }, vg, RICHARDSON),
        "-3.49e-1 4.13e-2 1.37e-2 -6.17e-3 6.03e-3 1.31e-3",
      ),
      column(
        "T3-CGMY",
        await errorsOf(price, { ...T3_CGMY, contract: americanPut(1) }, t3, RICHARDSON),
        "-6.35e-3 1.38e-4 1.16e-4 1.10e-5 1.18e-5 -2.35e-6",
      ),
      column(
        "T4-CGMY",
        await errorsOf(price, { ...T4_CGMY, contract: americanPut(98, 0.25) }, t4, RICHARDSON),
        "-1.89e-1 2.93e-2 -1.30e-3 -3.97e-4 2.89e-4 9.59e-5",
      ),
    ],
    notes: [
      "T4-CGMY's reference should be 9.225442, and T3-CGMY's is rounded from 0.11215236.",
      "T2-VG is worth its payoff, below which we give no price: hence any error of 0.",
      "These errors are erratic, and do not reproduce row by row.",
      CONV_DIFFERENCE,
    ],
  };
}

async function europeanGreeks(price: Price): Promise<Table> {
  const exact = await exactCall(price, T1_GBM, ["delta", "gamma"]);
  const [exactDelta, exactGamma] = [exact.delta ?? NaN, exact.gamma ?? NaN];
  const { delta, gamma } = await greeksOf(price, { ...T1_GBM, contract: ONE_DATE_CALL });
  const less = (values: number[], reference: number): number[] => values.map((value) => value - reference);
  const references = `${exactDelta.toFixed(6)} and ${exactGamma.toFixed(8)}`;
  return {
    about: `Errors of the delta and gamma of Table 2's call under GBM, from our ${references}.`,
    ...BY_NODES,
    columns: [
      column("delta", less(delta, exactDelta), "-3.75e-4 -9.37e-5 -2.34e-5 -5.86e-6 -1.46e-6 -3.66e-7"),
      column("gamma", less(gamma, exactGamma), "3.79e-5 9.43e-6 2.35e-6 5.88e-7 1.47e-7 3.68e-8"),
    ],
    notes: [
      "The printed references are 0.933029 and 0.01641389, for a strike of 90: the caption's 110 is wrong.",
      OPPOSITE_SIGN,
    ],
  };
}

async function americanGreeks(price: Price): Promise<Table> {
  const { delta, gamma } = await greeksOf(price, GBM_AMERICAN, RICHARDSON);
  return {
    about: "The delta and gamma of Table 5's extrapolated put.",
    ...BY_NODES,
    columns: [
      column("delta", delta, "-0.62170 -0.62035 -0.62050 -0.62053 -0.62054 -0.62055"),
      column("gamma", gamma, "0.028498 0.028687 0.028464 0.028463 0.028463 0.028463"),
    ],
    notes: [
      "The caption's maturity of 0.1 should be 1, and the reference delta of -0.62052 should be -0.620507.",
      "With 128 dates at most, both stop short of the American's, whose gamma is 0.028440.",
    ],
  };
}

export const conv: Paper = {
  citation: "Lord, Fang, Bervoets and Oosterlee 2007: CONV",
  tables: {
    "Table 2": europeans,
    "Table 3": gbmBermudans,
    "Table 4": vgBermudans,
    "Table 5": gbmAmerican,
    "Table 6": jumpAmericans,
    "Table 7": baskets,
    "Table 8": europeanGreeks,
    "Table 9": americanGreeks,
  },
};
