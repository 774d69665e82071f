// Greeks by bumping, which the library never does.

const TOLERANCE = 1e-12;
/** Five-point stencils, each exact for quartics. */
const CENTRAL = { at: [-2, -1, 0, 1, 2], slope: [1, -8, 0, 8, -1], curvature: [-1, 16, -30, 16, -1] };
const ONE_SIDED = { at: [0, 1, 2, 3, 4], slope: [-25, 48, -36, 16, -3] };

const shifted = (rate, by) =>
  typeof rate === "number" ? rate + by : { ...rate, rates: rate.rates.map((r) => r + by) };
const withModel = (item, changes) => ({ ...item, model: { ...item.model, ...changes } });

function moveVolatility(item, by) {
  const { sigma, v0, theta } = item.model;
  return withModel(
    item,
    v0 === undefined ? { sigma: sigma + by } : { v0: (v0 ** 0.5 + by) ** 2, theta: (theta ** 0.5 + by) ** 2 },
  );
}

/** The derivatives of tight prices along `move`. At the edge of a parameter's range, they look only inwards. */
async function differentiate(pricer, move, step) {
  for (const [stencil, h] of [
    [CENTRAL, step],
    [ONE_SIDED, step],
    [ONE_SIDED, -step],
  ]) {
    const results = await pricer.price(
      stencil.at.map((n) => move(n * h)),
      { tolerance: TOLERANCE },
    );
    if (results.some(({ error }) => error)) continue;
    const sum = (weights = []) => weights.reduce((total, weight, i) => total + weight * results[i].price, 0) / 12;
    return { slope: sum(stencil.slope) / h, curvature: sum(stencil.curvature) / h ** 2 };
  }
  throw new Error("No step stays within the parameter's range.");
}

/** Every Greek of a trade, by the names of `outputsOf`. */
export async function bumpedGreeks(pricer, item, { timeStep = 1e-3 * item.contract.maturity } = {}) {
  const { model, market, contract } = item;
  const slope = async (move, step) => (await differentiate(pricer, move, step)).slope;
  const inSpot = await differentiate(
    pricer,
    (by) => ({ ...item, market: { ...market, spot: market.spot + by } }),
    4e-4 * market.spot,
  );
  const greeks = {
    delta: inSpot.slope,
    gamma: inSpot.curvature,
    theta: await slope((by) => ({ ...item, contract: { ...contract, maturity: contract.maturity - by } }), timeStep),
    rho: await slope((by) => ({ ...item, market: { ...market, rate: shifted(market.rate, by) } }), 2e-4),
  };
  if ("sigma" in model || "v0" in model) greeks.vega = await slope((by) => moveVolatility(item, by), 2e-4);
  for (const [name, value] of Object.entries(model)) {
    if (name === "type") continue;
    const step = 2e-4 * Math.max(Math.abs(value), 0.2);
    greeks[`sensitivities.${name}`] = await slope((by) => withModel(item, { [name]: value + by }), step);
  }
  return greeks;
}
