// The flags of a CDS curve, and the choice between a curve and a chain.

import { InvalidArgumentError, Option } from "commander";
import type { CdsFit } from "../calibration/cds/fit.js";
import type { CurveContract } from "../calibration/cds/request.js";
import type { CdsCalibrateOptions } from "../calibration/options.js";
import { NO_CURVE, SPREAD_IN_PERCENT } from "../chains/cds/curve.js";
import type { CdsCurveOptions } from "../chains/cds/read-curve.js";
import type { Chain } from "../chains/chain.js";
import type { Dates } from "../contracts/dates.js";
import type { CurveInput } from "../io/curve-input.js";
import type { Input } from "../io/input.js";
import type { AnyModel } from "../models/define-model.js";
import type { Pricer } from "../pricer.js";
import { rankedFits } from "../report/model-sections.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";
import { type ChainFlags, chainOptions, loadChain, readMarket } from "./chain-flags.js";
import { toList, toNumber } from "./flags.js";

export interface CurveFlags
  extends ChainFlags,
    Partial<Omit<CurveContract, "type">>,
    Pick<CdsCurveOptions, "spreadUnit"> {}

const DATES_A_YEAR = new Map(Object.entries({ daily: 252, weekly: 52, monthly: 12, quarterly: 4 }));
const DATE_FORMS = `${[...DATES_A_YEAR.keys()].join(", ")}, perYear=26, every=0.25, a count up to each maturity, or a list of times`;
/** The flags of a chain that a curve has too. */
const SHARED = ["--spot", "--rate", "--dividend-yield", "--market", "--decimal", "--sheet", "--time-unit"];

function toDates(text: string): Dates {
  const perYear = DATES_A_YEAR.get(text.toLowerCase());
  if (perYear) return { perYear };
  const [, key, value = text] = /^\{? *"?(perYear|every)"? *[=:]([^}]*)\}?$/.exec(text) ?? [];
  const numbers = toList(value.replace(/^\[(.*)\]$/, "$1")).map((each) => (each === "" ? NaN : Number(each)));
  if (numbers.some(Number.isNaN) || (key && numbers.length > 1))
    throw new InvalidArgumentError(`It must be ${DATE_FORMS}.`);
  if (key) return key === "every" ? { every: numbers[0] } : { perYear: numbers[0] };
  return /[[,]/.test(text) ? numbers : numbers[0];
}

export function curveOptions(): Option[] {
  const options = [
    new Option("--recovery <decimal>", "the share of the notional left at default (default: 0.4)").argParser(toNumber),
    new Option(
      "--barrier <price>",
      "default is at or below it (default: recovery × spot, with a spot of 100)",
    ).argParser(toNumber),
    new Option("--barrier-growth <decimal>", "the barrier's yearly growth, continuously compounded").argParser(
      toNumber,
    ),
    new Option("--dates <dates>", `when default is looked for: ${DATE_FORMS} (default: weekly)`).argParser(toDates),
    new Option("--spread-unit <unit>", "bp, percent or decimal, for spreads that are bare numbers"),
  ];
  return options.map((option) => option.helpGroup(`For a CDS curve, beside ${SHARED.join(", ")}:`));
}

function firstGiven(options: readonly Option[], flags: object): string | undefined {
  return options.find((option) => option.attributeName() in flags)?.long;
}

function withoutUndefined<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

/** Flags override --market, which overrides the file. */
async function withFlags(found: CurveInput, flags: CurveFlags): Promise<CurveInput> {
  const { spot, rate, dividendYield, recovery, barrier, barrierGrowth, dates } = flags;
  const stored = await readMarket(flags.market);
  if (stored !== undefined && !isObject(stored)) {
    throw new StrikewaveError(
      "invalid",
      `--market must hold an object with spot, rate or dividendYield; got ${describe(stored)}.`,
    );
  }
  const market = { ...found.market, ...stored, ...withoutUndefined({ spot, rate, dividendYield }) };
  const contract = { ...found.contract, ...withoutUndefined({ recovery, barrier, barrierGrowth, dates }) };
  return { ...found, market, contract };
}

/** Tells a curve from a chain by what the file holds. */
export async function loadQuotes(input: Input, flags: CurveFlags): Promise<CurveInput | { chain: Chain }> {
  // Loaded here, so that the other commands start sooner.
  const { readCurveInput } = await import("../io/curve-input.js");
  const { decimal, sheet, timeUnit, spreadUnit } = flags;
  const found = await readCurveInput(input, { decimal, sheet, timeUnit, spreadUnit });
  const stray = firstGiven(
    found ? chainOptions().filter(({ long = "" }) => !SHARED.includes(long)) : curveOptions(),
    flags,
  );
  if (stray) {
    const fault = found
      ? `an option chain, and ${input.name} is a CDS curve`
      : `a CDS curve, and ${input.name} ${NO_CURVE}`;
    throw new StrikewaveError("invalid", `${stray} is for ${fault}.`);
  }
  if (found) return withFlags(found, flags);
  try {
    return { chain: await loadChain(input, flags) };
  } catch (error) {
    if (!(error instanceof StrikewaveError && error.message.includes("it is no option chain"))) throw error;
    throw new StrikewaveError(error.code, `${error.message} Nor is it a CDS curve: it ${NO_CURVE}.`);
  }
}

export async function fitCurve(
  pricer: Pricer,
  model: string[],
  { hasKnownUnit, ...request }: CurveInput,
  options: CdsCalibrateOptions,
): Promise<CdsFit<AnyModel>> {
  const fit = await pricer.calibrate({ model, ...request }, options);
  for (const each of hasKnownUnit ? rankedFits(fit) : []) {
    each.warnings = each.warnings.filter(({ code }) => code !== SPREAD_IN_PERCENT);
  }
  return fit;
}
