// Software Vulkan drivers for machines with no GPU: where they are, and how to fetch them without root.

import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { ROOT } from "./project.mjs";

export const DRIVERS = ["lavapipe", "swiftshader"] as const;
export type Driver = (typeof DRIVERS)[number];
/** Variables to add to a process's environment. */
export type Environment = Record<string, string>;

export interface FoundAdapter {
  label: Driver | "system";
  environment: Environment;
}

export const FOLDER = join(ROOT, ".adapters");
const LAVAPIPE = join(FOLDER, "lavapipe");
const SWIFTSHADER = join(FOLDER, "swiftshader");
const SWIFTSHADER_MANIFEST = "vk_swiftshader_icd.json";
const BROWSER_FOLDERS = ["/usr/lib/chromium", "/usr/lib64/chromium-browser", "/opt/google/chrome"];

function succeeds(command: string, args: string[], cwd: string = ROOT): boolean {
  const { status, stderr } = spawnSync(command, args, { cwd, encoding: "utf8", maxBuffer: Infinity });
  if (status) console.error(`${command} failed: ${stderr.trim()}`);
  return status === 0;
}

/** `libraries` holds the Vulkan loader, which the machine may lack. */
function environmentFor(manifest: string, libraries: string): Environment {
  const path = [libraries, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  // Newer loaders prefer the second name.
  return { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest, LD_LIBRARY_PATH: path };
}

function locateLavapipe(): Environment | undefined {
  const folder = join(LAVAPIPE, "share/vulkan/icd.d");
  const manifest = existsSync(folder) ? readdirSync(folder).find((name) => name.startsWith("lvp_icd")) : undefined;
  return manifest ? environmentFor(join(folder, manifest), join(LAVAPIPE, "lib")) : undefined;
}

function locateSwiftShader(): Environment | undefined {
  const manifest = [SWIFTSHADER, ...BROWSER_FOLDERS]
    .map((folder) => join(folder, SWIFTSHADER_MANIFEST))
    .find(existsSync);
  return manifest ? environmentFor(manifest, dirname(manifest)) : undefined;
}

export function fetchFromCondaForge(folder: string, packages: string[]): void {
  rmSync(folder, { recursive: true, force: true });
  const args = ["create", "-y", "-q", "-p", folder, "--override-channels", "-c", "conda-forge"];
  ["micromamba", "mamba", "conda"].some((tool) => succeeds(tool, [...args, ...packages]));
}

/** From conda-forge, because Debian 12's Mesa is too old for Dawn. */
function fetchLavapipe(): void {
  fetchFromCondaForge(LAVAPIPE, ["mesa-lavapipe", "libvulkan-loader"]);
}

/** Out of Debian's Chromium package. With package lists of its own, apt needs no root. */
function fetchSwiftShader(): void {
  const work = join(FOLDER, "download");
  rmSync(work, { recursive: true, force: true });
  mkdirSync(join(work, "lists/partial"), { recursive: true });
  const apt = ["-qq", "-o", `Dir::State::Lists=${work}/lists`, "-o", `Dir::Cache=${work}`];
  if (succeeds("apt-get", [...apt, "update"]) && succeeds("apt-get", [...apt, "download", "chromium-common"], work)) {
    const archive = readdirSync(work).find((name) => name.endsWith(".deb")) as string;
    const unpacked = join(work, "usr/lib/chromium");
    if (succeeds("dpkg", ["-x", archive, work], work)) {
      const files = ["libvulkan.so.1", "libvk_swiftshader.so", SWIFTSHADER_MANIFEST];
      for (const file of files.filter((name) => existsSync(join(unpacked, name)))) {
        cpSync(join(unpacked, file), join(SWIFTSHADER, file));
      }
    }
  }
  rmSync(work, { recursive: true });
}

const ROUTES: Record<Driver, { locate(): Environment | undefined; fetch(): void }> = {
  lavapipe: { locate: locateLavapipe, fetch: fetchLavapipe },
  swiftshader: { locate: locateSwiftShader, fetch: fetchSwiftShader },
};

/** Asks Dawn itself, in a process of its own, since a process loads its drivers once. */
function givesAdapter(environment: Environment): boolean {
  const probe = `const gpu = (await import("webgpu")).create([]); process.exit((await gpu.requestAdapter()) ? 0 : 1);`;
  const options = { cwd: ROOT, env: { ...process.env, ...environment }, stdio: "ignore", timeout: 60_000 } as const;
  return spawnSync(process.execPath, ["--input-type=module", "--eval", probe], options).status === 0;
}

export function findDriver(driver: Driver, { fetch }: { fetch: boolean }): FoundAdapter | undefined {
  const environment = ROUTES[driver].locate();
  if (environment && givesAdapter(environment)) return { label: driver, environment };
  if (!fetch || process.platform !== "linux") return undefined;
  console.error(`Fetching ${driver} into .adapters/…`);
  ROUTES[driver].fetch();
  return findDriver(driver, { fetch: false });
}

/** The machine's own adapter, or else a software one that is here already, or else one fetched. */
export function findAnyAdapter({ fetch }: { fetch: boolean }): FoundAdapter | undefined {
  if (givesAdapter({})) return { label: "system", environment: {} };
  for (const mayFetch of fetch ? [false, true] : [false]) {
    for (const driver of DRIVERS) {
      const found = findDriver(driver, { fetch: mayFetch });
      if (found) return found;
    }
  }
  return undefined;
}
