// The redis-server that the queue's tests start: where it is, and how to fetch it without root.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { FOLDER, fetchFromCondaForge } from "./adapters.js";

const REDIS = join(FOLDER, "redis");

function runs(command: string): boolean {
  return spawnSync(command, ["--version"], { stdio: "ignore" }).status === 0;
}

/** The command for one that was fetched before, or else the machine's own, or else one fetched now. */
export function findRedis({ fetch }: { fetch: boolean }): string | undefined {
  const found = [join(REDIS, "bin/redis-server"), "redis-server"].find(runs);
  if (found || !fetch || process.platform === "win32") return found;
  console.error("Fetching redis-server into .adapters/…");
  fetchFromCondaForge(REDIS, ["redis-server"]);
  return findRedis({ fetch: false });
}
