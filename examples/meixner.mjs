// A model that strikewave does not ship, with every method, both back ends and its Greeks. Run: node examples/meixner.mjs

import { algebra, createPricer, defineModel } from "strikewave";

const { add, div, exp, I, log1p, mul, sub } = algebra;

// Meixner's exponent is −2d ln cos((a iu + b)/2), up to a constant.
const meixner = defineModel({
  type: "meixner",
  levy: true,
  parameters: { a: { above: 0 }, b: { above: -Math.PI, below: Math.PI }, d: { above: 0 } },
  strip: ({ a, b }) => [div(sub(-Math.PI, b), a), div(sub(Math.PI, b), a)],
  // Written as ln cos(w/2) = ln(1 + e^(iw)) − iw/2 − ln 2, it has no cut above the real axis, so contours may bend.
  cone: Math.PI / 2,
  exponent: (iu, { a, b, d }) => mul(d, sub(mul(I, a, iu), mul(2, log1p(exp(mul(I, add(mul(a, iu), b))))))),
});

const model = meixner({ a: 0.4, b: -1.5, d: 0.35 });
const market = { spot: 100, rate: 0.03 };
const trades = [80, 100, 120].map((strike) => {
  return { id: strike, model, market, contract: { type: "european", right: "call", strike, maturity: 0.5 } };
});

const pricer = await createPricer({ backend: "gpu" }).catch(() => createPricer({ backend: "cpu" }));
const results = await pricer.price(trades, { outputs: ["delta", "gamma", "theta", "sensitivities", "impliedVol"] });
console.log(JSON.stringify(results, null, 2));
await pricer.dispose();
