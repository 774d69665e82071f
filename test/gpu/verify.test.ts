import { expect, test } from "vitest";
import { KERNELS } from "../../src/backends/kernels/catalogue.js";
import { DENSITY_KERNELS } from "../../src/backends/kernels/density.js";
import { algebra, createPricer, defineModel } from "../../src/index.js";
import { DEFINITIONS } from "../../src/models/catalogue.js";
import { builtInSuite } from "../../src/verify/suite.js";
import { deviceWithShaders, METHODS, onBackend, usePricer } from "../support/backend.js";
import { BLACK_SCHOLES, evenly, HESTON, trade } from "../support/trades.js";

/** For each kernel, a method that runs it, and a small mistake that still compiles and gives plausible prices. */
const MISTAKES = {
  seriesPlan: ["cos", "PI / (part * f32(RANGE_PARTS))", "2.5 * PI / (part * f32(RANGE_PARTS))"],
  seriesCoefficients: ["cos", "complex_mul(value, phase)[0]", "1.0001 * complex_mul(value, phase)[0]"],
  sumAtPoints: ["cos", "turn.cosine_less_one, turn.sine", "turn.cosine_less_one, 1.0001 * turn.sine"],
  sumAtOnePoint: ["cos", "turn.cosine_less_one, turn.sine", "turn.cosine_less_one, 1.0001 * turn.sine"],
  fftPass: ["carr-madan", "complex_add(a, b);", "complex_add(a, 1.0001 * b);"],
  interpolate: ["carr-madan", "var weights = ONE;", "var weights = 1.01;"],
  probeMoments: ["sinh", "Moment(values[0],", "Moment(values[0] - 1e3 * probe.im,"],
  probeEnvelopes: ["sinh", "Envelope(values[0],", "Envelope(values[0] - 3.0 * probe.im,"],
  contourTerms: ["parabolic", "values[0][0], values[0][1]", "1.001 * values[0][0], values[0][1]"],
  sumOnContour: ["sinh", "ContourSum(front, back)", "ContourSum(1.001 * front, 1.001 * back)"],
  unitRoots: ["hilbert", "= half_turns(", "= 1.0001 * half_turns("],
  fftJoin: ["hilbert", "after[to] = values[0];", "after[to] = 1.004 * values[0];"],
  inductionTerms: ["hilbert", "argument, ONE)", "argument, 1.01)"],
  inductionNodes: ["hilbert", "= damped_at(", "= 0.9 * damped_at("],
  findExercise: ["hilbert", "damped.weight, damped.payoff", "1.001 * damped.weight, damped.payoff"],
  cutSeries: ["hilbert", "to_complex(share)", "to_complex(1.001 * share)"],
  exerciseGains: ["conv", "sub(payoff, values[item])", "sub(1.001 * payoff, values[item])"],
  stepBack: ["hilbert", "complex_mul(value, growth)", "complex_mul(value, 1.01 * growth)"],
  readInduction: ["hilbert", "scale(taper(k), 2.0)", "scale(taper(k), 2.01)"],
  stepWeights: ["polynomial", "argument, passage.length)", "argument, 1.01 * passage.length)"],
  stepCells: ["polynomial", "before[0] = to_complex(ONE)", "before[0] = to_complex(1.01)"],
  stepSeries: ["hilbert", "conjugate(weights[item])", "1.001 * conjugate(weights[item])"],
  integrateCells: ["polynomial", "mul(rate, end)).value, 0.5)", "mul(rate, end)).value, 0.505)"],
  integrateSeries: ["hilbert", "frequency))[0], 2.0)", "frequency))[0], 2.02)"],
};

const DROP_MISTAKES = {
  dropNodes: ["cos", "scale(log_left, sign)", "scale(log_left, 1.1 * sign)"],
  dropCells: ["polynomial", "mul(mul(density, origin.kept), origin.kept)", "mul(density, origin.kept)"],
};

/** The same for the kernels beyond Lévy models, with the model that runs each. */
const FURTHER_MISTAKES = {
  multiplyMatrices: ["markov-chain", "local-levy", "add(value, right[at])", "add(value, 1.001 * right[at])"],
  balanceRows: [
    "markov-chain",
    "local-levy",
    "= negate(sum);",
    "= negate(sum); if (row > 0u) { matrix[first] = ZERO; }",
  ],
  startBlocks: ["markov-chain", "bates", "mul(k, parts[area + entry])", "1.1 * mul(k, parts[area + entry])"],
  multiplyBlocks: [
    "markov-chain",
    "bates",
    "var value = sum;",
    "var value = shrunk(sum, select(1.0, 0.99, launch.keepsLeft == 0u));",
  ],
  stepBlocks: ["markov-chain", "bates", "shrunk(factors[k], 0.5)", "shrunk(factors[k], 0.501)"],
  exerciseOnNodes: ["markov-chain", "local-levy", "mul_add(discount[0], value", "mul_add(1.1 * discount[0], value"],
  watchBarriers: ["markov-chain", "local-levy", "= mul(share, masses[at])", "= 1.01 * mul(share, masses[at])"],
  copyReals: ["markov-chain", "local-levy", "= original[item]", "= 1.001 * original[item]"],
  expandJumps: ["adjoint", "local-levy", "jumps[first] = sums[0]", "jumps[first] = shrunk(sums[0], 1.1)"],
  expandStep: ["adjoint", "local-levy", "div(ONE, whole(factorial))", "div(1.01 * ONE, whole(factorial))"],
  carryPowers: ["adjoint", "local-levy", "= sub(cosines[item], sure)", "= 1.01 * sub(cosines[item], sure)"],
  maskPowers: ["adjoint", "local-levy", "div(to_real(0.5), expansion.width)", "div(to_real(0.51), expansion.width)"],
  sumPowers: ["adjoint", "local-levy", "values[item] = sum;", "values[item] = 1.01 * sum;"],
  exercisedCosines: ["adjoint", "local-levy", "at.index)[0]), 2.0)", "at.index)[0]), 2.01)"],
  readExpansion: ["adjoint", "local-levy", "scale(density, 2.0), payoff", "scale(density, 2.01), payoff"],
  exerciseBasket: ["conv", "multi-black-scholes", "values[item] = value;", "values[item] = 1.01 * value;"],
  convolveLines: ["conv", "multi-black-scholes", "+ node] = value[0];", "+ node] = 1.01 * value[0];"],
  weighLines: ["conv", "multi-black-scholes", "sums[item] = level;", "sums[item] = 1.01 * level;"],
};

function nameOf({ trades: [{ model, market, contract }], options: { method = "auto", tolerance = "its default" } }) {
  const dividends = market.dividends ? " with dividends" : "";
  return `the trial of ${model.type} ${contract.type}${dividends}, by ${method.name ?? method} at ${tolerance}`;
}

onBackend("verify", () => {
  const pricer = usePricer();

  // One at a time first: a software driver takes minutes to compile the kernels of them all.
  test.for(builtInSuite().map((trial) => [nameOf(trial), trial]))("passes on %s", async ([, { trades, options }]) => {
    const report = await (await pricer()).verify(trades, options);
    expect(report).toMatchObject({ passed: true, skipped: 0, compared: trades.length, failures: [] });
  });

  test("passes on the built-in suite, which has every model, contract, method and precision", async () => {
    const report = await (await pricer()).verify();
    const compared = builtInSuite().flatMap(({ trades }) => trades).length;
    expect(report).toMatchObject({ passed: true, skipped: 0, compared, failures: [] });
    const expected = DEFINITIONS.flatMap(({ type }) => [`${type} european`, `${type} digital`]);
    expected.push("black-scholes bermudan", "nig bermudan", "black-scholes american", "nig american");
    for (const type of ["black-scholes", "nig"]) expected.push(`${type} barrier`, `${type} touch`, `${type} cds`);
    expected.push(...["european", "bermudan", "barrier"].map((contract) => `local-levy ${contract}`));
    expected.push("bates bermudan", "bates barrier", "multi-black-scholes basket");
    expect(report.worst.map(({ model, contract }) => `${model} ${contract}`)).toEqual(expected);
    for (const { difference } of report.worst) expect(difference).toBeGreaterThan(0);

    const pairs = Object.keys(report.coverage).map((key) => key.split(" "));
    const ran = new Set(pairs.map(([method, precision]) => `${method} ${precision}`));
    expect(ran).toEqual(
      new Set(
        [...METHODS, "hilbert", "conv", "polynomial", "markov-chain", "adjoint"].flatMap((method) => [
          `${method} f32`,
          `${method} df64`,
        ]),
      ),
    );
    // Chains, baskets, and Bermudans and barriers with dividends have no second method.
    const alone = pairs.filter(([method, , , rival]) => method === rival);
    expect(new Set(alone.map(([method]) => method))).toEqual(new Set(["markov-chain", "conv", "cos", "polynomial"]));
    expect(report.coverage).toMatchObject({
      "conv f32 against conv": 2,
      "cos f32 against cos": 1,
      "polynomial f32 against polynomial": 1,
      "polynomial f32 against cos": 1,
    });
    expect(pairs.map(([, , , rival]) => rival)).toContain("fast-vg");
  });

  async function verifyBroken(kernel, right, wrong, trades, options) {
    const device = await deviceWithShaders((code, label) => {
      if (label !== kernel) return code;
      expect(code).toContain(right);
      return code.replace(right, wrong);
    });
    const broken = await createPricer({ backend: "gpu", device });
    const report = await broken.verify(trades, options);
    await broken.dispose();
    device.destroy();
    expect(report.passed).toBe(false);
    return report;
  }

  function verifyWithMistake(kernel, right, wrong, options) {
    const isInduction = ["hilbert", "conv"].includes(options.method);
    const isSweep = kernel in DENSITY_KERNELS;
    const trades = builtInSuite({
      method: isSweep ? "polynomial" : isInduction ? options.method : "cos",
    })[0].trades.filter(({ model, contract }) => model.type === "black-scholes" && contract.type !== "digital");
    return verifyBroken(kernel, right, wrong, trades, { ...options, tolerance: isSweep ? 1e-4 : 1e-5 });
  }

  test.for(Object.keys(FURTHER_MISTAKES))("fails when %s is wrong", async (kernel) => {
    const [method, type, right, wrong] = FURTHER_MISTAKES[kernel];
    const { trades, options } = builtInSuite({ method }).find(({ trades }) => trades[0].model.type === type);
    const { failures } = await verifyBroken(kernel, right, wrong, trades, options);
    // An expansion is held against a chain on the same device first.
    expect(failures.join()).toContain(method === "adjoint" ? "not converged" : `disagree on ${type}`);
  });

  test.for(Object.keys(DROP_MISTAKES))("fails when %s is wrong", async (kernel) => {
    const [method, right, wrong] = DROP_MISTAKES[kernel];
    const { trades, options } = builtInSuite({ method }).find(({ trades }) => trades[0].market.dividends);
    const { failures } = await verifyBroken(kernel, right, wrong, trades, options);
    expect(failures[0]).toContain("disagree on black-scholes");
  });

  test.for(Object.keys(KERNELS).filter((kernel) => !(kernel in FURTHER_MISTAKES || kernel in DROP_MISTAKES)))(
    "fails when %s is wrong",
    async (kernel) => {
      const [method, right, wrong] = MISTAKES[kernel];
      const { failures } = await verifyWithMistake(kernel, right, wrong, { method });
      // A badly chosen contour shows in its own estimate.
      expect(failures[0]).toContain(kernel === "probeMoments" ? "not converged" : "disagree on black-scholes");
    },
  );

  test("fails when only a Greek is wrong", async () => {
    const wrong = "complex_select(less_one, to_complex(1.1), launch.order == 2u)";
    const { worst } = await verifyWithMistake("seriesCoefficients", wrong.replace("1.1", "ONE"), wrong, {
      outputs: ["gamma"],
    });
    expect(worst[0].output).toBe("gamma");
  });

  test("shows an error that both back ends share", async () => {
    // Downward jumps, with a strip that wrongly reaches past their pole.
    const { add, div, mul, square } = algebra;
    const exponent = (iu) => add(mul(0.02, square(iu)), div(0.01, add(2, iu)));
    const model = defineModel({
      type: "misdeclared",
      levy: true,
      parameters: {},
      strip: () => [-Infinity, Infinity],
      exponent,
    })({});
    const trades = evenly(90, 110, 9).map((strike) => trade(model, { type: "digital", strike }));
    const options = { method: "cos", tolerance: 1e-4 };
    const [onGpu, onCpu] = [
      await (await pricer()).price(trades, options),
      await (await usePricer("cpu")()).price(trades, options),
    ];
    for (const [i, { price }] of onGpu.entries()) expect(price).toBeCloseTo(onCpu[i].price, 4);
    expect((await (await pricer()).verify(trades, options)).failures).toEqual([
      "The GPU and the CPU disagree on misdeclared digital.",
    ]);
  });

  test("passes with a refused, flagged or expired trade only when skips are allowed", async () => {
    // A digital struck on an atom.
    const flagged = trade({ ...BLACK_SCHOLES, sigma: 0 }, { type: "digital" }, { spot: 100, rate: 0 });
    for (const skipped of [trade({ ...HESTON, rho: 3 }), null, flagged, trade(HESTON, { maturity: 0 })]) {
      const trades = [trade(), skipped];
      expect(await (await pricer()).verify(trades)).toMatchObject({ passed: false, compared: 1, skipped: 1 });
      expect(await (await pricer()).verify(trades, { allowSkips: true })).toMatchObject({ passed: true });
    }
  });

  test("does not pass with nothing compared, nor on software when hardware is required", async () => {
    expect(await (await pricer()).verify([], { allowSkips: true })).toMatchObject({ passed: false, compared: 0 });
    const report = await (await pricer()).verify([trade()], { requireHardware: true });
    expect(report.passed).toBe(!report.adapter.software);
  });
});
