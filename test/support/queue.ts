import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { Redis } from "ioredis";
import { afterEach, describe, expect, vi } from "vitest";
import { findRedis } from "../../scripts/redis.js";
import { openQueue } from "../../src/queue/open-queue.js";
import { MAIN } from "./command.js";

const REDIS_SERVER = findRedis({ fetch: false });
if (!REDIS_SERVER) console.error("*** THE QUEUE'S TESTS ARE SKIPPED: there is no redis-server. ***");
export const describeWithRedis = describe.skipIf(!REDIS_SERVER);

export const until = (check) => vi.waitUntil(check, { timeout: 120_000, interval: 20 });

/** A loopback port that was ours a moment ago, and is now closed. */
export async function closedPort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts servers, workers and clients, all of which end with the test, or with whatever `after` is given. */
export function useMachines(after = afterEach) {
  const endings = [];
  after(async () => {
    for (const end of endings.splice(0).reverse()) await end();
  });

  /** In a process group of its own, so that `signal` reaches a worker's pricing process too. */
  function start(command, args, env = {}) {
    const child = spawn(command, args, { env: { ...process.env, ...env }, cwd: tmpdir(), detached: true });
    const run = {
      stdout: "",
      stderr: "",
      child,
      ended: once(child, "close").then(([status]) => Object.assign(run, { status, hasEnded: true })),
      signal: (name) => run.hasEnded || process.kill(-child.pid, name),
      async says(text) {
        await until(() => run.hasEnded || (run.stdout + run.stderr).includes(text));
        expect(run.stdout + run.stderr).toContain(text);
      },
      async kill() {
        try {
          run.signal("SIGKILL");
        } catch (error) {
          if (error.code !== "ESRCH") throw error;
        }
        await run.ended;
      },
    };
    for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (run[name] += text));
    endings.push(run.kill);
    return run;
  }

  const command = (args, env) => start(process.execPath, [MAIN, ...args], env);

  async function redis({ port, args = [], password } = {}) {
    port ??= await closedPort();
    const own = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dbfilename", `none-${port}.rdb`];
    const server = start(REDIS_SERVER, [...own, ...(password ? ["--requirepass", password] : []), ...args]);
    await server.says("Ready to accept connections");
    const admin = new Redis({ host: "127.0.0.1", port, password, retryStrategy: null }).on("error", () => {});
    endings.push(() => admin.disconnect());
    return Object.assign(server, {
      port,
      url: `redis://127.0.0.1:${port}`,
      admin,
      /** Those that belong to one part, whose id is a UUID. */
      partKeys: () => admin.keys("*-*-*-*"),
    });
  }

  async function worker(url, { fault, args = ["--backend", "cpu"], env } = {}) {
    const faults = fault && {
      TEST_FAULT: fault,
      NODE_OPTIONS: `--import ${new URL("worker-faults.mjs", import.meta.url)}`,
    };
    const run = command(["worker", "--queue", url, ...args], { ...faults, ...env });
    await run.says("Waiting for parts");
    return run;
  }

  async function client(url, settings) {
    const messages = [];
    const queue = await openQueue(url, {
      backend: "auto",
      wait: 120,
      notify: (text) => messages.push(text),
      ...settings,
    });
    endings.push(queue.dispose);
    return Object.assign(queue, { messages });
  }

  return { start, command, redis, worker, client };
}
