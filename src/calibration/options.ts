import * as z from "zod";
import type { AnyModel } from "../models/define-model.js";
import type { Values } from "../models/model-type.js";
import { ALLOWANCE } from "../outputs/allowances.js";
import { optionsSchema, type PriceOptions } from "../scheduler/options.js";
import { ANY_NUMBER, mustBe, NON_NEGATIVE, numberIn, oneOf, POSITIVE, parse, record } from "../validation/fields.js";

export const WEIGHTS = ["equal", "vega", "spread"] as const;
export type Weights = (typeof WEIGHTS)[number];

const RIGHTS = ["otm", "both", "call", "put"] as const;
const SOURCES = ["mid", "price", "impliedVol"] as const;

/** Which quotes to fit. What is left out keeps its default, which docs/calibration.md gives. */
export interface Selection {
  /** In years. */
  minMaturity?: number;
  maxMaturity?: number;
  /** The largest |ln(strike / forward)|, in at-the-money standard deviations. */
  deviations?: number;
  rights?: (typeof RIGHTS)[number];
  /** The largest ask less bid, as a share of the mid. */
  maxSpread?: number;
  root?: string;
  /** What the market's vols come from. */
  source?: (typeof SOURCES)[number];
}

/** Null keeps that end's default. */
export type Bounds = Readonly<Record<string, readonly [least: number | null, most: number | null]>>;

export interface CalibrateOptions extends Pick<PriceOptions, "signal" | "onProgress"> {
  fixed?: Values;
  bounds?: Bounds;
  /** An earlier fit, a model, or some parameters. */
  start?: { model: AnyModel; alternatives?: readonly { model: AnyModel }[] } | AnyModel | Values;
  /** How many starts to score. One in sixteen descends. */
  starts?: number;
  seed?: number;
  weights?: Weights;
  /** `all` lifts every limit. */
  select?: Selection | "all";
  /** As for pricing: the model's vols are within 100 tolerances. The default is 1e-8. */
  tolerance?: number;
}

export interface FitSettings extends Pick<CalibrateOptions, "signal" | "onProgress" | "starts"> {
  fixed: Values;
  bounds: Bounds;
  start?: unknown;
  seed: number;
  weights: Weights;
  select: Selection;
  /** In vol. */
  accuracy: number;
}

export interface CdsCalibrateOptions extends Omit<CalibrateOptions, "weights" | "select" | "tolerance"> {
  /** As for pricing: the model's spreads are within 10 tolerances. The default is 1e-7. */
  tolerance?: number;
}

export interface CurveSettings extends Omit<FitSettings, "weights" | "select" | "accuracy"> {
  tolerance: number;
}

export const EVERY_QUOTE = { minMaturity: 0, maxMaturity: Infinity, deviations: Infinity, rights: "both" } as const;
const MOST_STARTS = 4096;

const whole = (least: number, most: number): z.ZodType<number> =>
  z
    .int(mustBe(`a whole number from ${least} to ${most}`))
    .min(least)
    .max(most);
/** Infinity is no limit. */
const limit = z.union([numberIn(POSITIVE), z.literal(Infinity)], mustBe("a number above 0")).optional();
const end = numberIn(ANY_NUMBER).nullable();
const ends = z
  .tuple([end, end], mustBe("[least, most]"))
  .refine(([least, most]) => (least ?? -Infinity) < (most ?? Infinity), {
    error: "must be [least, most], with the least below the most. To hold a parameter, use fixed.",
  });

export const valuesSchema: z.ZodType<Values> = z.record(
  z.string(),
  numberIn(ANY_NUMBER),
  mustBe("{ parameter: value }"),
);

const selectionSchema = record({
  minMaturity: numberIn(NON_NEGATIVE).optional(),
  maxMaturity: limit,
  deviations: limit,
  rights: oneOf(RIGHTS).optional(),
  maxSpread: limit,
  root: z.union([z.string(), z.number().transform(String)], mustBe("a name, such as SPXW")).optional(),
  source: oneOf(SOURCES).optional(),
});

const calibrateSchema = record({
  fixed: valuesSchema.default({}),
  bounds: z.record(z.string(), ends, mustBe("{ parameter: [least, most] }")).default({}),
  start: z.unknown().optional(),
  starts: whole(1, MOST_STARTS).optional(),
  seed: whole(0, 2 ** 32 - 1).default(0),
  weights: oneOf(WEIGHTS).default("equal"),
  select: z.unknown().optional(),
  tolerance: optionsSchema.shape.tolerance.unwrap().default(1e-8),
  signal: optionsSchema.shape.signal,
  onProgress: optionsSchema.shape.onProgress,
});

export function parseFitOptions(input: unknown = {}): FitSettings {
  const { select = {}, tolerance, ...rest } = parse(calibrateSchema, input, "options");
  const selection = select === "all" ? EVERY_QUOTE : parse(selectionSchema, select, "options.select");
  return { ...rest, select: selection, accuracy: ALLOWANCE * tolerance };
}

const forChains = (instead: string): { error: string } => ({ error: `is for an option chain; ${instead}.` });
const curveSchema = calibrateSchema.extend({
  weights: z.literal("equal", forChains("a CDS curve's spreads have equal weights")).optional(),
  select: z.literal("all", forChains("every spread of a CDS curve is fitted")).optional(),
  tolerance: optionsSchema.shape.tolerance.unwrap().default(1e-7),
});

export function parseCurveFitOptions(input: unknown = {}): CurveSettings {
  return parse(curveSchema, input, "options");
}
