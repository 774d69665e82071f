import { Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels.js";
import { packRecords, type RecordOf, SharedRuns, unpackRecords } from "../../backends/records.js";
import type { Slice, Task } from "../slice.js";

const { RANGE_PARTS, TERM_GROUP } = KERNEL_INTEGERS;

export interface PlannedSlice {
  slice: Slice;
  plan: RecordOf<"CosPlan">;
  /** The range of ln(S / forward) is from `lower` to `lower + width`. */
  lower: number;
  width: number;
}

/** For a slice whose exponent overflowed: no series, and nothing known but the no-arbitrage bounds. */
const NO_PLAN: RecordOf<"CosPlan"> = { step: 1, leftParts: 1, terms: 0, rangeError: Infinity, seriesError: Infinity };

function isUsable({ step, leftParts, terms, rangeError, seriesError }: RecordOf<"CosPlan">, maxTerms: number): boolean {
  const hasRange = step > 0 && step < Infinity && leftParts >= 1 && leftParts <= RANGE_PARTS && rangeError > 0;
  return hasRange && terms > 0 && terms <= maxTerms && terms % TERM_GROUP === 0 && seriesError >= 0;
}

/** Has the back end choose each slice's range and terms. */
export async function planSlices(slices: readonly Slice[], task: Task): Promise<PlannedSlice[]> {
  const { backend, contract, tolerance } = task;
  const digital = contract === "digital";
  const constants = new SharedRuns();
  const problems = slices.map(({ model, horizon: { maturity, carry, discount, prepaidForward, spot } }) => ({
    constants: constants.offsetOf(model.constants),
    maturity,
    carry,
    // The plan's unit of error is at most this multiple of the contract's scale.
    tolerance: tolerance / (digital ? discount : Math.max(discount, prepaidForward / spot)),
  }));

  const plans = new Scratch(slices.length * RECORDS.CosPlan.length);
  const commands = [
    {
      kernel: "cosPlan" as const,
      exponent: slices[0].model.exponent,
      items: slices.length,
      settings: { digital: Number(digital), maxTerms: backend.limits.terms },
      buffers: { constants: constants.values, slices: packRecords("CosSlice", problems), plans },
    },
  ];
  const found = await backend.run({ commands, output: plans }, (output) => unpackRecords("CosPlan", output));

  return slices.map((slice, index) => {
    const plan = isUsable(found[index], backend.limits.terms) ? found[index] : NO_PLAN;
    const width = Math.PI / plan.step;
    return { slice, plan, lower: (-width * plan.leftParts) / RANGE_PARTS, width };
  });
}
