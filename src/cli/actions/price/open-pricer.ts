import { createPricer } from "../../../pricer.js";
import type { ConnectionSettings } from "../../../queue/connection.js";
import { StrikewaveError } from "../../../validation/errors.js";
import type { QueueFlags } from "../../flags/queue.js";
import { connectionSettingsOf } from "../../flags/queue.js";
import type { TradePricer } from "./job.js";

/** A local pricer, or with --queue its stand-in. `overrides` may give a `signal`, and a `notify` that spares a progress bar. */
export async function openPricer(flags: QueueFlags, overrides: Partial<ConnectionSettings> = {}): Promise<TradePricer> {
  const { queue, queueWait, backend } = flags;
  if (queue === undefined) {
    if (queueWait !== undefined) throw new StrikewaveError("invalid", "--queue-wait is only for --queue.");
    return createPricer({ backend });
  }
  const { openQueue } = await import("../../../queue/open-queue.js");
  return openQueue(queue, { ...connectionSettingsOf(flags), backend, ...overrides });
}
