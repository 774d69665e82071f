import { afterEach, describe, expect, test, vi } from "vitest";
import { Breaks } from "../../src/backends/breaks.js";
import { Instance } from "../../src/backends/cpu/instance.js";
import { threads } from "../../src/backends/cpu/threads/threads-node.js";
import { WorkerThread } from "../../src/backends/cpu/threads/worker-thread-node.js";
import { createPricer } from "../../src/index.js";
import { overlapping } from "../../src/methods/batches.js";
import { independentRuns } from "../../src/methods/budget.js";
import { barrierGrid, bermudanGrid, europeanGrid } from "../../src/verify/workloads.js";
import { node } from "../support/command.js";
import { barrierTrade, DOWN_AND_OUT, evenly, NIG, trade } from "../support/trades.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** The count is read when a pricer first needs the CPU. */
async function pricerWith(count) {
  vi.stubEnv("STRIKEWAVE_THREADS", String(count));
  const pricer = await createPricer({ backend: "cpu" });
  await pricer.price([trade()]);
  return pricer;
}

/** Prices until a worker has started, and then gives a spy on what is sent to any. */
async function warmed(pricer) {
  const sent = vi.spyOn(WorkerThread.prototype, "send");
  for (let call = 0; call < 500 && sent.mock.calls.length === 0; call++) await pricer.priceGrid(europeanGrid(64));
  expect(sent).toHaveBeenCalled();
  return sent.mockClear();
}

const digestOf = (grid) =>
  ["price", "relativeError", "outcome", "delta", "vega", "impliedVol"].map(
    (name) => grid[name] && Buffer.from(grid[name].buffer).toString("base64"),
  );

describe("worker threads", () => {
  const knockIn = { ...DOWN_AND_OUT, knock: "in", rebate: 1, dates: 50 };
  test.for([
    ["Europeans with outputs", europeanGrid(64), ["delta", "vega", "impliedVol"]],
    [
      "vols far in the wings",
      {
        ...europeanGrid(),
        models: evenly(0.1, 0.2, 1500).map((sigma) => ({ type: "black-scholes", sigma })),
        maturities: [0.01, 0.02],
        strikes: evenly(50, 51, 16),
      },
      ["impliedVol"],
    ],
    [
      "Bermudans with a bumped Greek",
      { ...bermudanGrid(20), contract: { type: "bermudan", right: "put", dates: 12 } },
      ["vega", "rho"],
    ],
    ["barriers with several legs", { ...barrierGrid(20), contract: knockIn }, ["delta"]],
  ])("give the bits of one thread for %s", async ([, request, outputs]) => {
    const [alone, several] = [await pricerWith(1), await pricerWith(4)];
    const sent = await warmed(several);
    const expected = await alone.priceGrid(request, { outputs });
    expect(expected.converged).toBe(true);
    expect(sent).not.toHaveBeenCalled();
    const found = await several.priceGrid(request, { outputs });
    expect(sent).toHaveBeenCalled();
    expect(digestOf(found).map((text, i) => text === digestOf(expected)[i])).not.toContain(false);
  });

  test("get nothing of small calls, even many at once", async () => {
    const pricer = await pricerWith(4);
    const sent = await warmed(pricer);
    const results = await Promise.all(Array.from({ length: 50 }, () => pricer.price([trade()])));
    expect(results.flat().every(({ converged }) => converged)).toBe(true);
    expect(sent).not.toHaveBeenCalled();
  });

  test("that end in mid-job leave their jobs to the caller's thread", async () => {
    const [pricer, request] = [await pricerWith(2), europeanGrid(64)];
    const expected = await pricer.priceGrid(request);
    (await warmed(pricer)).mockRestore();
    const { send } = WorkerThread.prototype;
    const sent = vi.spyOn(WorkerThread.prototype, "send").mockImplementation(function (ticket) {
      this.worker.terminate();
      send.call(this, ticket);
    });
    expect(digestOf(await pricer.priceGrid(request))[0] === digestOf(expected)[0]).toBe(true);
    expect(sent).toHaveBeenCalled();
  });

  test("give up the jobs of a call that is stopped", async () => {
    const pricer = await pricerWith(2);
    (await warmed(pricer)).mockRestore();
    const [stop, { send }] = [new AbortController(), WorkerThread.prototype];
    const received = vi.spyOn(WorkerThread.prototype, "receive");
    vi.spyOn(WorkerThread.prototype, "send").mockImplementation(function (ticket) {
      send.call(this, ticket);
      stop.abort(new Error("enough"));
    });
    const long = barrierTrade(DOWN_AND_OUT, { dates: 100_000 }, NIG);
    await expect(pricer.price([long], { signal: stop.signal })).rejects.toThrow("enough");
    await vi.waitUntil(() => received.mock.calls.length > 0, { timeout: 60_000 });
    expect(received).toHaveBeenCalledWith(null);
    expect((await pricer.price([trade()]))[0].converged).toBe(true);
  });

  test("let another call by, at the breaks of a long job on the caller's thread", async () => {
    const [pricer, stop] = [await pricerWith(2), new AbortController()];
    vi.spyOn(threads, "deal").mockImplementation(() => {});
    const [load, launch] = ["load", "launch"].map((name) => vi.spyOn(Instance.prototype, name));
    const long = pricer.price([barrierTrade(DOWN_AND_OUT, { dates: 100_000 }, NIG)], { signal: stop.signal });
    const stopped = expect(long).rejects.toThrow();
    await vi.waitUntil(() => load.mock.calls.some(([{ order }]) => order.length > 100_000), { timeout: 60_000 });
    const [[{ order }]] = load.mock.calls.slice(-1);
    expect((await pricer.priceGrid(europeanGrid(4))).converged).toBe(true);
    expect(launch.mock.calls.length).toBeLessThan(order.length);
    stop.abort();
    await stopped;
  });

  const PROGRAM = `import { createPricer } from "strikewave";
    import { europeanGrid } from "./dist/verify/workloads.js";
    let workers = 0;
    process.on("worker", () => workers++);
    const pricer = await createPricer({ backend: "cpu" });
    const converged = [];
    for (let call = 0; call < 4; call++) converged.push((await pricer.priceGrid(europeanGrid(128))).converged);
    console.log(converged.every(Boolean), workers, process.getActiveResourcesInfo().filter((name) => !/Pipe|TTY|Close/.test(name)));`;

  test.for([
    ["keep no process alive", [], 1],
    [
      "are done without where they are not permitted",
      [
        process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission",
        "--allow-fs-read=*",
      ],
      0,
    ],
  ])("%s", ([, flags, workers]) => {
    const { status, stdout, stderr } = node([...flags, "--input-type=module", "--eval", PROGRAM], {
      env: { STRIKEWAVE_THREADS: "2" },
    });
    expect(status, stderr).toBe(0);
    expect(stdout.trim()).toBe(`true ${workers} []`);
  });

  test.for(["0", "1.5", "many", "257"])("cannot be %s in number", (count) => {
    vi.stubEnv("STRIKEWAVE_THREADS", count);
    expect(() => threads.count()).toThrow(`STRIKEWAVE_THREADS must be a whole number from 1 to 256; got "${count}".`);
  });
});

describe("overlapping work", () => {
  const after = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  test("keeps to its limit, and gives its results in order", async () => {
    let [busy, most] = [0, 0];
    const results = await overlapping([9, 1, 5, 1, 3], 3, async (item) => {
      most = Math.max(most, ++busy);
      await after(item);
      busy--;
      return 2 * item;
    });
    expect({ results, most }).toEqual({ results: [18, 2, 10, 2, 6], most: 3 });
  });

  test("starts no more after a failure, and throws only once those in hand have ended", async () => {
    const ended = [];
    const work = async (item) => {
      if (item === "bad") throw new Error(item);
      ended.push(await after(5).then(() => item));
    };
    await expect(overlapping(["slow", "bad", "never"], 2, work)).rejects.toThrow("bad");
    expect(ended).toEqual(["slow"]);
  });

  test("shares one break, however many parts ask for it", async () => {
    const [breaks, timers] = [new Breaks(), vi.spyOn(globalThis, "setTimeout")];
    await Promise.all([breaks.take(), breaks.take(), breaks.take()]);
    expect(timers).toHaveBeenCalledTimes(1);
    await breaks.take();
    expect(timers).toHaveBeenCalledTimes(2);
  });

  test("never parts the studies of one trade", () => {
    const accounts = Object.fromEntries([..."abcde"].map((name) => [name, { spent: new Float64Array(1) }]));
    const runs = independentRuns(["a", "b", "c", "b", "d", "de", "e"], 1, (names) =>
      [...names].map((name) => accounts[name]),
    );
    expect(runs).toEqual([["a"], ["b", "c", "b"], ["d", "de", "e"]]);
  });
});
