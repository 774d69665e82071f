import { InvalidArgumentError, Option } from "commander";
import type { CurveContract } from "../../calibration/cds/request.js";
import type { CdsCurveOptions } from "../../chains/cds/read-curve.js";
import type { Dates } from "../../contracts/dates.js";
import type { ChainFlags } from "./chain.js";
import { toList, toNumber } from "./common.js";

export interface CurveFlags
  extends ChainFlags,
    Partial<Omit<CurveContract, "type">>,
    Pick<CdsCurveOptions, "spreadUnit"> {}

const DATES_A_YEAR = new Map(Object.entries({ daily: 252, weekly: 52, monthly: 12, quarterly: 4 }));
const DATE_FORMS = `${[...DATES_A_YEAR.keys()].join(", ")}, perYear=26, every=0.25, a count up to each maturity, or a list of times`;
/** The flags of a chain that a curve has too. */
export const SHARED_WITH_CHAINS = [
  "--spot",
  "--rate",
  "--dividend-yield",
  "--market",
  "--decimal",
  "--sheet",
  "--time-unit",
];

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
  return options.map((option) => option.helpGroup(`For a CDS curve, beside ${SHARED_WITH_CHAINS.join(", ")}:`));
}
