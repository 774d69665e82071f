import fc from "fast-check";
import { between, logBetween } from "./random.js";
import { randomBarriers } from "./random-barriers.js";
import { LEVY_TYPES, randomExerciseGrids } from "./random-exercise.js";

/** The same law as a Lévy model's, written as a local one. */
export function asLocal({ type, sigma = 0, ...jumps }) {
  if (type === "vg") return { type: "local-levy", jumps: { type, sigma, ...jumps } };
  const model = { type: "local-levy", variance: [sigma ** 2 / 4, (3 * sigma ** 2) / 4] };
  return type === "black-scholes" ? model : { ...model, jumps: { type, ...jumps } };
}

/** A Lévy model's law at this spot, with a random part of it made to depend on the spot, and perhaps a hazard. */
function localAbout(levy, spot, seed) {
  const share = fc.oneof(between(0, 1), fc.constantFrom(0, 1));
  const hazard = fc.oneof(fc.constant(0), logBetween(0.002, 1));
  const parts = fc.tuple(logBetween(0.1, 6), share, share, share, hazard);
  const [[steepness, ofVariance, ofJumps, ofHazard, rate]] = fc.sample(fc.noBias(parts), { seed, numRuns: 1 });
  const pair = (whole, local) => [whole * (1 - local), whole * local * spot ** steepness];
  const { variance = [0, 0], ...model } = asLocal(levy);
  return {
    ...model,
    power: -steepness,
    variance: pair(variance[0] + variance[1], ofVariance),
    jumpScale: pair(1, ofJumps),
    hazard: pair(rate, ofHazard),
  };
}

/** Seeded trades of every contract, under a model of this type. */
function everyContract(type, { seed, count }) {
  const options = ["european", "digital", "bermudan", "american"].flatMap((contract, kind) =>
    randomExerciseGrids(type, contract, { seed: seed + kind, grids: count, strikes: 12 }).map(
      ({ models: [model], market, contract, maturities: [maturity], strikes }, index) => {
        return { model, market, contract: { ...contract, maturity, strike: strikes[(5 * index + seed) % 12] } };
      },
    ),
  );
  return [...options, ...randomBarriers(type, { seed, count: 3 * count })];
}

const pathDependent = (types, draw) =>
  types
    .flatMap((type, index) => everyContract(type, { ...draw, seed: draw.seed + 10 * index }))
    .filter(({ contract }) => !["european", "digital"].includes(contract.type));

/** Black–Scholes as Heston's model, or Merton's as Bates's. */
export function asStill({ type, sigma, ...jumps }, xi = 0) {
  return {
    type: type === "merton" ? "bates" : "heston",
    v0: sigma ** 2,
    kappa: 2,
    theta: sigma ** 2,
    xi,
    rho: -0.5,
    ...jumps,
  };
}

/** A call that is never exercised early, or a touch with one date, beside the European or digital that it equals. */
function withEuropeanTwin({ model, market, contract }) {
  const { maturity, strike, lower, upper, barrier } = contract;
  if (["bermudan", "american"].includes(contract.type)) {
    const item = { model, market: { spot: market.spot, rate: 0.03 }, contract: { ...contract, right: "call" } };
    return [item, { ...item, contract: { type: "european", right: "call", strike, maturity } }];
  }
  const [side, level] = upper ? ["upper", upper] : ["lower", lower ?? barrier];
  return [
    { model, market, contract: { type: "touch", [side]: level, dates: 1, maturity } },
    { model, market, contract: { type: "digital", right: upper ? "call" : "put", strike: level, maturity } },
  ];
}

/** Each family gives pairs: a trade for a chain, and one of the same value for its reference. */
export const CHAIN_FAMILIES = {
  levy: (draw) =>
    LEVY_TYPES.flatMap((type, index) => everyContract(type, { ...draw, seed: draw.seed + 10 * index })).map((twin) => [
      { ...twin, model: asLocal(twin.model) },
      twin,
    ]),
  local: (draw) =>
    CHAIN_FAMILIES.levy(draw).map(([, { model, market, contract }], index) => {
      const onDefault = contract.type === "cds" || index % 2 === 0 ? "payoff" : "nothing";
      const item = {
        model: localAbout(model, market.spot, draw.seed + index),
        market,
        contract: { ...contract, onDefault },
      };
      return [item, item];
    }),
  variance: (draw) => pathDependent(["heston", "bates"], draw).map((item) => [item, item]),
  still: (draw) =>
    pathDependent(["black-scholes", "merton"], draw).map((twin) => [{ ...twin, model: asStill(twin.model) }, twin]),
  european: (draw) => pathDependent(["heston", "bates"], draw).map(withEuropeanTwin),
};
