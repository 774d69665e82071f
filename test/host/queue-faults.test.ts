import { beforeAll, expect, it } from "vitest";
import { MOST_TRIES, PREFIX, QUEUE_NAME, SILENCE_MILLISECONDS } from "../../src/queue/layout.js";
import { useFiles } from "../support/command.js";
import { describeWithRedis, until, useMachines } from "../support/queue.js";
import { locally, slicesBook } from "../support/queue-books.js";
import { BLACK_SCHOLES, trade } from "../support/trades.js";

const BOOK = slicesBook();
const jobKey = (id) => `${PREFIX}:${QUEUE_NAME}:${id}`;

describeWithRedis("a queue's faults", () => {
  const machines = useMachines();
  const file = useFiles();
  let expected: unknown[];
  beforeAll(async () => {
    expected = await locally((pricer) => pricer.price(BOOK));
  });

  /** A run in which a worker has answered one part, and holds the next. */
  async function midRun(settings, options) {
    const server = await machines.redis();
    const [worker, queue] = await Promise.all([
      machines.worker(server.url, { fault: "hold" }),
      machines.client(server.url, settings),
    ]);
    const results = queue.price(BOOK, options);
    results.catch(() => {});
    await worker.says("holding");
    const [held] = await server.admin.lrange(jobKey("active"), 0, -1);
    return { server, worker, queue, results, held };
  }

  it("prices a killed worker's part again, with no row lost or doubled", async () => {
    const server = await machines.redis();
    const doomed = await machines.worker(server.url, { fault: "hold" });
    const run = machines.command(["price", file("book.json", BOOK), "--queue", server.url, "--format", "json"]);
    await doomed.says("holding");
    // The worker alone, so that its pricing process has to end by itself.
    doomed.child.kill("SIGKILL");
    await Promise.all([doomed.ended, machines.worker(server.url), run.ended]);
    expect([run.status, JSON.parse(run.stdout)]).toEqual([0, expected]);
    expect(await server.partKeys()).toEqual([]);
  });

  it("counts once a part that two workers answer", async () => {
    const steps = [];
    const server = await machines.redis();
    const [slow, queue] = await Promise.all([
      machines.worker(server.url, { fault: "block", env: { TEST_BLOCK: "300" } }),
      machines.client(server.url),
    ]);
    const results = queue.price(BOOK, { onProgress: ({ done }) => steps.push(done) });
    await slow.says("blocking");
    slow.signal("SIGSTOP");
    await server.admin.del(await server.admin.keys(jobKey("*:lock")));
    const other = await machines.worker(server.url);
    expect(await results).toEqual(expected);
    await other.kill();
    slow.signal("SIGCONT");
    expect(await queue.price(BOOK.slice(0, 1))).toMatchObject([{ id: "row 0", converged: true }]);
    await queue.dispose();
    expect([steps.at(-1), await server.partKeys()]).toEqual([BOOK.length, []]);
  });

  it("keeps its lock while pricing blocks for longer than a lock lasts", async () => {
    const server = await machines.redis();
    const env = { TEST_BLOCK: String(SILENCE_MILLISECONDS + 1000) };
    const [worker, queue] = await Promise.all([
      machines.worker(server.url, { fault: "block", env }),
      machines.client(server.url),
    ]);
    expect((await queue.price([trade()]))[0].converged).toBe(true);
    expect(worker.stderr.split("\n").slice(1)).toEqual(["blocking", ""]);
    expect(queue.messages).toEqual([]);
  });

  it("reports the rows of a part that kills each process that prices it, and prices the others", async () => {
    const server = await machines.redis();
    const [, queue] = await Promise.all([machines.worker(server.url, { fault: "crash" }), machines.client(server.url)]);
    const poison = { id: "poison", ...trade(BLACK_SCHOLES, { type: "american" }) };
    const results = await queue.price([poison, ...BOOK]);
    expect(results[0]).toEqual({
      id: "poison",
      error: { code: "device", message: expect.stringMatching(/4 tries.*SIGKILL/) },
    });
    const priced = results.slice(1).filter(({ error }) => !error);
    expect(priced.length).toBeGreaterThan(BOOK.length / 2);
    expect(priced).toEqual(expected.filter((_, index) => !results[index + 1].error));
  });

  it("reports the rows of a part under which whole workers keep dying", async () => {
    const { server, worker, results, held } = await midRun();
    await worker.kill();
    // As if this had been the last of its tries, and the lock had run out.
    await server.admin.hset(jobKey(held), "stc", MOST_TRIES - 1);
    await server.admin.del(jobKey(`${held}:lock`));
    await machines.worker(server.url);
    const errors = (await results).flatMap(({ error }) => error?.message ?? []);
    expect(new Set(errors)).toEqual(new Set([expect.stringMatching(/4 tries.*fell silent/)]));
  });

  it.each(["SIGINT", "SIGTERM"])("gives its part back on %s, at no cost to the part", async (signal) => {
    const { server, worker, held } = await midRun({ wait: 0.1 });
    worker.signal(signal);
    expect((await worker.ended).status).toBe(0);
    expect(await server.admin.lrange(jobKey("wait"), 0, -1)).toContain(held);
    expect(await server.admin.hmget(jobKey(held), "atm", "stc")).toEqual([null, null]);
    await server.admin.del(`${PREFIX}:workers`);
  });

  it("withdraws a cancelled call's parts, and frees the worker that holds one", async () => {
    const cancel = new AbortController();
    const { server, queue, results } = await midRun({}, { signal: cancel.signal });
    cancel.abort(new Error("enough"));
    await expect(results).rejects.toThrow("enough");
    await until(async () => (await server.partKeys()).length === 0);
    expect((await queue.price([trade()]))[0].converged).toBe(true);
  });

  it("gives up once every worker is gone", async () => {
    const { server, worker, queue, results } = await midRun({ wait: 0.5 });
    await worker.kill();
    await server.admin.pexpire(`${PREFIX}:workers`, 1, "LT");
    await expect(results).rejects.toThrow(/^No worker .* Gave up after 0.5 s/);
    expect(queue.messages).toEqual([expect.stringMatching(/^No worker .* Waiting up to 0.5 s/)]);
  });

  it("gives up when Redis dies, and its worker can still be stopped", async () => {
    const { server, worker, queue, results } = await midRun({ wait: 0.5 });
    await server.kill();
    await expect(results).rejects.toThrow(/stopped answering. Gave up/);
    expect(queue.messages).toEqual([expect.stringMatching(/stopped answering. Waiting/)]);
    await worker.says("stopped answering");
    worker.signal("SIGTERM");
    expect((await worker.ended).status).toBe(0);
  });

  it("finishes, with the same worker, after a restart of Redis that loses everything", async () => {
    const { server, worker, results } = await midRun();
    await server.kill();
    await machines.redis({ port: server.port });
    expect(await results).toEqual(expected);
    await worker.says("is back");
  });

  it("lets a killed client's parts expire, and sweeps their jobs unpriced", async () => {
    const server = await machines.redis();
    const run = machines.command(["price", file("book.json", BOOK), "--queue", server.url]);
    await run.says("No worker");
    await run.kill();
    const requests = await server.admin.keys(`${PREFIX}:request:*`);
    expect(requests.length).toBeGreaterThan(1);
    for (const key of requests) expect(await server.admin.pexpire(key, 1, "XX")).toBe(1);
    await machines.worker(server.url, { fault: "hold" });
    await until(async () => (await server.partKeys()).length === 0);
  });
});
