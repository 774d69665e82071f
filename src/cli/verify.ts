import { Command } from "commander";
import { adapterLabel } from "../backends/gpu/adapter.js";
import { withTimes } from "../io/book-dates.js";
import { readPricingInput } from "../io/json-input.js";
import { checkWritable, writeOutput } from "../io/output.js";
import type { Format } from "../io/result-formats.js";
import { type TableColumn, tableLines } from "../io/table.js";
import { createPricer } from "../pricer.js";
import { isBasketRequest } from "../scheduler/basket-kind.js";
import { type GridRequest, tradesOfCheckedGrid, tradesOfGrid } from "../scheduler/grid-request.js";
import type { AnyTrade } from "../scheduler/trade.js";
import type { VerifyReport } from "../verify/verify.js";
import { EXIT, examples, formatOf, outputOptions, type PricingFlags, priceOptionsOf, pricingOptions } from "./flags.js";

interface VerifyFlags extends PricingFlags {
  date?: string;
  dateOrder?: string;
  allowSkips?: boolean;
  requireHardware?: boolean;
}

const FORMATS: readonly Format[] = ["table", "json"];
const COLUMNS: TableColumn[] = [
  { name: "model", align: "left" },
  { name: "contract", align: "left" },
  { name: "worst difference", align: "right" },
  { name: "allowed", align: "right" },
  { name: "", align: "left" },
  { name: "of", align: "left" },
  { name: "by", align: "left" },
  { name: "trade", align: "left" },
];

function* reportLines({
  passed,
  compared,
  skipped,
  adapter,
  worst,
  coverage,
  failures,
}: VerifyReport): Generator<string> {
  yield `Adapter: ${adapterLabel(adapter)}\n\n`;
  yield* tableLines(COLUMNS, () =>
    worst.map(({ model, contract, difference, allowed, id, index, output, method, precision, cpuMethod }) => {
      const verdict = difference <= allowed ? "ok" : "DIFFERS";
      return [
        model,
        contract,
        difference.toExponential(1),
        allowed.toExponential(1),
        verdict,
        output,
        `${method} ${precision} against ${cpuMethod}`,
        String(id ?? `#${index + 1}`),
      ];
    }),
  );
  yield "\n";
  for (const [how, count] of Object.entries(coverage).sort()) yield `${String(count).padStart(7)}  ${how}\n`;
  yield `\n${passed ? "Passed" : "Failed"}: ${compared} compared, ${skipped} skipped.\n`;
  for (const failure of failures) yield `${failure}\n`;
}

async function tradesIn(file: string, { date, dateOrder }: VerifyFlags): Promise<AnyTrade[]> {
  const input = await readPricingInput(file);
  if (input.kind === "book") return withTimes(input.trades, date, dateOrder).trades as AnyTrade[];
  const request = input.request as unknown as GridRequest;
  if (!isBasketRequest(request)) return tradesOfGrid(request);
  const { parseBasketRequest } = await import("../scheduler/basket-grid.js");
  return tradesOfCheckedGrid(request, parseBasketRequest(request, []).terms.dates);
}

async function verify(file: string | undefined, flags: VerifyFlags): Promise<void> {
  checkWritable(flags.out, file);
  const trades = file === undefined ? undefined : await tradesIn(file, flags);
  const pricer = await createPricer({ backend: "gpu" });
  const options = { ...priceOptionsOf(flags), allowSkips: flags.allowSkips, requireHardware: flags.requireHardware };
  const report = await pricer.verify(trades, options).finally(() => pricer.dispose());
  const asJson = formatOf(flags, FORMATS) === "json";
  await writeOutput(asJson ? [`${JSON.stringify(report, null, 2)}\n`] : reportLines(report), flags.out);
  process.exitCode = report.passed ? EXIT.ok : EXIT.notAllGood;
}

export function verifyCommand(): Command {
  const command = new Command("verify")
    .description("compare the GPU with another method on the 64-bit CPU back end")
    .argument("[file]", "a JSON book or grid request; by default, the built-in suite")
    .option("--date <date>", "today, for a book that goes by the calendar")
    .option("--date-order <order>", "dmy or mdy, for a date such as 03/04/2027")
    .option("--allow-skips", "pass although some trades were refused or did not converge")
    .option("--require-hardware", "do not pass on a software adapter");
  for (const option of [...pricingOptions(), ...outputOptions(FORMATS)]) command.addOption(option);
  return command
    .addHelpText("after", examples("strikewave verify", "strikewave verify book.json --allow-skips --format json"))
    .addHelpText("after", "\nExit status: 0 when it passes, 1 when it does not, 2 with no adapter or unusable input.")
    .action(verify);
}
