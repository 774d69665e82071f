import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { MAIN, NO_ADAPTER, node, ROOT, useFiles } from "../support/command.js";
import { BLOCKS, blocksOf, commandsIn, expectPrintedAsShown, PAGES } from "../support/docs.js";
import { describeWithRedis, until, useMachines } from "../support/queue.js";
import { readJson } from "../support/schemas.js";

const { version, scripts, peerDependencies } = readJson("package.json");
const PEERS = ["bullmq", "ioredis"].map((name) => `${name}@${peerDependencies[name].match(/\d+/)}`).join(" ");
const QUEUE = "redis://queue.example.com";

/** The commands that are not run here, with the reason. */
const NOT_RUN = {
  "npm start": "It may install and rebuild. command.test.ts runs its program",
  "npm test": "It is this suite",
  'STRIKEWAVE_TEST_PACKAGE="git+file://$PWD" npm test -- test/gpu/package.test.ts': "It is this suite",
  "npm pack": "It may rebuild. gpu/package.test.ts packs the build",
  [`npm install path/to/strikewave-${version}.tgz`]: "It needs the registry. gpu/package.test.ts installs the tarball",
  [`npm install ${PEERS}`]: "It needs the registry",
  "npx strikewave verify": "It takes minutes. gpu/verify.test.ts runs the suite",
  "npm run with-adapter -- swiftshader npx strikewave verify": "The same, and it may fetch a driver",
  "npm run papers": "It takes minutes. papers.test.ts computes the tables",
  "npm run papers -- conv --backend gpu": "The same",
};

const file = useFiles();
const machines = useMachines();

/** A user's project, with the built package, the folder examples/, and the files that the block's page shows. */
function projectFor({ place, files }) {
  const folder = file(place.replace(/\W/g, "-"));
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/strikewave"), "junction");
  symlinkSync(join(ROOT, "node_modules/ajv"), join(folder, "node_modules/ajv"), "junction");
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

function runIn(cwd, args) {
  const env = { ...process.env, ...NO_ADAPTER, NO_COLOR: "1", FORCE_COLOR: undefined };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    env,
    encoding: "utf8",
    timeout: 200_000,
  });
  expect(status, `${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Gives what the command printed. A server is left running until the test ends. */
async function runCommand(folder, command, redis) {
  expect(command, "a command that this test cannot run").toMatch(/^npx strikewave [\w ,./:=-]+$/);
  expect(command.replace(QUEUE, ""), "an address that this test cannot replace").not.toContain("://");
  const args = command.replace(QUEUE, redis?.url).split(/ +/).slice(2);
  if (args[0] === "worker") {
    await machines.command(args, NO_ADAPTER).says("Waiting for parts");
    return "";
  }
  if (args[0] === "explore" && !args.includes("--out")) {
    const server = machines.command(args);
    await until(() => server.hasEnded || server.stdout.includes("\n"));
    expect(server.stdout, server.stderr).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect(await (await fetch(server.stdout.trim())).text()).toBe(
      readFileSync(join(ROOT, "dist/web/index.html"), "utf8"),
    );
    return server.stdout;
  }
  const stdout = runIn(folder, [MAIN, ...args]);
  const written = args.filter((_, i) => ["--out", "--report"].includes(args[i - 1]));
  for (const name of written) expect(statSync(join(folder, name)).size, name).toBeGreaterThan(0);
  if (!args.includes("--out")) expect(stdout).not.toBe("");
  return stdout;
}

async function runShell(block, redis) {
  const folder = projectFor(block);
  let printed = "";
  for (const command of toRun(block)) printed += await runCommand(folder, command, redis);
  if (block.output) expect(printed).toContain(block.output.code);
}

const toRun = ({ code }) => commandsIn(code).filter((command) => !Object.hasOwn(NOT_RUN, command));
const SHELLS = blocksOf("shell").filter(([, block]) => toRun(block).length > 0);
const needsRedis = ([, { code }]) => code.includes(QUEUE);

test("every block is of a kind that is run, or is marked as text", () => {
  expect(BLOCKS.filter(({ kind }) => !kind).map(({ place }) => place)).toEqual([]);
  const unfenced = PAGES.filter(({ prose }) => /\n\n {4}|```|~~~/.test(prose));
  expect(unfenced.map(({ path }) => path)).toEqual([]);
});

test("every file that is shown is read by an example, and every output follows a command that is run", () => {
  const compared = SHELLS.map(([, { output }]) => output.place);
  for (const { blocks } of PAGES) {
    const examples = blocks.filter(({ kind }) => ["script", "browser", "shell"].includes(kind));
    const words = examples.flatMap((block) => (block.kind === "shell" ? toRun(block) : [block.code]));
    const names = words.flatMap((text) => text.split(/[\s"]/)).map((word) => word.replace(/^\.\//, ""));
    for (const { place, kind, name } of blocks) {
      if (kind === "file") expect(names, place).toContain(name);
      if (kind === "output") expect(compared).toContain(place);
    }
  }
});

test("the commands that are not run are still in the docs, and name scripts and files that exist", () => {
  const commands = blocksOf("shell").flatMap(([, { code }]) => commandsIn(code));
  for (const command of Object.keys(NOT_RUN)) {
    expect(commands).toContain(command);
    const [, script] = command.match(/npm (?:run |(?=start|test))([\w-]+)/) ?? [];
    if (script) expect(scripts).toHaveProperty(script);
    for (const path of command.match(/\btest\/\S+/g) ?? []) expect(existsSync(join(ROOT, path)), path).toBe(true);
  }
});

test.for(blocksOf("script"))("the program at %s prints what it shows", ([, block]) => {
  const folder = projectFor(block);
  const program = block.language === "ts" ? transformSync(block.code, { loader: "ts" }).code : block.code;
  writeFileSync(join(folder, "example.mjs"), program);
  expectPrintedAsShown(block.code, runIn(folder, ["example.mjs"]).trimEnd().split("\n"));
});

test("the programs in TypeScript check under strict", () => {
  const folder = projectFor({ place: "types", files: {} });
  const typed = BLOCKS.filter(({ language }) => language === "ts");
  const files = typed.map(({ place, code }) => file(`types/${place.replace(/\W/g, "-")}.mts`, code));
  const types = { types: ["node"], typeRoots: [join(ROOT, "node_modules/@types")], lib: ["es2022"] };
  const compilerOptions = { strict: true, noEmit: true, target: "es2022", module: "nodenext", ...types };
  file("types/tsconfig.json", { compilerOptions, files });
  const checked = node([join(ROOT, "node_modules/typescript/bin/tsc"), "--project", folder]);
  expect(checked).toMatchObject({ status: 0, stdout: "" });
});

test.for(SHELLS.filter((shell) => !needsRedis(shell)))("the commands at %s succeed", ([, block]) => runShell(block));

describeWithRedis("with a Redis on loopback", () => {
  test.for(SHELLS.filter(needsRedis))("the commands at %s succeed", async ([, block]) => {
    await runShell(block, await machines.redis());
  });
});
