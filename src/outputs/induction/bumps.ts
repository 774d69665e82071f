// The Greeks that an induction does not give are differences of bumped puts, priced together on one grid.

import { type DatedTerms, maturityOf, momentsOf } from "../../contracts/dated.js";
import { rateChangesOf } from "../../market/american/period.js";
import { shifted } from "../../market/curve.js";
import { SAME_TIME } from "../../market/dividends.js";
import { type Put, putOf, type Stencil } from "../../methods/induction/goal.js";
import type { Slice } from "../../methods/slice.js";
import { jumpsInParameter, unitOfParameter } from "../../models/local-levy.js";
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
const NARROWING = [1, 1 / 4, 1 / 16, 1 / 64];
/** No part of a price is taken to go as a higher power of a parameter than this, nor to turn on a smaller size. */
const [HIGHEST_POWER, FINEST_PARAMETER] = [4, 0.005];
/** About the change in rate × time that bends a price as much as doubling a vol does. */
const INTEREST_SCALE = 0.1;

/** The share of its size that a number is bumped by. A difference's check goes by the square of that. */
export const shareFor = (tolerance: number): number => Math.min(2 * Math.sqrt(tolerance), 0.02);

/** `size` is that of the bumped number, in the units of `step`. */
function stencilOf({ weights, checks }: Difference, step: number, size: number, puts: Put[]): Stencil {
  const perStep = (all: number[]): number[] => all.map((weight) => weight / step);
  return { puts, weights: perStep(weights), checks: perStep(checks), elasticity: HIGHEST_POWER / size };
}

function modelWith({ type, given }: PreparedModel, values: Values): PreparedModel | undefined {
  if (!type.schema.safeParse(values).success || type.definition.check?.(values)) return undefined;
  const model = prepareModel(type, values, given);
  return model.constants.every(Number.isFinite) ? model : undefined;
}

/** Its size, or less where it is near the edge of what is allowed, as CGMY's Y is near 2. Prices bend sharply there. */
function sizeOf(model: PreparedModel, name: string, least: number): number {
  const value = model.values[name];
  const size = Math.max(Math.abs(value), least);
  const hasRoom = (share: number): boolean =>
    [-1, 1].every((sign) => modelWith(model, { ...model.values, [name]: value + (sign * share * size) / 2 }));
  return size * (NARROWING.find(hasRoom) ?? 1);
}

export type Bump = (put: Put) => Stencil;

/** A line through a model's parameters. A price bends over about `size` of it, and turns on no less than `finest`. */
interface Line {
  valuesAt(distance: number): Values;
  size: number;
  finest: number;
}

/** The derivative along a line, times `unit`. At the edge of what is allowed, it is taken from inside. */
function bumpAlong(model: PreparedModel, line: Line, unit: number, tolerance: number): Bump | undefined {
  const size = shareFor(tolerance) * line.size;
  const tries: [Difference, number][] = [
    [CENTRAL, size],
    [ONE_SIDED, size],
    [ONE_SIDED, -size],
  ];
  for (const [difference, step] of tries) {
    const models = difference.offsets.map((offset) =>
      modelWith(model, { ...model.values, ...line.valuesAt(offset * step) }),
    );
    if (models.every((bumped) => !!bumped)) {
      return ({ terms }) =>
        stencilOf(
          difference,
          step / unit,
          line.finest / unit,
          models.map((bumped) => ({ model: bumped, terms })),
        );
    }
  }
  return undefined;
}

export function parameterBump(slice: Slice, name: string, unit: number, tolerance: number): Bump | undefined {
  const { model, terms } = putOf(slice);
  const losesOnDefault = !terms.outlivesDefault && (!terms.isCall || terms.barrier);
  if (losesOnDefault && jumpsInParameter(model.values, name)) return undefined;
  const value = model.values[name];
  const own = unitOfParameter(model.values, name, slice.horizon.spot);
  const finest = Math.max(Math.abs(value), FINEST_PARAMETER * own);
  return bumpAlong(
    model,
    {
      valuesAt: (distance) => ({ [name]: value + distance }),
      size: sizeOf(model, name, LEAST_PARAMETER * own),
      finest,
    },
    unit,
    tolerance,
  );
}

/** Moves √v0 and √theta together. */
export function varianceBump(model: PreparedModel, tolerance: number): Bump | undefined {
  const [today, longRun] = [Math.sqrt(model.values.v0), Math.sqrt(model.values.theta)];
  const size = Math.max(today, longRun, LEAST_PARAMETER);
  const valuesAt = (distance: number): Values => ({ v0: (today + distance) ** 2, theta: (longRun + distance) ** 2 });
  return bumpAlong(
    model,
    { valuesAt, size, finest: Math.max(Math.min(today, longRun), FINEST_PARAMETER) },
    1,
    tolerance,
  );
}

/** Moves the whole of the market's curve, which is a call's put's yield. Maturities that share an induction move alike. */
export function rateBump({ model, terms }: Put, longest: number, tolerance: number): Stencil {
  const size = INTEREST_SCALE / Math.max(1, longest);
  const step = shareFor(tolerance) * size;
  const key = terms.isCall ? "dividendYield" : "rate";
  const puts = CENTRAL.offsets.map((offset) => ({
    model,
    terms: { ...terms, [key]: shifted(terms[key], offset * step) },
  }));
  return stencilOf(CENTRAL, step, size, puts);
}

/**
 * Prices have a kink where a date crosses a pillar, so the step stays clear of any. It goes back in time where that
 * has more room, but never from a pillar itself, whose theta is the one that time passing gives.
 */
function stepClearOfPillars({ rate, dividendYield }: DatedTerms, times: readonly number[], wanted: number): number {
  let [ahead, behind] = [wanted, wanted];
  for (const pillar of [rate, dividendYield].flatMap((curve) => (typeof curve === "number" ? [] : curve.times))) {
    for (const time of times) {
      const room = (time - pillar) / ONE_SIDED.offsets.length;
      if (room > SAME_TIME * time) ahead = Math.min(ahead, room);
      else behind = Math.min(behind, Math.abs(room));
    }
  }
  return ahead >= behind ? ahead : -behind;
}

/** Today and the pillars stay, and the times in `moving` move. An American's dates between keep their proportions. */
function sharesOfMove(terms: DatedTerms, moving: readonly number[]): number[] {
  const pillars = rateChangesOf({ ...terms, maturity: maturityOf(terms) });
  const isFree = (pillar: number): boolean => moving.every((time) => Math.abs(time - pillar) > SAME_TIME * time);
  const anchors = [0, ...pillars.filter(isFree), ...moving].sort((a, b) => a - b);
  const shares = anchors.map((anchor) => Number(moving.includes(anchor)));
  let next = 1;
  return terms.times.map((time) => {
    while (anchors[next] < time) next++;
    const toGo = (anchors[next] - time) / (anchors[next] - anchors[next - 1]);
    return shares[next] + toGo * (shares[next - 1] - shares[next]);
  });
}

/** Time passing brings a contract's dates and dividends nearer. */
export function timeBump({ model, terms }: Put, tolerance: number): Stencil {
  const { times, isAmerican, drops } = terms;
  const moving = momentsOf(isAmerican ? { ...terms, times: [maturityOf(terms)] } : terms);
  const step = stepClearOfPillars(terms, moving, (shareFor(tolerance) * moving[0]) / 2);
  const shares = isAmerican ? sharesOfMove(terms, moving) : times.map(() => 1);
  const aged = (by: number): DatedTerms => ({
    ...terms,
    times: times.map((time, date) => time - by * shares[date]),
    ...(drops && { drops: drops.map(({ time, amount }) => ({ time: time - by, amount })) }),
  });
  const puts = ONE_SIDED.offsets.map((offset) => ({ model, terms: aged(offset * step) }));
  return stencilOf(ONE_SIDED, step, moving[0], puts);
}
