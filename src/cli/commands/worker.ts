import { Command } from "commander";
import { backendOption } from "../flags/common.js";
import { connectionSettingsOf, type QueueFlags, queueOption, queueWaitOption } from "../flags/queue.js";
import { EXIT } from "../terminal/exit-status.js";
import { examples } from "./examples.js";

async function work(flags: QueueFlags & { queue: string }): Promise<void> {
  const stopping = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stopping.abort());
  const { serve } = await import("../../queue/serve.js");
  await serve(flags.queue, { ...connectionSettingsOf(flags), backend: flags.backend, signal: stopping.signal });
  // With Redis gone, BullMQ's retries would hold the process open.
  process.exit(EXIT.ok);
}

export function workerCommand(): Command {
  return new Command("worker")
    .description("price the parts of a book that price --queue hands out, until stopped")
    .addOption(queueOption("the Redis to take parts from").makeOptionMandatory())
    .addOption(queueWaitOption("Redis at the start"))
    .addOption(backendOption())
    .addHelpText("after", examples("strikewave worker --queue redis://queue.example.com"))
    .addHelpText("after", "\nA --backend of gpu or cpu that is given to price overrides the worker's own.")
    .action(work);
}
