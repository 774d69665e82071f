import {
  type BasketTrade,
  type Chain,
  type GridRequest,
  type MethodName,
  type Model,
  resultAt,
  type Trade,
} from "strikewave";
import {
  barrierGrid,
  bermudanGrid,
  between,
  europeanGrid,
  evenly,
  heston,
  listOf,
  MARKET,
  near,
  PUT,
} from "../src/verify/workloads.js";
import { DAX, denser, MOST_SQUARED_VOL_POINTS } from "./dax.js";
import { anyIndex, SAMPLES, type Sample, type Workload } from "./draws.js";
import { ladder } from "./ladder.js";

const TOLERANCE = 1e-6;
/** These are timed at their defaults. */
const OWN_TOLERANCES: Record<string, number> = {
  dividends: 1e-5,
  "dividend-american": 1e-5,
  local: 1e-5,
  "heston-american": 1e-4,
  "heston-barrier": 1e-4,
  basket: 1e-4,
};
export const toleranceOf = (workload: string): number => OWN_TOLERANCES[workload] ?? TOLERANCE;
/** For the grids, to compare the methods' costs. */
const METHOD = process.env.STRIKEWAVE_BENCH_METHOD as MethodName | undefined;
const WING_SAMPLES = 100;

const [EUROPEAN_MODELS, INDUCTION_MODELS, BOOK_TRADES] = [256, 64, 100_000];

const europeans = (scale: number): GridRequest => europeanGrid(scale * EUROPEAN_MODELS);
const bermudans = (scale = 1): GridRequest => bermudanGrid(scale * INDUCTION_MODELS);
const barriers = (scale = 1): GridRequest => barrierGrid(scale * INDUCTION_MODELS);

const americans = (scale: number): GridRequest => ({
  models: listOf(scale * INDUCTION_MODELS, (): Model => ({ type: "black-scholes", sigma: near(0.25) })),
  market: { spot: 100, rate: 0.05, dividendYield: 0.01 },
  contract: { type: "american", right: "put" },
  maturities: [0.25, 0.5, 1, 2],
  strikes: evenly(80, 120, 128),
});

const dividends = (): GridRequest => ({
  ...bermudans(),
  market: { spot: 100, rate: 0.05, dividends: evenly(0.125, 1.875, 8).map((time) => ({ time, amount: 1 })) },
  contract: PUT,
  maturities: [0.25, 0.5, 1, 2],
});

function dividendAmericans(): GridRequest {
  const { models, market } = dividends();
  return { ...HESTON_AMERICANS, models: [models[0]], market, strikes: evenly(80, 120, 32) };
}

const locals = (): GridRequest => ({
  ...bermudans(),
  models: [
    {
      type: "local-levy",
      power: near(-1),
      variance: [0, near(4)],
      hazard: [0, near(2)],
      jumps: { type: "merton", lambda: near(0.3), jumpMean: near(-0.1), jumpVol: near(0.4) },
    },
  ],
  contract: { type: "bermudan", right: "put", dates: 10 },
});

/** QuantLib's baseline prices this one. */
export const HESTON_AMERICANS: GridRequest = {
  models: [{ type: "heston", v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 }],
  market: { spot: 100, rate: 0.05, dividendYield: 0.01 },
  contract: { type: "american", right: "put" },
  maturities: [1],
  strikes: evenly(80, 120, 128),
};

function grid(
  draw: (scale: number) => GridRequest,
  outputs: readonly ("delta" | "gamma" | "impliedVol")[] = [],
): Workload {
  return (tolerance, scale) => {
    const request = draw(scale);
    const { models, market, maturities, strikes } = request;
    return async (pricer) => {
      const priced = await pricer.priceGrid(request, { tolerance, outputs, method: METHOD });
      const sampleAt = (m: number, t: number, k: number): Sample => {
        const contract = { ...request.contract, maturity: maturities[t], strike: strikes[k] };
        return { trade: { model: models[m], market, contract }, result: resultAt(priced, m, t, k) };
      };
      const anywhere = (): Sample =>
        sampleAt(anyIndex(models.length), anyIndex(maturities.length), anyIndex(strikes.length));
      // The eight outermost strikes on either side, at the two shortest maturities.
      const inWing = (): Sample =>
        sampleAt(
          anyIndex(models.length),
          anyIndex(Math.min(2, maturities.length)),
          (strikes.length - 8 + anyIndex(16)) % strikes.length,
        );
      return {
        prices: priced.price.length,
        isComplete: () => priced.converged && outputs.every((name) => priced[name]?.every(Number.isFinite)),
        sample: () => [...listOf(SAMPLES - WING_SAMPLES, anywhere), ...listOf(WING_SAMPLES, inWing)],
      };
    };
  };
}

const book: Workload = (tolerance, scale) => {
  const trades = listOf(scale * BOOK_TRADES, (): Trade => {
    return {
      model: heston(),
      market: MARKET,
      contract: { ...PUT, maturity: between(0.1, 3), strike: between(60, 160) },
    };
  });
  return async (pricer) => {
    const results = await pricer.price(trades, { tolerance });
    return {
      prices: results.length,
      isComplete: () => results.every((result) => !result.error && result.converged),
      sample: () => results.slice(0, SAMPLES).map((result, i) => ({ trade: trades[i], result })),
    };
  };
};

/** Table 7 of Lord, Fang, Bervoets and Oosterlee (2007). */
const basket: Workload = (tolerance) => {
  const trade: BasketTrade = {
    model: {
      type: "multi-black-scholes",
      sigma: listOf(4, () => near(0.2)),
      correlation: listOf(4, (row) => listOf(4, (column) => (row === column ? 1 : 0.25))),
    },
    market: { spot: listOf(4, () => 40), rate: 0.06, dividendYield: listOf(4, () => 0.04) },
    contract: { type: "basket", payoff: "sum", right: "put", strike: 40, maturity: 1, dates: 10 },
  };
  return async (pricer) => {
    const [result] = await pricer.price([trade], { tolerance });
    return { prices: 1, isComplete: () => !result.error && result.converged, sample: () => [{ trade, result }] };
  };
};

const calibration: Workload = (_tolerance, scale) => {
  const chain = denser(DAX as Chain, scale);
  return async (pricer) => {
    const { model, market, quotes, rmse, converged } = await pricer.calibrate({ model: "heston", chain });
    return {
      prices: quotes.length,
      // Only the real surface has a published optimum.
      isComplete: () => converged && (scale > 1 || quotes.length * (100 * rmse) ** 2 <= MOST_SQUARED_VOL_POINTS),
      sample: () =>
        quotes.map(({ strike, maturity, modelVol }) => {
          return { trade: { model, market, contract: { ...PUT, strike, maturity } }, result: { impliedVol: modelVol } };
        }),
    };
  };
};

export const WORKLOADS: Record<string, Workload> = {
  european: grid(europeans),
  greeks: grid(europeans, ["delta", "gamma", "impliedVol"]),
  book,
  ladder,
  bermudan: grid(bermudans),
  barrier: grid(barriers),
  american: grid(americans),
  dividends: grid(dividends),
  "dividend-american": grid(dividendAmericans),
  local: grid(locals),
  "heston-american": grid(() => ({ ...HESTON_AMERICANS, models: [heston()] })),
  "heston-barrier": grid(() => ({ ...barriers(), models: [heston()] })),
  basket,
  calibration,
};
