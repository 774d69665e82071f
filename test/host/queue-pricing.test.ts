import { Queue } from "bullmq";
import { afterAll, beforeAll, expect, it } from "vitest";
import { PREFIX, QUEUE_NAME, replyKey, requestKey } from "../../src/queue/layout.js";
import { encode } from "../../src/queue/wire.js";
import { resultAt } from "../../src/scheduler/grid.js";
import { basket } from "../support/baskets.js";
import { NO_ADAPTER, useFiles } from "../support/command.js";
import { describeWithRedis, until, useMachines } from "../support/queue.js";
import { BAD_TRADES, locally, MIXED_BOOK, slicesBook } from "../support/queue-books.js";
import { evenly, trade } from "../support/trades.js";

describeWithRedis("a queue with two workers", () => {
  const machines = useMachines(afterAll);
  const file = useFiles();
  let server: Awaited<ReturnType<typeof machines.redis>>;
  let queue: Awaited<ReturnType<typeof machines.client>>;
  beforeAll(async () => {
    server = await machines.redis();
    await Promise.all([1, 2].map(() => machines.worker(server.url, { env: NO_ADAPTER })));
    queue = await machines.client(server.url);
  });

  it.each([{}, { outputs: ["survival", "delta", "boundary", "impliedVol"], tolerance: 1e-4 }, { method: "sinh" }])(
    "gives a local pricer's results, errors and ids with %j",
    async (options) => {
      const [results, expected] = await Promise.all([
        queue.price(MIXED_BOOK, options),
        locally((pricer) => pricer.price(MIXED_BOOK, options)),
      ]);
      expect(results).toStrictEqual(expected);
      expect(JSON.stringify(results)).toBe(JSON.stringify(expected));
    },
  );

  async function expectLocalGrid(trades, scenarios, options) {
    let parts = 0;
    const [grid, expected] = await Promise.all([
      queue.priceScenarios(trades, scenarios, { ...options, onProgress: () => parts++ }),
      locally((pricer) => pricer.priceScenarios(trades, scenarios, options)),
    ]);
    const cellsOf = (from) => trades.map((_, row) => scenarios.map((_, column) => resultAt(from, row, column)));
    expect(cellsOf(grid)).toEqual(cellsOf(expected));
    for (const key of ["shape", "converged", "price", "delta", "parSpread", "ids", "scenarioIds", "scenarioErrors"])
      expect(grid[key], key).toEqual(expected[key]);
    return parts;
  }

  it("gives a local pricer's grid, though a shift suits only some parts", async () => {
    const scenarios = [
      { id: "down", spotFactor: 0.9 },
      { modelShift: { xi: 0.1 } },
      { spotFactor: -1 },
      { modelShift: { nothing: 1 } },
      { volShift: -0.25 },
      { timeShift: 2 },
    ];
    const options = { outputs: ["delta", "sensitivities", "boundary", "survival"], tolerance: 1e-3 };
    expect(await expectLocalGrid(MIXED_BOOK, scenarios, options)).toBeGreaterThan(2);
  });

  it("joins a basket whose scenarios went to several workers", async () => {
    const scenarios = evenly(0.8, 1.2, 6).map((spotFactor) => ({ spotFactor }));
    const options = { outputs: ["delta", "gamma", "vega"], tolerance: 1e-2 };
    expect(await expectLocalGrid([basket({ dates: 3 })], scenarios, options)).toBeGreaterThan(2);
  });

  it("answers where there is nothing to hand out", async () => {
    expect(await queue.price([])).toEqual([]);
    await expectLocalGrid([trade()], [], {});
    await expectLocalGrid(BAD_TRADES, [{}], {});
  });

  it("refuses a bad call as a local pricer does", async () => {
    for (const call of [
      (pricer) => pricer.price([trade()], { tolerance: 1 }),
      (pricer) => pricer.price({}),
      (pricer) => pricer.priceScenarios([trade()], 7),
      (pricer) => pricer.price([trade()], { signal: AbortSignal.abort() }),
    ]) {
      await expect(call(queue)).rejects.toThrow((await locally(call).catch((error) => error)).message);
    }
  });

  it("keeps overlapping calls and clients apart, and reports each one's progress", async () => {
    const other = await machines.client(server.url);
    const books = [0.1, 0.2, 0.3, 0.4].map((sigma) => slicesBook(sigma, 80));
    const progress = books.map(() => []);
    const all = await Promise.all(
      books.map((book, i) => (i % 2 ? queue : other).price(book, { onProgress: (step) => progress[i].push(step) })),
    );
    for (const [i, book] of books.entries()) {
      expect(all[i]).toEqual(await locally((pricer) => pricer.price(book)));
      expect(progress[i].length).toBeGreaterThan(1);
      expect(progress[i].at(-1)).toEqual({ done: book.length, total: book.length });
    }
  });

  it("lets the client's back end override the workers', and fails saying why if they lack it", async () => {
    const onGpu = await machines.client(server.url, { backend: "gpu" });
    await expect(onGpu.price([trade()])).rejects.toThrow(/^On the worker .*adapter/);
  });

  it("fails a malformed job alone", async () => {
    const raw = new Queue(QUEUE_NAME, { connection: server.admin, prefix: PREFIX, skipMetasUpdate: true });
    const requests = {
      "no-json": ["process.exit(1)", /is malformed/],
      "no-trades": [encode({ backend: "cpu", options: { method: { name: "auto" }, outputs: [] } }), /"trades/],
      "later-format": [encode({ version: 2 }), /format version 1; got 2/],
    };
    await raw.add("stranger", { anything: true });
    for (const [id, [request, fault]] of Object.entries(requests)) {
      await server.admin.set(requestKey(id), request);
      await raw.add("part", {}, { jobId: id });
      const reply = JSON.parse(await until(() => server.admin.get(replyKey(id))));
      expect(reply.failure).toEqual({ code: "invalid", message: expect.stringMatching(fault) });
      await server.admin.del(requestKey(id), replyKey(id));
    }
    await raw.close();
    expect((await queue.price([trade()]))[0].converged).toBe(true);
  });

  it.each([
    ["a book", ["--format", "csv", "--outputs", "delta"]],
    [
      "scenarios",
      ["--format", "json", "--scenarios", file("scenarios.json", [{ spotFactor: 0.9 }, { volShift: 0.1 }])],
    ],
  ])("prints for %s what the command prints alone, and leaves nothing of it in Redis", async (_, flags) => {
    const args = ["price", file("book.json", [...slicesBook(0.2, 10), ...BAD_TRADES]), "--backend", "cpu", ...flags];
    const [queued, alone] = await Promise.all(
      [["--queue", server.url], []].map((more) => machines.command([...args, ...more]).ended),
    );
    expect([queued.status, queued.stdout, queued.stderr]).toEqual([1, alone.stdout, alone.stderr]);
    const standing = /:(workers|meta|id|marker|events|stalled|stalled-check)$/;
    expect((await server.admin.keys("*")).filter((key) => !standing.test(key))).toEqual([]);
    expect(await server.admin.xlen(`${PREFIX}:${QUEUE_NAME}:events`)).toBeLessThan(5);
  });
});
