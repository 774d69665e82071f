import fc from "fast-check";
import { between, logBetween, MODELS } from "./random.js";
import { evenly } from "./trades.js";

export const LEVY_TYPES = ["black-scholes", "merton", "kou", "vg", "nig", "cgmy"];

const flat = fc.oneof(between(-0.04, 0.12), between(0, 0.08), between(-0.04, 0), fc.constant(0));
const curve = fc
  .tuple(logBetween(0.05, 2), fc.array(between(-0.03, 0.08), { minLength: 2, maxLength: 4 }))
  .map(([first, rates]) => ({ times: rates.map((_, i) => first * 2 ** i), rates }));
export const randomRate = fc.oneof({ arbitrary: flat, weight: 4 }, curve);

const datesOf = (maturity) =>
  fc.oneof(
    logBetween(2, 260).map(Math.round),
    logBetween(2, 30).map((count) => ({ every: maturity / count })),
    fc.array(between(0, maturity), { minLength: 1, maxLength: 8 }),
  );

/** Close together about the spot, so that some lie beside an exercise boundary, and a few far out. */
function strikesAround(spot, maturity, count) {
  const reach = Math.min(0.6 * maturity ** 0.3, 1.2);
  return [-3, -1.5, ...evenly(-1, 1, count - 4).map((x) => reach * x * Math.abs(x)), 1.5, 3].map(
    (offset) => spot * Math.exp(offset),
  );
}

/** Seeded grids of one model and one maturity, from an hour to twenty years. */
export function randomExerciseGrids(modelType, type, { seed, grids, strikes = 32 }) {
  const request = fc.oneof(logBetween(1 / 8760, 20), logBetween(0.1, 5)).chain((maturity) =>
    fc.record({
      models: fc.tuple(MODELS[modelType]),
      market: fc.record({ spot: logBetween(0.01, 6e4), rate: randomRate, dividendYield: randomRate }),
      contract: fc.record({
        type: fc.constant(type),
        right: fc.constantFrom("call", "put"),
        ...(type === "bermudan" && { dates: datesOf(maturity) }),
      }),
      maturities: fc.constant([maturity]),
    }),
  );
  return fc
    .sample(request, { seed, numRuns: grids })
    .map((grid) => ({ ...grid, strikes: strikesAround(grid.market.spot, grid.maturities[0], strikes) }));
}
