// The Greeks that an induction does not give are differences of bumped puts, priced together on one grid.

import { type ExerciseTerms, maturityOf } from "../../contracts/exercise.js";
import { periodsOf } from "../../market/american/period.js";
import type { Rate } from "../../market/curve.js";
import type { Put, Stencil } from "../../methods/exercise/study.js";
import { type PreparedModel, prepareModel } from "../../models/model.js";
import type { Values } from "../../models/model-type.js";

/** A difference on four points, and its gap from the one that leaves out the furthest. */
interface Difference {
  offsets: number[];
  weights: number[];
  checks: number[];
}

const CENTRAL: Difference = {
  offsets: [-2, -1, 1, 2],
  weights: [1 / 12, -2 / 3, 2 / 3, -1 / 12],
  checks: [1 / 12, -1 / 6, 1 / 6, -1 / 12],
};
const ONE_SIDED: Difference = {
  offsets: [0, 1, 2, 3],
  weights: [-11 / 6, 3, -3 / 2, 1 / 3],
  checks: [-1 / 3, 1, -1, 1 / 3],
};

/** A parameter near 0 is bumped as if it had this size. */
const LEAST_PARAMETER = 0.05;
/** About the change in rate × time that bends a price as much as doubling a vol does. */
const INTEREST_SCALE = 0.1;

/** The share of its size that a number is bumped by. A difference's check goes by the square of that. */
const shareFor = (tolerance: number): number => Math.min(2 * Math.sqrt(tolerance), 0.02);

function stencilOf({ weights, checks }: Difference, step: number, puts: Put[]): Stencil {
  return { puts, weights: weights.map((weight) => weight / step), checks: checks.map((check) => check / step) };
}

function modelWith({ type, given }: PreparedModel, values: Values): PreparedModel | undefined {
  if (!type.schema.safeParse(values).success || type.definition.check?.(values)) return undefined;
  const model = prepareModel(type, values, given);
  return model.constants.every(Number.isFinite) ? model : undefined;
}

/** The derivative in a parameter, times `unit`. At the edge of what is allowed, it is taken from inside. */
export function parameterBump(
  model: PreparedModel,
  name: string,
  unit: number,
  tolerance: number,
): ((put: Put) => Stencil) | undefined {
  const value = model.values[name];
  const size = shareFor(tolerance) * Math.max(Math.abs(value), LEAST_PARAMETER);
  const tries: [Difference, number][] = [
    [CENTRAL, size],
    [ONE_SIDED, size],
    [ONE_SIDED, -size],
  ];
  for (const [difference, step] of tries) {
    const models = difference.offsets.map((offset) =>
      modelWith(model, { ...model.values, [name]: value + offset * step }),
    );
    if (models.every((bumped) => !!bumped)) {
      return ({ terms }) =>
        stencilOf(
          difference,
          step / unit,
          models.map((bumped) => ({ model: bumped, terms })),
        );
    }
  }
  return undefined;
}

function shifted(rate: Rate, shift: number): Rate {
  return typeof rate === "number" ? rate + shift : { ...rate, rates: rate.rates.map((zero) => zero + shift) };
}

/** Moves the whole of the market's curve, which is a call's put's yield. Maturities that share an induction move alike. */
export function rateBump({ model, terms }: Put, longest: number, tolerance: number): Stencil {
  const step = (shareFor(tolerance) * INTEREST_SCALE) / Math.max(1, longest);
  const key = terms.isCall ? "dividendYield" : "rate";
  const puts = CENTRAL.offsets.map((offset) => ({
    model,
    terms: { ...terms, [key]: shifted(terms[key], offset * step) },
  }));
  return stencilOf(CENTRAL, step, puts);
}

/** Time passing brings a Bermudan's dates nearer. It shortens an American's last run of steady rates, with the dates in it. */
export function timeBump({ model, terms }: Put, tolerance: number): Stencil {
  const { times, isAmerican } = terms;
  const maturity = maturityOf(terms);
  const room = isAmerican ? periodsOf({ ...terms, maturity, sigma: 1 })[0].length : times[0];
  const step = (shareFor(tolerance) * room) / 2;
  const shareAt = (time: number): number => (isAmerican ? Math.max(1 - (maturity - time) / room, 0) : 1);
  const aged = (by: number): ExerciseTerms => ({ ...terms, times: times.map((time) => time - by * shareAt(time)) });
  return stencilOf(
    ONE_SIDED,
    step,
    ONE_SIDED.offsets.map((offset) => ({ model, terms: aged(offset * step) })),
  );
}
