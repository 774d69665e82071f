import { openInput } from "../../../books/open-input.js";
import type { PricingInput } from "../../../books/pricing-input.js";
import { type OpenFile, openFile, readInput, readWhole } from "../../../io/input.js";
import { checkWritable } from "../../../io/output.js";
import type { ResultSheet } from "../../../io/result-formats.js";
import type { Pricer } from "../../../pricer.js";
import type { AnyGridRequest } from "../../../scheduler/grid-request.js";
import { parseOptions } from "../../../scheduler/options.js";
import type { NodeBackendChoice } from "../../../scheduler/routing.js";
import { refuse, type Warning } from "../../../validation/errors.js";
import { type ChainFlags, chainFlagsIn } from "../../flags/chain.js";
import { type PricingFlags, priceOptionsOf } from "../../flags/common.js";
import { type QueueFlags, refuseQueue } from "../../flags/queue.js";
import { checkScenarioFlags, type ScenarioFlags } from "../../flags/scenario.js";
import { longWork } from "../../terminal/long-work.js";
import { ProgressBar } from "../../terminal/progress-bar.js";
import { printNotice, printWarnings } from "../../terminal/warnings.js";
import { type BookFlags, checkOneStandardInput, MARKET_FLAGS, openBook, readStoredModel } from "../open-book.js";
import { bookSheet } from "./book-sheet.js";
import { gridSheet } from "./grid-sheet.js";
import { heed, type Job, type TradePricer } from "./job.js";
import { openPricer } from "./open-pricer.js";
import { writeSheet } from "./write-sheet.js";

interface PriceFlags extends PricingFlags, BookFlags, ChainFlags, ScenarioFlags, QueueFlags {
  backend: NodeBackendChoice;
  strict?: boolean;
}

type Work = (pricer: TradePricer, job: Job) => ResultSheet | Promise<ResultSheet>;
type InputOf<Kind> = PricingInput & { kind: Kind };

const BOOK_FLAGS = ["date", "dateOrder", "decimal", "sheet", "market", ...MARKET_FLAGS];
/** Enough that workers have the next batch's parts while one batch waits for its slowest. */
const QUEUED_BATCHES = 4;

function refuseScenarios({ scenarios }: PriceFlags, what: string): void {
  if (scenarios !== undefined) refuse(`--scenarios is for a book of trades, and not ${what}.`);
}

async function workForBook(
  input: InputOf<"book">,
  { stream }: OpenFile,
  flags: PriceFlags,
  bar: ProgressBar,
): Promise<Work> {
  if (Object.keys(chainFlagsIn(flags)).some((name) => !BOOK_FLAGS.includes(name))) {
    refuse("Flags such as --expiry and --underlying are for a chain, and this file is a book of trades.");
  }
  const warn = (warning: Warning): void => {
    bar.clear();
    heed([warning], flags.strict);
  };
  const book = { ...(await openBook(input, flags, warn)), stream };
  if (flags.scenarios === undefined) return (pricer, job) => bookSheet(pricer, book, job);
  const { readScenarios } = await import("../../../io/scenario-input.js");
  const { scenarioSheet } = await import("./scenario-sheet.js");
  const warnings: Warning[] = [];
  const scenarios = await readScenarios(await readInput(flags.scenarios), flags, warnings);
  heed(warnings, flags.strict);
  return (pricer, job) => scenarioSheet(pricer, book, scenarios, job);
}

async function workForChain({ refusal }: InputOf<"chain">, file: OpenFile, flags: PriceFlags): Promise<Work> {
  if (flags.model === undefined) throw refusal;
  refuseScenarios(flags, "a chain with --model");
  const { loadChain } = await import("../load-chain.js");
  const { chainNotes, chainSheet, modelIn } = await import("./chain-sheet.js");
  const model = modelIn(await readStoredModel(flags), flags.model);
  const chain = await loadChain(await readWhole(file), flags);
  heed(chain.warnings ?? [], flags.strict);
  printWarnings(chainNotes(chain));
  return (pricer, job) => chainSheet(pricer, chain, model, job);
}

function workForGrid({ request }: InputOf<"grid">, flags: PriceFlags): Work {
  refuseScenarios(flags, "a grid request");
  refuseQueue(flags, "a grid request");
  if (flags.date !== undefined) refuse("--date is for a book or a chain; a grid request has its times in years.");
  if (flags.model !== undefined || Object.keys(chainFlagsIn(flags)).length > 0) {
    refuse("Flags such as --model and --market are for a chain or a book; a grid request has its own.");
  }
  return (pricer, job) => gridSheet(pricer as Pricer, request as unknown as AnyGridRequest, job);
}

/** Reads all but the rest of a streamed book, and returns what prices it. Only that kind of input's code is loaded. */
async function workFor(file: OpenFile, flags: PriceFlags, bar: ProgressBar): Promise<Work> {
  const input = await openInput(file.stream, {
    name: file.name,
    sheet: flags.sheet,
    hasModel: flags.model !== undefined,
  });
  if (input.kind === "book") return workForBook(input, file, flags, bar);
  return input.kind === "chain" ? workForChain(input, file, flags) : workForGrid(input, flags);
}

async function run(work: Work, flags: PriceFlags, stop: AbortController, bar: ProgressBar): Promise<void> {
  const options = { ...priceOptionsOf(flags), signal: stop.signal };
  const job = { options, bar, strict: flags.strict ?? false, inFlight: flags.queue === undefined ? 1 : QUEUED_BATCHES };
  const notify = (message: string): void => {
    bar.clear();
    printNotice(message);
  };
  const pricer = await openPricer(flags, { signal: stop.signal, notify });
  try {
    process.exitCode = await writeSheet(await work(pricer, job), flags, job);
  } finally {
    // Batches that nobody will read may still be in flight.
    stop.abort();
    await pricer.dispose();
  }
}

export async function price(path: string, flags: PriceFlags): Promise<void> {
  const { model, market, scenarios } = flags;
  checkOneStandardInput({ book: path, scenarios, model, market });
  checkWritable(flags.out, path, model, market, scenarios);
  checkScenarioFlags(flags, path, model, market);
  parseOptions(priceOptionsOf(flags));
  const [file, bar] = [openFile(path), new ProgressBar()];
  try {
    const work = await workFor(file, flags, bar);
    await longWork(bar, (stop) => {
      stop.signal.addEventListener("abort", file.close);
      return run(work, flags, stop, bar);
    });
  } finally {
    file.close();
  }
}
