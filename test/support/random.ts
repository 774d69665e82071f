import fc from "fast-check";

const STEPS = 2 ** 20;

// fc.double favours the tiny numbers that crowd round 0; these spread evenly.
export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: STEPS })).map((step) => low + ((high - low) * step) / STEPS);
export const logBetween = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);
const sometimes = (usual, ...rare) => fc.oneof({ arbitrary: usual, weight: 7 }, fc.constantFrom(...rare));
const model = (type, parameters) => fc.record(parameters).map((values) => ({ type, ...values }));

const sigma = logBetween(0.005, 1.5);
const rarelySigma = fc.oneof(fc.constant(0), sigma);
const jumps = {
  lambda: sometimes(logBetween(0.005, 200), 0),
  jumpMean: fc.oneof(between(-1, 0.5), between(-0.05, 0.05)),
  jumpVol: sometimes(logBetween(0.001, 0.6), 0),
};
const variance = {
  v0: sometimes(logBetween(1e-4, 1), 0),
  kappa: sometimes(logBetween(1e-3, 80), 0),
  theta: logBetween(0.005, 1),
  xi: sometimes(logBetween(0.01, 4), 0, 1e-6),
  rho: sometimes(between(-1, 1), -1, 1, 0.999, -0.999),
};

/** Valid models, from the everyday to the extreme. */
export const MODELS = {
  "black-scholes": model("black-scholes", { sigma }),
  merton: model("merton", { sigma, ...jumps }),
  kou: model("kou", {
    sigma,
    lambda: jumps.lambda,
    p: sometimes(between(0, 1), 0, 1),
    etaUp: logBetween(1.2, 200),
    etaDown: logBetween(0.5, 200),
  }),
  vg: model("vg", { sigma: logBetween(0.02, 0.8), nu: logBetween(1e-4, 2), theta: between(-0.6, 0.15) }),
  nig: fc
    .tuple(logBetween(1.2, 2000), between(0.01, 0.99), logBetween(0.002, 0.3), rarelySigma)
    .map(([alpha, place, spread, sigma]) => {
      return { type: "nig", alpha, beta: -alpha + place * (2 * alpha - 1), delta: spread * alpha, sigma };
    }),
  cgmy: model("cgmy", {
    C: logBetween(0.002, 15),
    G: logBetween(0.4, 200),
    M: logBetween(1.2, 200),
    Y: sometimes(between(-3, 1.98), 0, 1, 1e-4, 0.9999, 0.5, -8),
    sigma: rarelySigma,
  }),
  heston: model("heston", variance),
  bates: model("bates", { ...variance, ...jumps }),
};

/** Strikes from a hair off the forward to far in either wing, so that some matter whatever the variance. */
function strikesAround(forward, count) {
  const offsets = Array.from({ length: count / 2 }, (_, i) => 1e-4 * 4e4 ** (i / (count / 2 - 1)));
  return [...offsets.map((offset) => -offset).reverse(), ...offsets].map((offset) => forward * Math.exp(offset));
}

/** Seeded grid requests, each of a few models at one maturity from an hour to thirty years. */
export function randomGrids(type, { seed, grids, models = 4, strikes = 32 }) {
  const request = fc.record({
    models: fc.array(MODELS[type], { minLength: models, maxLength: models }),
    market: fc.record({ spot: logBetween(0.01, 6e4), rate: between(-0.03, 0.12), dividendYield: between(-0.01, 0.06) }),
    contract: fc.record({ type: fc.constantFrom("european", "digital"), right: fc.constantFrom("call", "put") }),
    maturity: fc.oneof(logBetween(1 / 8760, 30), logBetween(0.1, 30)),
  });
  return fc.sample(request, { seed, numRuns: grids }).map(({ maturity, ...rest }) => {
    const { spot, rate, dividendYield } = rest.market;
    const forward = spot * Math.exp((rate - dividendYield) * maturity);
    return { ...rest, maturities: [maturity], strikes: strikesAround(forward, strikes) };
  });
}
