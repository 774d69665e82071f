// What `calibrate` prints. Its model, market, contract and quotes are those of the validators. Nothing reads its
// statistics back, so the compiler holds those to the types of a fit.

import * as z from "zod";
import type { CdsFit, FittedSpread } from "../../src/calibration/cds/fit.js";
import { contractSchema } from "../../src/calibration/cds/request.js";
import type { Fit, FittedExpiry, FittedQuote } from "../../src/calibration/chain/fit.js";
import { WEIGHTS } from "../../src/calibration/options.js";
import { FIT_VERSION } from "../../src/calibration/stored-fit.js";
import { chainSchema, quoteSchema } from "../../src/chains/chain-schema.js";
import { closedFormModel, dates, market, named } from "./parts.js";

/** A schema for each key of `T`, which gives that key's type. */
type ShapeOf<T> = { [Key in keyof Required<T>]: z.ZodType<T[Key]> };

const size = z.number().nonnegative();
const quality = { rmse: size, insideSpread: z.number().min(0).max(1).nullable() };
const { impliedVol: _, ...quoted } = quoteSchema.shape;
const { maturity, forward, discount, expiry, root } = quoted;
const { quoteDate, underlying, exercise, dropped, warnings } = chainSchema.shape;

const fittedQuote = z.object({
  ...quoted,
  marketVol: size,
  bidVol: size.optional(),
  askVol: size.nullable().optional(),
  modelVol: size,
} satisfies ShapeOf<FittedQuote>);

const fittedExpiry = z.object({
  expiry,
  root,
  maturity,
  forward,
  discount,
  count: z.int().positive(),
  ...quality,
} satisfies ShapeOf<FittedExpiry>);

const fittedSpread = z.object({ maturity, marketSpread: size, modelSpread: size } satisfies ShapeOf<FittedSpread>);

const common = {
  version: z.literal(FIT_VERSION),
  model: closedFormModel as z.ZodType<Fit["model"]>,
  market: market as z.ZodType<Fit["market"]>,
  converged: z.boolean(),
  standardErrors: z.record(z.string(), size.nullable()),
  bounds: z.record(z.string(), z.tuple([z.number(), z.number()])),
  atBound: z.array(z.string()),
  backend: z.enum(["gpu", "cpu"]),
  warnings: warnings.nonoptional(),
};

const chainFit: z.ZodType<Fit> = named(
  "chainFit",
  z.object({
    ...common,
    cashMarket: common.market.optional(),
    ...quality,
    weights: z.enum(WEIGHTS),
    weightedRmse: size,
    feller: z.object({ holds: z.boolean(), margin: z.number() }).optional(),
    quoteDate: quoteDate.unwrap(),
    underlying,
    exercise,
    dropped: dropped.unwrap(),
    expiries: z.array(fittedExpiry),
    quotes: z.array(fittedQuote),
    alternatives: z.array(z.lazy(() => chainFit)).optional(),
  } satisfies ShapeOf<Fit>),
);

const cdsFit: z.ZodType<CdsFit> = named(
  "cdsFit",
  z.object({
    ...common,
    contract: contractSchema.extend({ dates }).required({ type: true, recovery: true, barrier: true }) as z.ZodType<
      CdsFit["contract"]
    >,
    rmse: size,
    quotes: z.array(fittedSpread),
    alternatives: z.array(z.lazy(() => cdsFit)).optional(),
  } satisfies ShapeOf<CdsFit>),
);

export const fit: z.ZodType = z.union([chainFit, cdsFit]);
