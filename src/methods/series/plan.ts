import { type Command, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels/catalogue.js";
import { ConstantWriter, offsetsOf, RecordWriter } from "../../backends/kernels/records.js";
import type { Horizon } from "../../market/market.js";
import type { Ledger } from "../ledger.js";
import type { Task } from "../method.js";
import { integrandOf, type Slice } from "../slice.js";
import type { Order } from "../transform.js";

const { RANGE_PARTS, TERM_GROUP } = KERNEL_INTEGERS;
const PLAN = offsetsOf("SeriesPlan");
const PLAN_WIDTH = RECORDS.SeriesPlan.length;
/** A series that would miss the tolerance by this factor however long it ran is cut to this many terms. */
const HOPELESS = 16;
const HOPELESS_TERMS = 2 ** 12;

/** A slice with its `SeriesPlan` record. */
export interface PlannedSlice extends Record<keyof typeof PLAN, number> {
  slice: Slice;
  series: number;
}

export interface SeriesKind {
  /** COSINE_SERIES, MIDPOINT_SERIES or FLAT_SERIES. */
  series: number;
  maxTerms: number;
  /** How many times smaller than the tolerance the plan's own error must be. */
  headroom(slice: Slice): number;
  /** All of a plan's error, in its own units. */
  errorOf(planned: PlannedSlice): number;
}

/** The width of the range of ln(S / forward). */
export function widthOf({ step }: PlannedSlice): number {
  return Math.PI / step;
}

export function lowerEndOf(planned: PlannedSlice): number {
  return (-widthOf(planned) * planned.leftParts) / RANGE_PARTS;
}

/** The largest multiple of a value's scale that the plan's unit of error can be, at any strike. */
export function largestUnit(order: Order, { discount, prepaidForward, spot }: Horizon): number {
  return order > 0 ? discount : Math.max(discount, prepaidForward / spot);
}

/** There is none where the exponent overflowed, or has no moment to bound a tail. */
function readPlan(
  slice: Slice,
  plans: ArrayLike<number>,
  start: number,
  { series, maxTerms }: SeriesKind,
): PlannedSlice | undefined {
  const step = plans[start + PLAN.step];
  const leftParts = plans[start + PLAN.leftParts];
  const terms = plans[start + PLAN.terms];
  const rangeError = plans[start + PLAN.rangeError];
  const seriesError = plans[start + PLAN.seriesError];
  const mass = plans[start + PLAN.mass];
  const hasRange = step > 0 && step < Infinity && leftParts >= 1 && leftParts < RANGE_PARTS && rangeError > 0;
  const hasSeries = terms > 0 && terms <= maxTerms && terms % TERM_GROUP === 0 && seriesError >= 0;
  return hasRange && hasSeries
    ? { slice, series, step, leftParts, terms: terms | 0, rangeError, seriesError, mass }
    : undefined;
}

/** Has the back end choose each slice's range and terms. */
function planSlices(
  slices: readonly Slice[],
  { backend, goal }: Task<Ledger>,
  kind: SeriesKind,
): Promise<PlannedSlice[]> {
  const { series, maxTerms, headroom } = kind;
  const { order, derived, tolerance } = goal.quantity;
  const constants = new ConstantWriter();
  const problems = new RecordWriter<"SeriesSlice">(slices.length * RECORDS.SeriesSlice.length);
  for (const slice of slices) {
    const { horizon } = slice;
    const inUnits = tolerance(horizon) / (largestUnit(order, horizon) * headroom(slice));
    problems.add(constants.add(integrandOf(slice).constants), horizon.maturity, horizon.carry, inUnits);
  }

  const plans = new Scratch(slices.length * PLAN_WIDTH);
  const command: Command<"seriesPlan"> = {
    kernel: "seriesPlan",
    exponent: integrandOf(slices[0]).exponent,
    items: slices.length,
    settings: { order, derived: Number(derived), series, maxTerms },
    buffers: { constants: constants.values, slices: problems.values, plans },
  };
  return backend.run({ commands: [command], output: plans }, (output) =>
    slices.map((slice, index) => readPlan(slice, output, index * PLAN_WIDTH, kind)).filter((plan) => !!plan),
  );
}

/** The plans that meet the tolerance. As a last resort, also those that would better what the ledger holds. */
export async function plansToSum(
  slices: readonly Slice[],
  task: Task<Ledger>,
  kind: SeriesKind,
): Promise<PlannedSlice[]> {
  const { goal, isLastResort } = task;
  const errorOf = (plan: PlannedSlice): number => largestUnit(goal.order, plan.slice.horizon) * kind.errorOf(plan);
  const plans = await planSlices(slices, task, kind);
  if (!isLastResort) return plans.filter((plan) => goal.isWithinTolerance(plan.slice, errorOf(plan)));

  const isHopeless = (plan: PlannedSlice): boolean =>
    plan.terms > HOPELESS_TERMS && !goal.isWithinTolerance(plan.slice, errorOf(plan) / HOPELESS);
  const hopeless = plans.filter(isHopeless).map(({ slice }) => slice);
  const shorter = { ...kind, maxTerms: HOPELESS_TERMS - TERM_GROUP };
  const shortened = hopeless.length > 0 ? await planSlices(hopeless, task, shorter) : [];
  return [...plans.filter((plan) => !isHopeless(plan)), ...shortened].filter((plan) =>
    goal.isImprovedBy(plan.slice, errorOf(plan)),
  );
}
