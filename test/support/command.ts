import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = join(ROOT, "dist/cli/main.js");
/** Hides every Vulkan driver, which on Linux is every adapter. */
export const NO_ADAPTER = { VK_ICD_FILENAMES: "/nonexistent.json", VK_DRIVER_FILES: "/nonexistent.json" };

/** Runs Node on the built package. A process that does not exit by itself is killed, and has no status. */
export function node(args, { env, input } = {}) {
  const options = {
    cwd: ROOT,
    env: { ...process.env, ...env },
    input,
    encoding: "utf8",
    timeout: 120_000,
    maxBuffer: 2 ** 28,
  };
  return spawnSync(process.execPath, args, options);
}

export const strikewave = (args, options) => node([MAIN, ...args], options);

/** Gives paths in a folder that lasts for the enclosing file or suite, writing `contents` if there are any. */
export function useFiles() {
  const folder = mkdtempSync(join(tmpdir(), "strikewave-test-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, contents) => {
    const path = join(folder, name);
    const isRaw = typeof contents === "string" || Buffer.isBuffer(contents);
    if (contents !== undefined) writeFileSync(path, isRaw ? contents : JSON.stringify(contents));
    return path;
  };
}
