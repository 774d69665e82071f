import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./command.js";

/** `npm test` hands down settings that point at this repository. */
const USERS_ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package_|lifecycle_|config_(local_)?prefix$)/.test(name)),
);

export function runIn(cwd, command, args) {
  // On Windows npm and npx are batch files, which need a shell.
  const shell = process.platform === "win32" && command !== process.execPath;
  return spawnSync(command, args, { cwd, shell, env: USERS_ENVIRONMENT, encoding: "utf8", timeout: 300_000 });
}

function npm(cwd, args) {
  const { status, stdout, stderr, error } = runIn(cwd, "npm", args);
  if (status !== 0) throw new Error(`npm ${args.join(" ")} failed: ${error ?? stderr}`);
  return stdout;
}

/** Packs the build as it stands, since other tests are using it, and returns the tarball's path. */
export function pack(folder) {
  const [{ filename }] = JSON.parse(npm(ROOT, ["pack", "--json", "--ignore-scripts", "--pack-destination", folder]));
  return join(folder, filename);
}

/** Makes a project that has only this dependency. */
export function install(source, project) {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  npm(project, ["install", "--prefer-offline", "--no-audit", "--no-fund", source]);
}
