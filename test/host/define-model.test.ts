import { expect, test } from "vitest";
import { algebra, defineModel } from "../../src/index.js";
import { usePricer } from "../support/backend.js";
import { trade } from "../support/trades.js";

const { expm1, gamma, log1p, mul, neg, square } = algebra;
const pricer = usePricer();

const GAMMA_PROCESS = {
  type: "gamma-process",
  levy: true,
  parameters: { shape: { above: 0 }, scale: { above: 0, default: 0.1 } },
  strip: ({ scale }) => [-Infinity, algebra.div(1, scale)],
  exponent: (iu, { shape, scale }) => mul(-1, shape, log1p(neg(mul(scale, iu)))),
};

test.for([
  [{ type: "heston" }, /definition.type must not be a built-in/],
  [{ type: "local-levy" }, /definition.type must not be a built-in/],
  [{ levy: undefined }, /definition.levy must be true or false/],
  [{ strip: undefined }, /definition.strip must be a function/],
  [{ strip: () => [1] }, /strip must give \[lower, upper\]/],
  [{ exponant: () => 0 }, /Did you mean exponent/],
  [{ cone: 2 }, /definition.cone must be a number from 0 to 1.57/],
  [{ parameters: { type: {} } }, /definition.parameters must be named/],
  [{ parameters: { shape: { min: 0 } } }, /definition.parameters.shape has the unknown key "min"/],
  [{ exponent: (iu, { shape }) => mul(shape * 2, iu) }, /Use add, mul, isBelow and the like/],
  [{ exponent: (iu, { shape }) => (shape > 1 ? iu : square(iu)) }, /a term is a symbol/],
  [{ parameters: { shape: { above: 0, default: -1 } } }, /shape.default must be a number above 0/],
  [{ exponent: (iu, { shapes }) => mul(shapes, iu) }, /expected a term/],
  [{ exponent: (iu) => gamma(iu) }, /gamma takes parameters only/],
  [{ exponent: (iu, { shape, scale }) => mul(shape, expm1(mul(scale, iu))) }, /envelope is needed/],
])("a bad definition is refused, saying why: %#", ([changes, message]) => {
  const refusal = expect.objectContaining({ code: "invalid", message: expect.stringMatching(message) });
  expect(() => defineModel({ ...GAMMA_PROCESS, ...changes })).toThrow(refusal);
});

test("a defined type is checked like any other, and must have a forward", async () => {
  const make = defineModel(GAMMA_PROCESS);
  const models = [make({ shape: 20 }), make({ shape: -1 }), make({ shape: 20, scale: 2 }), { type: "gama-process" }];
  const [good, ...bad] = await (await pricer()).price(models.map((model) => trade(model)));
  expect(good.converged).toBe(true);
  expect(bad.map(({ error }) => error.message)).toEqual([
    "model.shape must be a number above 0; got -1.",
    expect.stringContaining("or there is no forward"),
    expect.stringContaining("Did you mean gamma-process?"),
  ]);
});

test.for([
  [{ vega: () => ({ shapes: 1 }) }, /vega's result/],
  [{ vega: () => 1 }, /vega's result must be/],
  [{ singularIn: () => undefined }, /singularIn's result must be a list/],
  [{ check: () => true }, /check's result must be a message/],
  [{ check: () => JSON.parse("{") }, /its definition failed/],
  [{ exponent: (iu, { shape }) => algebra.div(log1p(mul(shape, iu)), iu) }, /exprel and logrel/],
])("a fault that shows only in use costs only that model's trades: %#", async ([changes, message]) => {
  const model = defineModel({ ...GAMMA_PROCESS, ...changes })({ shape: 20 });
  const [bad, good] = await (await pricer()).price([trade(model), trade()], { outputs: ["vega"] });
  expect([bad.error?.message, good.converged]).toEqual([expect.stringMatching(message), true]);
});

test("a model that revives is flagged until it has an envelope", async () => {
  const { add, div, exp, log, re, sub } = algebra;
  // Jumps of gamma-distributed size, nearly all about −0.1.
  const formula = (part) => (iu) =>
    add(mul(1.25e-5, square(iu)), mul(20, sub(exp(part(mul(400, log(div(4000, add(4000, iu)))))), 1)));
  const definition = {
    type: "gamma-jumps",
    levy: true,
    parameters: {},
    strip: () => [-4000, Infinity],
    exponent: formula((z) => z),
  };
  const priceWith = async (changes) => {
    const item = trade(
      defineModel({ ...definition, ...changes })({}),
      { type: "digital", strike: 75 },
      { spot: 100, rate: 0 },
    );
    return (await (await pricer()).price([item], { outputs: ["delta"] }))[0];
  };
  const warnings = [{ code: "needs-envelope" }, { code: "output-unavailable" }];
  expect(await priceWith({})).toMatchObject({ converged: false, price: 0.5, delta: null, warnings });
  // By Gil-Pelaez's formula on a fine grid.
  expect((await priceWith({ envelope: formula(re) })).price).toBeCloseTo(0.3293851581, 6);
});

test("defining a name again replaces its formula", async () => {
  const priceWith = async (variance) => {
    const exponent = (iu) => mul(variance / 2, square(iu));
    const make = defineModel({
      type: "twice",
      levy: true,
      parameters: {},
      strip: () => [-Infinity, Infinity],
      exponent,
    });
    return (await (await pricer()).price([trade(make({}))], { outputs: ["impliedVol"] }))[0].impliedVol;
  };
  expect(await priceWith(0.04)).toBeCloseTo(0.2, 4);
  expect(await priceWith(0.09)).toBeCloseTo(0.3, 4);
});
