import { expect, test } from "vitest";
import { usePricer } from "../support/backend.js";
import { readCases } from "../support/trades.js";

const pricer = usePricer("cpu");
const price = async (trades, options) => (await pricer()).price(trades, options);
const expansion = (settings, tolerance = 1e-10) => ({
  method: { name: "adjoint", check: false, ...settings },
  tolerance,
});

const CASES = readCases("local-levy-expansions");
const caseOf = (id) => CASES.find((item) => item.id === `local-levy-${id}`);

const JUMPS = [
  { type: "merton", lambda: 0.5, jumpMean: -0.1, jumpVol: 0.2 },
  { type: "kou", lambda: 1, p: 0.3, etaUp: 12, etaDown: 6 },
  { type: "vg", sigma: 0.2, nu: 0.2, theta: -0.15 },
  { type: "nig", alpha: 15, beta: -5, delta: 0.5 },
  { type: "cgmy", C: 0.1, G: 5, M: 8, Y: 1.2 },
];
const MARKET = { spot: 100, rate: 0.05, dividendYield: 0.08 };
const CONTRACTS = ["put", "call"].flatMap((right) =>
  [{ type: "european" }, { type: "digital" }, { type: "bermudan", dates: [0.2, 0.5, 1] }].map((terms) => ({
    ...terms,
    right,
    strike: 105,
    maturity: 1,
  })),
);
const bookOf = (model, market = MARKET, contracts = CONTRACTS) =>
  contracts.map((contract) => ({ model, market, contract }));

/** The largest gap between two lists of results, as a share of the scale. */
function gapOf(trades, results, truths) {
  const scaleAt = (i) => (trades[i].contract.type === "digital" ? 1 : trades[i].market.spot);
  return Math.max(...results.map((result, i) => Math.abs(result.price - truths[i].price) / scaleAt(i)));
}

// The figures were computed independently, for Table 1's model at K = 0.8, 1 and 1.2. Each is given to one digit.
test.for([
  [-1, { 0: 3e-3, 1: 1e-4, 2: 8e-6, 4: 1e-7, 6: 1e-9 }],
  [-2, { 0: 5e-3, 1: 6e-4, 2: 7e-5, 4: 3e-6, 6: 2e-7 }],
  [-4, { 0: 9e-3, 1: 3e-3, 2: 8e-4, 4: 1e-4, 6: 2e-5 }],
])("at power %d the error falls with the order as it should", async ([power, errors]) => {
  const listed = ["80", "100", "120"].map((strike) => caseOf(`t1-eur-1y-k${strike}`));
  const trades = listed.map(({ model, market, contract }) => ({ model: { ...model, power }, market, contract }));
  const truths = power === -1 ? listed : await price(trades, { method: "markov-chain", tolerance: errors[6] / 10 });
  for (const [order, error] of Object.entries(errors)) {
    const ratio = gapOf(trades, await price(trades, expansion({ order: Number(order) })), truths) / error;
    expect(ratio, `order ${order}`).toBeGreaterThan(0.6);
    expect(ratio, `order ${order}`).toBeLessThan(1.6);
  }
});

test.for(JUMPS)("with power 0, $type jumps are the plain Lévy model", async (jumps) => {
  const hasOwnSigma = jumps.type === "vg";
  const model = { type: "local-levy", variance: hasOwnSigma ? [0, 0] : [0.01, 0.03], jumpScale: [0.25, 0.75], jumps };
  const trades = bookOf(model);
  const truths = await price(bookOf({ sigma: 0.2, ...jumps }), { tolerance: 1e-8 });
  expect(gapOf(trades, await price(trades, expansion({ order: 3 }, 1e-8)), truths)).toBeLessThan(2e-8);
});

test("a constant hazard adds to the rate, where a default leaves nothing", async () => {
  const rate = { times: [0.4, 1], rates: [-0.05, 0.02] };
  const raised = { ...rate, rates: rate.rates.map((zero) => zero + 0.03) };
  const trades = bookOf({ type: "local-levy", variance: [0.04, 0], hazard: [0.03, 0] }, { ...MARKET, rate });
  const plain = bookOf({ type: "black-scholes", sigma: 0.2 }, { ...MARKET, rate: raised });
  const truths = await price(plain, { tolerance: 1e-9 });
  expect(gapOf(trades, await price(trades, expansion({}, 1e-9)), truths)).toBeLessThan(2e-9);
});

test("under negative rates, an exercise region has two ends", async () => {
  const market = { spot: 100, rate: -0.01, dividendYield: -0.05 };
  const contracts = [130, 200, 500].map((strike) => ({
    type: "bermudan",
    right: "put",
    strike,
    maturity: 2,
    dates: 8,
  }));
  const trades = bookOf({ type: "local-levy", variance: [0.04, 0] }, market, contracts);
  const truths = await price(bookOf({ type: "black-scholes", sigma: 0.2 }, market, contracts), { tolerance: 1e-9 });
  expect(gapOf(trades, await price(trades, expansion({}, 1e-9)), truths)).toBeLessThan(1e-8);
});

test.for(JUMPS)("where everything is local, $type jumps approach the chain's prices", async (jumps) => {
  const model = {
    type: "local-levy",
    power: -0.5,
    variance: [0.01, 0.2],
    hazard: [0.01, 0.2],
    jumpScale: [0.2, 8],
    jumps,
  };
  // The kinds of jump share the contracts out, with a Bermudan for the first.
  const contracts = [...CONTRACTS.slice(3).reverse(), { ...CONTRACTS[1], onDefault: "payoff" }, CONTRACTS[0]];
  const trades = bookOf(model, MARKET, [contracts[JUMPS.indexOf(jumps)]]);
  const truths = await price(trades, { method: "markov-chain", tolerance: 1e-6 });
  const gapAt = async (order) => gapOf(trades, await price(trades, expansion({ order }, 1e-7)), truths);
  expect(await gapAt(0)).toBeGreaterThan(2e-4);
  expect(await gapAt(6)).toBeLessThan(2e-6);
});

test("strikes far outside the window are worth their bounds", async () => {
  const model = { type: "local-levy", power: -1, variance: [0, 4] };
  const contracts = CONTRACTS.flatMap((contract) => [0.01, 1e6].map((strike) => ({ ...contract, strike })));
  const trades = bookOf(model, MARKET, contracts);
  const truths = await price(bookOf({ type: "black-scholes", sigma: 0.2 }, MARKET, contracts));
  for (const [i, result] of (await price(trades, expansion({}, 1e-8))).entries()) {
    expect(Math.abs(result.price - truths[i].price), JSON.stringify(contracts[i])).toBeLessThan(
      1e-6 * (1 + truths[i].price),
    );
  }
});
