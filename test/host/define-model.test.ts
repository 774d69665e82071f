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
  [{ exponent: (iu, { shape }) => mul(shape * 2, iu) }, /Use add, mul and the like/],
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
