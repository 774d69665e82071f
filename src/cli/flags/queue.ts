import { InvalidArgumentError, Option } from "commander";
import { PASSWORD_VARIABLE } from "../../queue/address.js";
import { type ConnectionSettings, DEFAULT_WAIT } from "../../queue/connection.js";
import type { NodeBackendChoice } from "../../scheduler/routing.js";
import { StrikewaveError } from "../../validation/errors.js";
import { printNotice } from "../terminal/warnings.js";

export interface QueueFlags {
  queue?: string;
  queueWait?: number;
  backend: NodeBackendChoice;
}

const LONGEST_WAIT = 86_400;

function toSeconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= LONGEST_WAIT) return Number(text);
  throw new InvalidArgumentError(`It must be a number of seconds above 0 and of at most ${LONGEST_WAIT}.`);
}

export function queueOption(purpose: string): Option {
  const form = `redis://[user:password@]host[:port][/database], or rediss:// for TLS`;
  return new Option("--queue <url>", `${purpose}: ${form}. ${PASSWORD_VARIABLE} may hold the password`);
}

export function queueWaitOption(what: string): Option {
  const description = `how long to wait for ${what} before giving up (default: ${DEFAULT_WAIT})`;
  return new Option("--queue-wait <seconds>", description).argParser(toSeconds);
}

export function queueOptions(): Option[] {
  return [queueOption("have workers price it, through this Redis"), queueWaitOption("Redis or a worker")];
}

export function connectionSettingsOf({ queueWait }: QueueFlags): ConnectionSettings {
  return {
    notify: printNotice,
    wait: queueWait,
    password: process.env[PASSWORD_VARIABLE],
  };
}

export function refuseQueue({ queue }: QueueFlags, what: string): void {
  if (queue !== undefined) throw new StrikewaveError("invalid", `--queue is for a book or a chain, and not ${what}.`);
}
