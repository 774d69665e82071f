import * as z from "zod";
import { BASKET, type ContractType, hasBarrier, isExercisable } from "../contracts/contract.js";
import { hasVariance } from "../models/catalogue.js";
import { LOCAL_LEVY } from "../models/local-levy.js";
import { OUTPUTS, type OutputName } from "../outputs/columns.js";
import { aFunction, isObject, mustBe, numberIn, oneOf, parse, record } from "../validation/fields.js";
import type { FixedSettings } from "./fixed-settings.js";

export const METHODS = [
  "auto",
  "cos",
  "carr-madan",
  "parabolic",
  "sinh",
  "fast-vg",
  "hilbert",
  "conv",
  "fixed-point",
  "polynomial",
  "adjoint",
  "markov-chain",
  "midpoint",
] as const;

export type MethodName = (typeof METHODS)[number];

/** A method, and any settings of its grid that are not to follow from the tolerance. */
export interface MethodChoice extends FixedSettings {
  name: MethodName;
}

export interface Progress {
  /** Prices finished so far. */
  done: number;
  total: number;
}

export interface PriceOptions {
  /**
   * The largest error, as a fraction of the contract's scale: from 1e-12 to 1e-2. The default is 1e-6; 1e-5 for Americans,
   * with cash dividends and under local-levy; and 1e-4 for baskets, and for early exercise or barriers under heston and bates.
   */
  tolerance?: number;
  method?: MethodName | MethodChoice;
  outputs?: readonly OutputName[];
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface Settings extends Pick<PriceOptions, "signal" | "onProgress"> {
  /** Each contract has its own default. */
  tolerance?: number;
  method: MethodChoice;
  outputs: OutputName[];
}

const [DEFAULT_TOLERANCE, MIDDLE_TOLERANCE, LOOSE_TOLERANCE] = [1e-6, 1e-5, 1e-4];
export const TIGHTEST_TOLERANCE = 1e-12;

export const optionsSchema = record({
  tolerance: numberIn({ atLeast: TIGHTEST_TOLERANCE, atMost: 1e-2 }).optional(),
  method: z.unknown().optional(),
  outputs: z.array(oneOf(OUTPUTS), mustBe("a list of names")).default([]),
  signal: z.instanceof(AbortSignal, mustBe("an AbortSignal")).optional(),
  onProgress: aFunction<Settings["onProgress"]>().optional(),
});
const methodName = oneOf(METHODS);
const methodWithSettings = z.looseObject({ name: methodName });

export function parseOptions(input: unknown = {}): Settings {
  const { method = "auto", outputs, ...rest } = parse(optionsSchema, input, "options");
  const chosen = isObject(method)
    ? parse(methodWithSettings, method, "options.method")
    : { name: parse(methodName, method, "options.method") };
  return { ...rest, method: chosen, outputs: [...new Set(outputs)] };
}

/** `model` is the name of its type. */
export function toleranceFor(
  { tolerance }: Settings,
  contract: ContractType | typeof BASKET,
  model: string,
  hasDrops = false,
): number {
  if (tolerance !== undefined) return tolerance;
  if (contract === BASKET) return LOOSE_TOLERANCE;
  if (hasVariance(model) && (isExercisable(contract) || hasBarrier(contract))) return LOOSE_TOLERANCE;
  return contract === "american" || hasDrops || model === LOCAL_LEVY ? MIDDLE_TOLERANCE : DEFAULT_TOLERANCE;
}
