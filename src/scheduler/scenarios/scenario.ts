import * as z from "zod";
import { StrikewaveError, type Warning } from "../../validation/errors.js";
import {
  ANY_NUMBER,
  describe,
  isObject,
  mustBe,
  NON_NEGATIVE,
  numberIn,
  POSITIVE,
  parse,
  record,
} from "../../validation/fields.js";
import { suggestion } from "../../validation/spelling.js";

export interface Scenario {
  id?: string | number;
  /** Multiplies the spot, or each of a basket's. Strikes, barriers and cash dividends stay as they are. */
  spotFactor?: number;
  /** Added to what `vega` measures: `sigma`, or under Heston and Bates √v0 and √theta. */
  volShift?: number;
  /** Added to the whole curve of rates. */
  rateShift?: number;
  /** The years that pass, with the contract's dates and the dividends fixed in the calendar. */
  timeShift?: number;
  /** Added to parameters, named as in `sensitivities`. */
  modelShift?: Readonly<Record<string, number>>;
}

export type Shifts = Required<Omit<Scenario, "id">>;

/** A checked scenario, and its place in the caller's list. */
export interface PlacedScenario {
  index: number;
  shifts: Shifts;
}

export const scenarioSchema = record({
  id: z.union([z.string(), z.number()], mustBe("text or a number")).optional(),
  spotFactor: numberIn(POSITIVE).default(1),
  volShift: numberIn(ANY_NUMBER).default(0),
  rateShift: numberIn(ANY_NUMBER).default(0),
  timeShift: numberIn(NON_NEGATIVE).default(0),
  modelShift: z.record(z.string(), numberIn(ANY_NUMBER), mustBe("an object { parameter: amount }")).default({}),
});

export const SCENARIO_KEYS: readonly string[] = Object.keys(scenarioSchema.shape);

const LIKELY_PERCENT = [
  { key: "spotFactor", from: 20, advice: "Write 110% as 1.1." },
  { key: "volShift", from: 1, advice: "Write 5 vol points as 0.05." },
] as const;

export function parseScenario(input: unknown, root: string, warnings: Warning[]): Shifts {
  const { id: _, ...shifts } = parse(scenarioSchema, input, root);
  for (const { key, from, advice } of LIKELY_PERCENT) {
    if (Math.abs(shifts[key]) < from) continue;
    const message = `${root}.${key} of ${shifts[key]} looks typed in percent, and was applied as typed. ${advice}`;
    warnings.push({ code: "looks-like-percent", message });
  }
  return shifts;
}

/** In a mixed book a name need not suit every model. One that suits none can only be a mistake. */
export function checkShiftedNames({ modelShift }: Shifts, root: string, parameters: ReadonlySet<string>): void {
  const unknown = Object.keys(modelShift).find((name) => !parameters.has(name));
  if (unknown === undefined || parameters.size === 0) return;
  const known = [...parameters];
  const fault = `${root}.modelShift has the key ${describe(unknown)}, which is a parameter of no trade's model.`;
  throw new StrikewaveError("invalid", `${fault}${suggestion(unknown, known)} They have ${known.join(", ")}.`);
}

export function scenarioIdOf(input: unknown): Scenario["id"] {
  return isObject(input) && (typeof input.id === "string" || typeof input.id === "number") ? input.id : undefined;
}

/** Whether it is a valid scenario that moves nothing. */
export function isUnshifted(input: unknown): boolean {
  const { data } = scenarioSchema.safeParse(input);
  if (!data || Object.keys(data.modelShift).length > 0) return false;
  return data.spotFactor === 1 && data.volShift === 0 && data.rateShift === 0 && data.timeShift === 0;
}

/** Runs the checks of a trade that was sound until it was shifted, so that a refusal names the real cause. */
export function onceShifted<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof StrikewaveError)) throw error;
    throw new StrikewaveError(error.code, `After the scenario's shifts, ${error.message}`);
  }
}
