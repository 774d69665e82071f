import { type Command, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels.js";
import { ConstantWriter, offsetsOf, RecordWriter } from "../../backends/records.js";
import type { ContractType } from "../../contracts/contract.js";
import type { Horizon } from "../../market/market.js";
import type { Slice, Task } from "../slice.js";

const { RANGE_PARTS, TERM_GROUP } = KERNEL_INTEGERS;
const PLAN = offsetsOf("CosPlan");
const PLAN_WIDTH = RECORDS.CosPlan.length;

/** A slice with its `CosPlan` record. */
export interface PlannedSlice extends Record<keyof typeof PLAN, number> {
  slice: Slice;
}

/** The width of the range of ln(S / forward). */
export function widthOf({ step }: PlannedSlice): number {
  return Math.PI / step;
}

export function lowerEndOf(planned: PlannedSlice): number {
  return (-widthOf(planned) * planned.leftParts) / RANGE_PARTS;
}

/** The largest multiple of the contract's scale that the plan's unit of error can be, at any strike. */
export function largestUnit(contract: ContractType, { discount, prepaidForward, spot }: Horizon): number {
  return contract === "digital" ? discount : Math.max(discount, prepaidForward / spot);
}

function readPlan(slice: Slice, plans: ArrayLike<number>, start: number, maxTerms: number): PlannedSlice {
  const step = plans[start + PLAN.step];
  const leftParts = plans[start + PLAN.leftParts];
  const terms = plans[start + PLAN.terms];
  const rangeError = plans[start + PLAN.rangeError];
  const seriesError = plans[start + PLAN.seriesError];
  const hasRange = step > 0 && step < Infinity && leftParts >= 1 && leftParts < RANGE_PARTS && rangeError > 0;
  const hasSeries = terms > 0 && terms <= maxTerms && terms % TERM_GROUP === 0 && seriesError >= 0;
  if (hasRange && hasSeries) return { slice, step, leftParts, terms: terms | 0, rangeError, seriesError };
  // The exponent overflowed, or has no moment to bound a tail: only the no-arbitrage bounds are known.
  return { slice, step: Math.PI, leftParts: 1, terms: 0, rangeError: Infinity, seriesError: Infinity };
}

/** Has the back end choose each slice's range and terms. */
export function planSlices(slices: readonly Slice[], { backend, contract, tolerance }: Task): Promise<PlannedSlice[]> {
  const digital = contract === "digital";
  const constants = new ConstantWriter();
  const problems = new RecordWriter<"CosSlice">();
  for (const { model, horizon } of slices) {
    const inUnits = tolerance / largestUnit(contract, horizon);
    problems.add(constants.offsetOf(model.constants), horizon.maturity, horizon.carry, inUnits);
  }

  const maxTerms = backend.limits.terms;
  const plans = new Scratch(slices.length * PLAN_WIDTH);
  const command: Command<"cosPlan"> = {
    kernel: "cosPlan",
    exponent: slices[0].model.exponent,
    items: slices.length,
    settings: { digital: Number(digital), maxTerms },
    buffers: { constants: constants.values, slices: problems.values, plans },
  };
  return backend.run({ commands: [command], output: plans }, (output) =>
    slices.map((slice, index) => readPlan(slice, output, index * PLAN_WIDTH, maxTerms)),
  );
}
