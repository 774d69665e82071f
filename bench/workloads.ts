import { type GridRequest, type Model, type Pricer, resultAt, type Trade } from "strikewave";

export const TOLERANCE = 1e-6;
const SAMPLES = 500;

export interface Priced {
  prices: number;
  converged: boolean;
  /** Some of the trades, with the prices that they got. */
  sample(): { trade: Trade; price: number }[];
}

/** Draws fresh parameters, and returns the call to time. */
export type Workload = () => (pricer: Pricer) => Promise<Priced>;

const MARKET = { spot: 100, rate: 0.03, dividendYield: 0.01 };
const PUT = { type: "european", right: "put" } as const;

const between = (low: number, high: number): number => low + (high - low) * Math.random();
const anyIndex = (count: number): number => Math.floor(count * Math.random());
const near = (value: number): number => value * between(0.8, 1.2);
const listOf = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index));
const evenly = (low: number, high: number, count: number): number[] =>
  listOf(count, (i) => low + ((high - low) * i) / (count - 1));

function heston(): Model {
  return { type: "heston", v0: near(0.04), kappa: near(1.5), theta: near(0.04), xi: near(0.5), rho: near(-0.7) };
}

const european: Workload = () => {
  const [models, maturities, strikes] = [listOf(256, heston), evenly(0.1, 3, 32), evenly(60, 160, 128)];
  const request: GridRequest = { models, market: MARKET, contract: PUT, maturities, strikes };
  return async (pricer) => {
    const grid = await pricer.priceGrid(request, { tolerance: TOLERANCE });
    const sample: Priced["sample"] = () =>
      listOf(SAMPLES, () => {
        const [m, t, k] = grid.shape.map(anyIndex);
        const result = resultAt(grid, m, t, k);
        const contract = { ...PUT, maturity: maturities[t], strike: strikes[k] };
        return { trade: { model: models[m], market: MARKET, contract }, price: result.error ? NaN : result.price };
      });
    return { prices: grid.price.length, converged: grid.converged, sample };
  };
};

const book: Workload = () => {
  const trades = listOf(100_000, (): Trade => {
    return {
      model: heston(),
      market: MARKET,
      contract: { ...PUT, maturity: between(0.1, 3), strike: between(60, 160) },
    };
  });
  return async (pricer) => {
    const results = await pricer.price(trades, { tolerance: TOLERANCE });
    const sample: Priced["sample"] = () =>
      results.slice(0, SAMPLES).map((result, i) => ({ trade: trades[i], price: result.error ? NaN : result.price }));
    return { prices: results.length, converged: results.every((result) => !result.error && result.converged), sample };
  };
};

export const WORKLOADS: Record<string, Workload> = { european, book };
