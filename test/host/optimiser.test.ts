import { describe, expect, test } from "vitest";
import { sampleOf } from "../../src/calibration/chain/surface.js";
import { minimise } from "../../src/calibration/optimiser/levenberg-marquardt.js";
import { boundedStep } from "../../src/calibration/optimiser/trust-region.js";
import { evenly } from "../support/trades.js";

const FREE = [-Infinity, Infinity];
const RULE = { leastGain: 1e-12, negligibleCost: 1e-24, mostRounds: 200 };

async function solve({ residualsAt, columnsAt, bounds }, starts, rule = RULE) {
  const batches = [];
  const pointAt = (at) => {
    const residuals = residualsAt(at);
    return residuals && { at, residuals: Float64Array.from(residuals), cost: Math.hypot(...residuals) ** 2 };
  };
  const problem = {
    bounds,
    evaluate: async (places) => batches.push(places.length) && places.map(pointAt),
    differentiate: async (points) => points.map(({ at }) => columnsAt(at).map((column) => Float64Array.from(column))),
  };
  const minima = await minimise(starts.map(pointAt), problem, rule);
  return { minima, best: minima[0], batches };
}

const rosenbrock = (steepness, bounds = [FREE, FREE]) => ({
  bounds,
  residualsAt: ([x, y]) => [steepness * (y - x * x), 1 - x],
  columnsAt: ([x]) => [
    [-2 * steepness * x, -1],
    [steepness, 0],
  ],
});

describe("minimise", () => {
  test.for([10, 1e4])("follows a curved valley whose walls are %d times as steep as its floor", async (steepness) => {
    const { best } = await solve(rosenbrock(steepness), [[-1.2, 1]]);
    expect(best).toMatchObject({ converged: true, point: { at: [expect.closeTo(1, 8), expect.closeTo(1, 8)] } });
  });

  test("ends exactly on a bound, at the best of the other coordinates", async () => {
    const { best } = await solve(rosenbrock(10, [[-2, 0.5], FREE]), [[-1.2, 1]]);
    expect(best).toMatchObject({ converged: true, point: { at: [0.5, expect.closeTo(0.25, 6)] } });
  });

  test("advances its starts in one batch, and finds the lower of two minima", async () => {
    const wells = {
      bounds: [FREE],
      residualsAt: ([x]) => [x * x - 4, 0.1 * (x - 2)],
      columnsAt: ([x]) => [[2 * x, 0.1]],
    };
    const { best, batches } = await solve(wells, [[-3], [5], [6]]);
    expect(best.point.at[0]).toBeCloseTo(2, 8);
    expect(batches[0]).toBe(3);
  });

  test("does not claim to have converged when its rounds run out, or at the edge of what it can evaluate", async () => {
    expect((await solve(rosenbrock(10), [[-1.2, 1]], { ...RULE, mostRounds: 2 })).best.converged).toBe(false);
    const fenced = { bounds: [FREE], residualsAt: ([x]) => (x < 1 ? [x - 2] : undefined), columnsAt: () => [[1]] };
    expect((await solve(fenced, [[0]])).best).toMatchObject({
      converged: false,
      point: { at: [expect.closeTo(1, 6)] },
    });
  });

  test("is not upset by a coordinate that has no effect", async () => {
    const idle = {
      bounds: [FREE, FREE],
      residualsAt: ([x]) => [x - 3, 1],
      columnsAt: () => [
        [1, 0],
        [0, 0],
      ],
    };
    expect((await solve(idle, [[0, 7]])).best).toMatchObject({
      converged: true,
      point: { at: [expect.closeTo(3, 8), 7] },
    });
  });
});

test("a step that meets a bound goes on in the other coordinates", () => {
  // Without the bound, the minimum is at (2, −1).
  const step = boundedStep(
    {
      gradient: [-3, 0],
      gram: [
        [2, 1],
        [1, 2],
      ],
    },
    [0, 0],
    [[0, 1], FREE],
    10,
  );
  expect(step).toMatchObject({ to: [1, expect.closeTo(-0.5, 10)], saving: expect.closeTo(4.5, 10) });
});

test("a sample keeps a surface's corners and its total weight", () => {
  const targets = evenly(0.1, 3, 30).flatMap((maturity) =>
    evenly(0.5, 1.5, 101).map((moneyness) => ({ maturity, moneyness, vol: 0.2, weight: moneyness })),
  );
  const sample = sampleOf(targets);
  const total = (list) => list.reduce((sum, { weight }) => sum + weight ** 2, 0);
  expect(sample).toHaveLength(128);
  expect([sample[0], sample[127]]).toMatchObject([
    { maturity: 0.1, moneyness: 0.5 },
    { maturity: 3, moneyness: 1.5 },
  ]);
  expect(total(sample)).toBeCloseTo(total(targets), 8);
});
