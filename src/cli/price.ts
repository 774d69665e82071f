import { Command } from "commander";
import { type PricingInput, readPricingInput } from "../io/json-input.js";
import { checkWritable, writeOutput } from "../io/output.js";
import { FORMATS, formatResults, type ResultSheet } from "../io/result-formats.js";
import { createPricer, type Pricer } from "../pricer.js";
import { resultAt } from "../scheduler/grid.js";
import type { AnyGridRequest } from "../scheduler/grid-request.js";
import { type PriceOptions, parseOptions } from "../scheduler/options.js";
import type { Result } from "../scheduler/result.js";
import type { BackendChoice } from "../scheduler/routing.js";
import type { AnyTrade } from "../scheduler/trade.js";
import { StrikewaveError } from "../validation/errors.js";
import { type ChainFlags, chainFlagsIn, chainOptions, loadChain, printWarnings } from "./chain-flags.js";
import {
  backendOption,
  EXIT,
  examples,
  formatOf,
  outputOptions,
  type PricingFlags,
  priceOptionsOf,
  pricingOptions,
} from "./flags.js";
import { chainWarnings, priceChain, readModel } from "./price-chain.js";

interface PriceFlags extends PricingFlags, ChainFlags {
  model?: string;
  backend: BackendChoice;
}

async function priceInput(pricer: Pricer, input: PricingInput, options: PriceOptions): Promise<ResultSheet> {
  const { outputs } = parseOptions(options);
  const withSpreads = (isCds: boolean): string[] => (isCds ? ["parSpread", ...outputs] : outputs);
  if (input.kind === "book") {
    const results = await pricer.price(input.trades as AnyTrade[], options);
    return {
      labels: ["id"],
      outputs: withSpreads(results.some((result) => "parSpread" in result)),
      rows: () => results,
    };
  }
  const request = input.request as unknown as AnyGridRequest;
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
    outputs: withSpreads(!!grid.parSpread),
    rows,
  };
}

/** Says on standard error what needs a second look, and returns the exit status. */
function summarise(results: Iterable<Result>): number {
  const count = { all: 0, refused: 0, flagged: 0, flaggedOnGpu: 0, warned: 0 };
  for (const result of results) {
    count.all++;
    if (result.error) {
      count.refused++;
      continue;
    }
    if (!result.converged) count.flagged++;
    if (!result.converged && result.backend === "gpu") count.flaggedOnGpu++;
    if (result.warnings) count.warned++;
  }
  if (count.refused > 0) console.error(`${count.refused} of ${count.all} rows could not be priced; each says why.`);
  if (count.flagged > 0) {
    const advice = count.flaggedOnGpu > 0 ? " --backend auto takes such rows to 64 bits." : "";
    console.error(`${count.flagged} of ${count.all} rows may miss the tolerance; see their errorEstimate.${advice}`);
  }
  if (count.warned > 0) console.error(`${count.warned} of ${count.all} rows have warnings.`);
  return count.refused + count.flagged > 0 ? EXIT.notAllGood : EXIT.ok;
}

/** Reads the files, and returns what prices them. */
async function workFor(file: string, flags: PriceFlags): Promise<(pricer: Pricer) => Promise<ResultSheet>> {
  const options = priceOptionsOf(flags);
  if (flags.model !== undefined) {
    const [model, chain] = [await readModel(flags.model), await loadChain(file, flags)];
    printWarnings(chainWarnings(chain));
    return (pricer) => priceChain(pricer, chain, model, options);
  }
  const input = await readPricingInput(file);
  if (Object.keys(chainFlagsIn(flags)).length === 0) return (pricer) => priceInput(pricer, input, options);
  throw new StrikewaveError(
    "invalid",
    "Flags such as --spot and --market are for a chain; a trade has its own market.",
  );
}

async function price(file: string, flags: PriceFlags): Promise<void> {
  checkWritable(flags.out, file, flags.model, flags.market);
  const work = await workFor(file, flags);
  const pricer = await createPricer({ backend: flags.backend });
  const sheet = await work(pricer).finally(() => pricer.dispose());
  await writeOutput(formatResults(sheet, formatOf(flags, FORMATS)), flags.out);
  process.exitCode = summarise(sheet.rows());
}

export function priceCommand(): Command {
  const command = new Command("price")
    .description("price a JSON book of trades, a JSON grid request, or every live contract of a chain")
    .argument("<file>", "the book, the request or the chain; - for standard input")
    .option("--model <file>", "for a chain: JSON with a model, or a fit");
  const options = [backendOption(), ...pricingOptions(), ...outputOptions(FORMATS), ...chainOptions()];
  for (const option of options) command.addOption(option);
  const help = examples(
    "strikewave price book.json",
    "strikewave price grid.json --backend gpu --out prices.csv",
    "strikewave price book.json --tolerance 1e-10 --format json",
    "strikewave price book.json --outputs delta,gamma,impliedVol",
    "strikewave price chain.csv --model fit.json --outputs delta",
  );
  return command
    .addHelpText("after", help)
    .addHelpText(
      "after",
      "\nExit status: 0 when all rows are within tolerance, 1 when some are not, 2 for unusable input.",
    )
    .action(price);
}
