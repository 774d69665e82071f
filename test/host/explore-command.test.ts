import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { createPricer } from "../../src/index.js";
import { serveFolder } from "../../src/io/static-server.js";
import { useExplorer } from "../support/browser.js";
import { ROOT, strikewave, useFiles } from "../support/command.js";

const PAGE = join(ROOT, "dist/web");
const [url, file] = [useExplorer(), useFiles()];

/** Unlike fetch, it sends the path as it is written. */
async function ask(path, method = "GET", address = url()) {
  const [response] = await once(request(address, { path, method }).end(), "response");
  return { status: response.statusCode, type: response.headers["content-type"], body: await text(response) };
}

test("serves each of the page's files, with its type", async () => {
  expect(url()).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  for (const name of readdirSync(PAGE))
    expect(await ask(`/${name}`)).toMatchObject({ status: 200, body: readFileSync(join(PAGE, name), "utf8") });
  expect(await ask("/?a=b")).toEqual(await ask("/index.html"));
  expect((await ask("/")).type).toMatch(/^text\/html/);
  expect(await ask("/worker.js", "HEAD")).toEqual({ status: 200, type: "text/javascript; charset=utf-8", body: "" });
});

test.each([
  "/../index.js",
  "/../../package.json",
  "/%2e%2e/index.js",
  "/..%2findex.js",
  "/..\\index.js",
  "//page.js",
  "/%",
  "/page.js%00",
  "/__proto__",
  join(PAGE, "page.js"),
])("does not serve %s", async (path) => expect(await ask(path)).toMatchObject({ status: 404, body: "Not found.\n" }));

test.each(["POST", "PUT", "DELETE"])("refuses %s", async (method) => {
  expect((await ask("/index.html", method)).status).toBe(405);
});

test("listens on loopback alone, and follows no link out of its folder", async () => {
  mkdirSync(file("linked"));
  file("linked/index.html", "inside");
  symlinkSync(file("outside.txt", "outside"), file("linked/link.txt"));
  const { url, server } = await serveFolder(file("linked"));
  onTestFinished(() => void server.close());
  expect(server.address().address).toBe("127.0.0.1");
  expect([(await ask("/", "GET", url)).body, (await ask("/link.txt", "GET", url)).status]).toEqual(["inside", 404]);
});

test("says what is wrong with a port", () => {
  const failure = (port) => strikewave(["explore", "--port", port]);
  expect(failure(new URL(url()).port)).toMatchObject({ status: 2, stderr: expect.stringContaining("it is in use") });
  for (const port of ["65536", "-1", "80.5", "http"])
    expect(failure(port)).toMatchObject({ status: 2, stderr: expect.stringContaining("from 0 to 65535") });
});

test("writes the page for a static host, but over nothing", () => {
  expect(strikewave(["explore", "--out", file("site/pricer")])).toMatchObject({ status: 0, stdout: "" });
  expect(readdirSync(file("site/pricer"))).toEqual(readdirSync(PAGE));
  const own = file("site/index.html", "mine");
  for (const out of [file("site"), own])
    expect(strikewave(["explore", "--out", out])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("new or empty folder"),
    });
  expect(readFileSync(own, "utf8")).toBe("mine");
});

test("the page carries the licences of what is bundled in it", () => {
  const licences = readFileSync(join(PAGE, "licences.txt"), "utf8");
  for (const name of ["strikewave", "preact", "gpu.js", "acorn", "@observablehq/plot", "zod"])
    expect(licences).toMatch(new RegExp(`^${name} \\d`, "m"));
});

test("Node has no back end webgl", async () => {
  await expect(createPricer({ backend: "webgl" })).rejects.toMatchObject({
    code: "device",
    message: expect.stringContaining("only in a browser"),
  });
});
