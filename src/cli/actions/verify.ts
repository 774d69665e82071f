import { openInput } from "../../books/open-input.js";
import { type OpenFile, openFile } from "../../io/input.js";
import { checkWritable, writeOutput } from "../../io/output.js";
import { verifyLines } from "../../io/verify-format.js";
import { createPricer } from "../../pricer.js";
import { isBasketRequest } from "../../scheduler/baskets/basket-kind.js";
import { type GridRequest, tradesOfCheckedGrid, tradesOfGrid } from "../../scheduler/grid-request.js";
import type { AnyTrade } from "../../scheduler/trade.js";
import { StrikewaveError } from "../../validation/errors.js";
import { formatOf, type PricingFlags, priceOptionsOf, VERIFY_FORMATS } from "../flags/common.js";
import { EXIT } from "../terminal/exit-status.js";
import { longWork } from "../terminal/long-work.js";
import { ProgressBar } from "../terminal/progress-bar.js";
import { printWarnings } from "../terminal/warnings.js";
import { type BookFlags, checkOneStandardInput, openBook } from "./open-book.js";

interface VerifyFlags extends PricingFlags, BookFlags {
  allowSkips?: boolean;
  requireHardware?: boolean;
}

/** Every trade and its results are held. */
const MOST_TRADES = 2 ** 20;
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
  const { parseBasketRequest } = await import("../../scheduler/baskets/basket-grid.js");
  return tradesOfCheckedGrid(request, parseBasketRequest(request, []).terms.dates);
}

export async function verify(path: string | undefined, flags: VerifyFlags): Promise<void> {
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
    const asJson = formatOf(flags, VERIFY_FORMATS) === "json";
    await writeOutput(asJson ? [`${JSON.stringify(report, null, 2)}\n`] : verifyLines(report), flags.out, signal);
    process.exitCode = report.passed ? EXIT.ok : EXIT.notAllGood;
  });
}
