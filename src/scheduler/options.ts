import { z } from "zod";
import { OUTPUTS, type OutputName } from "../outputs/columns.js";
import { aFunction, isObject, mustBe, numberIn, oneOf, parse, record } from "../validation/fields.js";

const METHODS = [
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
] as const;

export type MethodName = (typeof METHODS)[number];

export interface Progress {
  /** Prices finished so far. */
  done: number;
  total: number;
}

export interface PriceOptions {
  /** The largest error, as a fraction of the contract's scale: from 1e-12 to 1e-2. The default is 1e-6. */
  tolerance?: number;
  method?: MethodName | { name: MethodName };
  outputs?: readonly OutputName[];
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface Settings extends Pick<PriceOptions, "signal" | "onProgress"> {
  tolerance: number;
  method: { name: MethodName };
  outputs: OutputName[];
}

const DEFAULT_TOLERANCE = 1e-6;
export const TIGHTEST_TOLERANCE = 1e-12;

export const optionsSchema = record({
  tolerance: numberIn({ atLeast: TIGHTEST_TOLERANCE, atMost: 1e-2 }).default(DEFAULT_TOLERANCE),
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
