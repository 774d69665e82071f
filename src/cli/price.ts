import { Command } from "commander";
import { type Book, withTimes } from "../io/book-dates.js";
import { readInput } from "../io/input.js";
import { readPricingInput } from "../io/json-input.js";
import { checkWritable, writeOutput } from "../io/output.js";
import { FORMATS, formatResults, type ResultSheet } from "../io/result-formats.js";
import { readScenarios } from "../io/scenario-input.js";
import { createPricer, type Pricer } from "../pricer.js";
import { resultAt } from "../scheduler/grid.js";
import type { AnyGridRequest } from "../scheduler/grid-request.js";
import type { PriceOptions } from "../scheduler/options.js";
import type { Result } from "../scheduler/result.js";
import type { BackendChoice } from "../scheduler/routing.js";
import type { AnyTrade } from "../scheduler/trade.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { type ChainFlags, chainFlagsIn, chainOptions, loadChain, printWarnings } from "./chain-flags.js";
import { summarise } from "./exit-status.js";
import {
  backendOption,
  examples,
  formatOf,
  outputColumns,
  outputOptions,
  type PricingFlags,
  priceOptionsOf,
  pricingOptions,
} from "./flags.js";
import { chainWarnings, priceChain, readModel } from "./price-chain.js";
import { priceBookScenarios, type ScenarioSheet } from "./price-scenarios.js";
import { checkScenarioFlags, type ScenarioFlags, scenarioOptions, writeScenarioSheet } from "./scenario-flags.js";

interface PriceFlags extends PricingFlags, ChainFlags, ScenarioFlags {
  model?: string;
  backend: BackendChoice;
}

type Work = (pricer: Pricer) => Promise<ResultSheet | ScenarioSheet>;

const BOOK_FLAGS = ["date", "dateOrder"];
const SCENARIO_TABLE_FLAGS = ["decimal", "sheet"];

async function priceBook(pricer: Pricer, { trades, errors }: Book, options: PriceOptions): Promise<ResultSheet> {
  const results = await pricer.price(trades as AnyTrade[], options);
  for (const [index, error] of Object.entries(errors)) Object.assign(results[Number(index)], { error });
  const hasSpreads = results.some((result) => "parSpread" in result);
  return { labels: ["id"], outputs: outputColumns(options, hasSpreads), rows: () => results };
}

async function priceRequest(pricer: Pricer, request: AnyGridRequest, options: PriceOptions): Promise<ResultSheet> {
  const grid = await pricer.priceGrid(request, options);
  function* rows(): Generator<Result & { model: number; maturity: number; strike?: number }> {
    for (const model of request.models.keys()) {
      for (const [row, maturity] of request.maturities.entries()) {
        for (const [column, strike] of (request.strikes ?? [undefined]).entries()) {
          yield { model, maturity, strike, ...resultAt(grid, model, row, column) };
        }
      }
    }
  }
  return {
    labels: ["model", "maturity", ...(request.strikes ? ["strike"] : [])],
    outputs: outputColumns(options, !!grid.parSpread),
    rows,
  };
}

function refuseChainFlags(flags: PriceFlags, allowed: readonly string[]): void {
  if (Object.keys(chainFlagsIn(flags)).every((name) => allowed.includes(name))) return;
  throw new StrikewaveError(
    "invalid",
    "Flags such as --spot and --market are for a chain; a trade has its own market.",
  );
}

function refuseScenarios({ scenarios }: PriceFlags, what: string): void {
  if (scenarios !== undefined)
    throw new StrikewaveError("invalid", `--scenarios is for a book of trades, and not ${what}.`);
}

async function workForBook(trades: readonly unknown[], flags: PriceFlags, options: PriceOptions): Promise<Work> {
  refuseChainFlags(flags, flags.scenarios === undefined ? BOOK_FLAGS : [...BOOK_FLAGS, ...SCENARIO_TABLE_FLAGS]);
  const book = withTimes(trades, flags.date, flags.dateOrder);
  if (flags.scenarios === undefined) return (pricer) => priceBook(pricer, book, options);
  const warnings: Warning[] = [];
  const scenarios = await readScenarios(await readInput(flags.scenarios), flags, warnings);
  printWarnings(warnings);
  return (pricer) => priceBookScenarios(pricer, book, scenarios, options);
}

/** Reads the files, and returns what prices them. */
async function workFor(file: string, flags: PriceFlags): Promise<Work> {
  const options = priceOptionsOf(flags);
  if (flags.model !== undefined) {
    refuseScenarios(flags, "a chain with --model");
    const [model, chain] = [await readModel(flags.model), await loadChain(file, flags)];
    printWarnings(chainWarnings(chain));
    return (pricer) => priceChain(pricer, chain, model, options);
  }
  const input = await readPricingInput(file);
  if (input.kind === "book") return workForBook(input.trades, flags, options);
  refuseScenarios(flags, "a grid request");
  if (flags.date !== undefined) {
    throw new StrikewaveError("invalid", "--date is for a book or a chain; a grid request has its times in years.");
  }
  refuseChainFlags(flags, []);
  return (pricer) => priceRequest(pricer, input.request as unknown as AnyGridRequest, options);
}

async function price(file: string, flags: PriceFlags): Promise<void> {
  checkWritable(flags.out, file, flags.model, flags.market, flags.scenarios);
  checkScenarioFlags(flags, file);
  const work = await workFor(file, flags);
  const pricer = await createPricer({ backend: flags.backend });
  const sheet = await work(pricer).finally(() => pricer.dispose());
  if ("totals" in sheet) await writeScenarioSheet(sheet, flags);
  else await writeOutput(formatResults(sheet, formatOf(flags, FORMATS)), flags.out);
  process.exitCode = summarise(sheet.rows(), "totals" in sheet ? sheet.totals : []);
}

export function priceCommand(): Command {
  const command = new Command("price")
    .description("price a JSON book of trades, a JSON grid request, or every live contract of a chain")
    .argument("<file>", "the book, the request or the chain; - for standard input")
    .option("--model <file>", "for a chain: JSON with a model, or a fit");
  const options = [
    backendOption(),
    ...pricingOptions(),
    ...outputOptions(FORMATS),
    ...scenarioOptions(),
    ...chainOptions(),
  ];
  for (const option of options) command.addOption(option);
  const help = examples(
    "strikewave price book.json",
    "strikewave price grid.json --backend gpu --out prices.csv",
    "strikewave price book.json --tolerance 1e-10 --format json",
    "strikewave price book.json --outputs delta,gamma,impliedVol",
    "strikewave price book.json --scenarios ladder.csv --date 2027-01-15 --totals -",
    "strikewave price chain.csv --model fit.json --outputs delta",
  );
  return command
    .addHelpText("after", help)
    .addHelpText(
      "after",
      "\nA book takes --date and --date-order too, for its dates, and a table of scenarios --decimal and --sheet." +
        "\nExit status: 0 when all rows are within tolerance, 1 when some are not, 2 for unusable input.",
    )
    .action(price);
}
