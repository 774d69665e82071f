import { once } from "node:events";
import { createServer } from "node:net";
import { describe, expect, it } from "vitest";
import { withoutSecrets } from "../../src/cli/terminal/secrets.js";
import { faultOf, parseAddress } from "../../src/queue/address.js";
import { NO_ADAPTER, useFiles } from "../support/command.js";
import { closedPort, describeWithRedis, useMachines } from "../support/queue.js";
import { gridRequest, trade } from "../support/trades.js";

const PASSWORD = "hunter2/p@ss";
const ENCODED = encodeURIComponent(PASSWORD);
const machines = useMachines();
const file = useFiles();
const book = file("book.json", [trade()]);

async function expectRefusal(args, message, env) {
  const { status, stdout, stderr } = await machines.command(args, env).ended;
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toContain("hunter2");
}

describe("a queue's URL", () => {
  it("gives the host, user, password, database and TLS", () => {
    expect(parseAddress(`rediss://desk:${ENCODED}@queue.test:7000/3`, "other")).toEqual({
      label: "queue.test:7000",
      options: {
        host: "queue.test",
        port: 7000,
        db: 3,
        username: "desk",
        password: PASSWORD,
        tls: { servername: "queue.test" },
      },
    });
    expect(parseAddress("redis://[::1]", PASSWORD).options).toEqual({
      host: "::1",
      port: 6379,
      db: 0,
      password: PASSWORD,
    });
  });

  it.each([
    "hunter2",
    "http://:hunter2@queue.test",
    "redis://",
    "redis://:hunter2@",
    "redis://desk:hunter2",
    "redis://:hunter2%@queue.test",
    "redis://hunter2:1/x@queue.test",
    "redis://hunter2:1#x@queue.test",
    "redis://queue.test?password=hunter2",
  ])("is refused without being quoted: %s", (url) => {
    expect(() => parseAddress(url)).toThrow(/^The queue's URL (?!.*hunter2)/);
  });

  it("keeps its password out of a server's message, and out of a quote that is cut short", () => {
    const address = parseAddress("redis://:hunter2@queue.test");
    expect(faultOf(new Error("ERR unknown command 'auth', with args beginning with: 'hunt"), address)).not.toContain(
      "hunt",
    );
    expect(faultOf(new Error("hunter2 is wrong"), address)).toBe("*** is wrong");
    expect(withoutSecrets('got "redis://:hunt…".', ["--method=redis://:hunter2@queue.test"])).toBe('got "***');
    expect(withoutSecrets("Cannot read C:\\a@b.csv.", ["C:\\a@b.csv"])).toBe("Cannot read C:\\a@b.csv.");
  });
});

describe("the commands", () => {
  const secretUrl = async () => `redis://:${ENCODED}@127.0.0.1:${await closedPort()}`;

  it("never quote a URL that is in the wrong place", async () => {
    const url = await secretUrl();
    await Promise.all([
      expectRefusal(["price", book, `--queu=${url}`], /unknown option/),
      expectRefusal(["price", url], /\*\*\*/),
      expectRefusal(["worker", "--queue", url, "--queue-wait", url], /number of seconds/),
    ]);
  });

  it("have no default URL, and take no grid request", async () => {
    await Promise.all([
      expectRefusal(["worker"], /required option '--queue/),
      expectRefusal(["price", file("grid.json", gridRequest()), "--queue", await secretUrl()], /not a grid request/),
    ]);
  });

  it("name the packages to install", async () => {
    const hook = `export const resolve = (name, context, next) => next(name === "bullmq" ? "./absent.js" : name, context);`;
    const register = `import { register } from "node:module"; register("./hook.mjs", import.meta.url);`;
    file("hook.mjs", hook);
    const env = { NODE_OPTIONS: `--import ${file("register.mjs", register)}` };
    await expectRefusal(["price", book, "--queue", await secretUrl()], /npm install bullmq@6 ioredis@6/, env);
  });

  it("say at once that Redis is down, and give up", async () => {
    const flags = ["--queue", await secretUrl(), "--queue-wait", "0.5"];
    const message = /cannot be reached: .*ECONNREFUSED.* Waiting up to 0.5 s.\n.* Gave up/;
    await Promise.all([["price", book], ["worker"]].map((args) => expectRefusal([...args, ...flags], message)));
  });

  it("give up on a server that never answers", async () => {
    const silent = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
    await once(silent, "listening");
    const opening = machines.client(`redis://127.0.0.1:${silent.address().port}`, { wait: 0.2 });
    await expect(opening.finally(() => silent.close())).rejects.toThrow(/does not answer. Gave up/);
  });
});

describeWithRedis("the commands, on a Redis with passwords", () => {
  it("refuse a wrong password or database at once, and give up without a worker", async () => {
    const { port, partKeys } = await machines.redis({ password: PASSWORD });
    const at = (password, rest = "") => ["--queue", `redis://:${password}@127.0.0.1:${port}${rest}`];
    await Promise.all([
      expectRefusal(["worker", ...at("hunter2")], /refused us: WRONGPASS/),
      expectRefusal(["price", book, ...at("")], /refused us: NOAUTH/),
      expectRefusal(["price", book, ...at(ENCODED, "/99")], /refused us: .*out of range/),
      expectRefusal(["price", book, ...at(ENCODED), "--queue-wait", "0.5"], /No worker .* Waiting .*\n.* Gave up/),
      expectRefusal(["worker", ...at(ENCODED), "--backend", "gpu"], /adapter/, NO_ADAPTER),
    ]);
    expect(await partKeys()).toEqual([]);
  });

  it("take a user, a database, and the password from the URL or the environment", async () => {
    const user = ["--user", "desk", "on", `>${PASSWORD}`, "~strikewave:*", "+@all"];
    const { port, admin } = await machines.redis({ password: "another", args: user });
    const starting = machines.worker(`redis://desk@127.0.0.1:${port}/3`, {
      env: { STRIKEWAVE_QUEUE_PASSWORD: PASSWORD },
    });
    const run = await machines.command(["price", book, "--queue", `redis://desk:${ENCODED}@127.0.0.1:${port}/3`]).ended;
    expect(run.status).toBe(0);
    expect(run.stdout + run.stderr + (await starting).stderr).not.toContain("hunter2");
    expect((await admin.info("keyspace")).match(/^db\d+/gm)).toEqual(["db3"]);
  });
});
