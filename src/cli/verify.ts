import { Command } from "commander";
import { openInput } from "../books/open-input.js";
import { type OpenFile, openFile } from "../io/input.js";
import { checkWritable, writeOutput } from "../io/output.js";
import type { Format } from "../io/result-formats.js";
import { verifyLines } from "../io/verify-format.js";
import { createPricer } from "../pricer.js";
import { isBasketRequest } from "../scheduler/baskets/basket-kind.js";
import { type GridRequest, tradesOfCheckedGrid, tradesOfGrid } from "../scheduler/grid-request.js";
import type { AnyTrade } from "../scheduler/trade.js";
import { StrikewaveError } from "../validation/errors.js";
import { type BookFlags, checkOneStandardInput, openBook } from "./book-flags.js";
import { printWarnings } from "./chain-flags.js";
import { EXIT, examples, formatOf, outputOptions, type PricingFlags, priceOptionsOf, pricingOptions } from "./flags.js";
import { longWork } from "./long-work.js";
import { ProgressBar } from "./progress-bar.js";

interface VerifyFlags extends PricingFlags, BookFlags {
  allowSkips?: boolean;
  requireHardware?: boolean;
}

/** Every trade and its results are held. */
const MOST_TRADES = 2 ** 20;
const FORMATS: readonly Format[] = ["table", "json"];

async function tradesIn({ name, stream }: OpenFile, flags: VerifyFlags): Promise<AnyTrade[]> {
  const input = await openInput(stream, { name, sheet: flags.sheet, hasModel: flags.model !== undefined });
  if (input.kind === "chain") throw new StrikewaveError("invalid", `${name} must be a book or a grid request.`);
  if (input.kind === "book") {
    const trades: AnyTrade[] = [];
    for await (const entries of (await openBook(input, flags, (warning) => printWarnings([warning]))).batches) {
      for (const { trade } of entries) trades.push(trade as AnyTrade);
      if (trades.length <= MOST_TRADES) continue;
      throw new StrikewaveError(
        "limit",
        `${name} has over ${MOST_TRADES} trades, the most that can be compared at once.`,
      );
    }
    return trades;
  }
  const request = input.request as unknown as GridRequest;
  if (!isBasketRequest(request)) return tradesOfGrid(request);
  const { parseBasketRequest } = await import("../scheduler/baskets/basket-grid.js");
  return tradesOfCheckedGrid(request, parseBasketRequest(request, []).terms.dates);
}

async function verify(path: string | undefined, flags: VerifyFlags): Promise<void> {
  const { model, market, allowSkips, requireHardware } = flags;
  checkOneStandardInput({ book: path, model, market });
  checkWritable(flags.out, path, model, market);
  const file = path === undefined ? undefined : openFile(path);
  const trades = file && (await tradesIn(file, flags).finally(file.close));
  const [pricer, bar] = [await createPricer({ backend: "gpu" }), new ProgressBar()];
  await longWork(bar, async ({ signal }) => {
    const options = {
      ...priceOptionsOf(flags),
      allowSkips,
      requireHardware,
      signal,
      onProgress: bar.following("Comparing"),
    };
    const report = await pricer.verify(trades, options).finally(() => pricer.dispose());
    bar.clear();
    const asJson = formatOf(flags, FORMATS) === "json";
    await writeOutput(asJson ? [`${JSON.stringify(report, null, 2)}\n`] : verifyLines(report), flags.out, signal);
    process.exitCode = report.passed ? EXIT.ok : EXIT.notAllGood;
  });
}

export function verifyCommand(): Command {
  const command = new Command("verify")
    .description("compare the GPU with another method on the 64-bit CPU back end")
    .argument("[file]", "a book or a grid request; by default, the built-in suite")
    .option("--date <date>", "today, for a book that goes by the calendar")
    .option("--date-order <order>", "dmy or mdy, for a date such as 03/04/2027")
    .option("--model <file>", "fills in the models that a book's rows leave out")
    .option("--market <file>", "fills in their markets")
    .option("--decimal <mark>", "point or comma, for numbers such as 1,234")
    .option("--sheet <name>", "which of a workbook's sheets")
    .option("--allow-skips", "pass although some trades were refused or did not converge")
    .option("--require-hardware", "do not pass on a software adapter");
  for (const option of [...pricingOptions(), ...outputOptions(FORMATS)]) command.addOption(option);
  return command
    .addHelpText("after", examples("strikewave verify", "strikewave verify book.json --allow-skips --format json"))
    .addHelpText("after", "\nExit status: 0 when it passes, 1 when it does not, 2 with no adapter or unusable input.")
    .action(verify);
}
