import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** Places in the header of a 64-bit ELF file, which ends with its table of sections. */
const ELF = { magic: "\x7fELF", headerBytes: 64, tableStart: 0x28, entryBytes: 0x3a, entries: 0x3c };

function isCutShort(path: string): boolean {
  const file = openSync(path, "r");
  try {
    const header = Buffer.alloc(ELF.headerBytes);
    readSync(file, header);
    if (header.toString("latin1", 0, ELF.magic.length) !== ELF.magic) return false;
    const tableBytes = header.readUInt16LE(ELF.entryBytes) * header.readUInt16LE(ELF.entries);
    return fstatSync(file).size < Number(header.readBigUInt64LE(ELF.tableStart)) + tableBytes;
  } finally {
    closeSync(file);
  }
}

/**
 * The path of Dawn's library, if a full disk or a broken copy has cut it short. Linux's loader would map it all the
 * same, and the process would die of a bus error. Any other fault is left to the import, which throws.
 */
export function truncatedDawnFile(): string | undefined {
  try {
    const folder = dirname(createRequire(import.meta.url).resolve("webgpu"));
    const path = join(folder, "dist", `linux-${process.arch}`, "dawn.node");
    return process.platform === "linux" && isCutShort(path) ? path : undefined;
  } catch {
    return undefined;
  }
}
