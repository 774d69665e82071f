// The ways in which results leave the page.

import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function Copyable({ label, text, isStale }: { label: string; text: string; isStale?: boolean }): JSX.Element {
  const [said, say] = useState("");
  const area = useRef<HTMLTextAreaElement>(null);
  useEffect(() => say(""), [text]);
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      say("Copied.");
    } catch {
      // A page from plain http has no clipboard.
      area.current?.select();
      say("Selected: press Ctrl-C or ⌘C.");
    }
  }
  return (
    <div class="copyable">
      <p class="actions">
        <button type="button" disabled={isStale} onClick={copy}>
          Copy the {label}
        </button>
        <span role="status">{said}</span>
      </p>
      <textarea ref={area} aria-label={label} readOnly rows={Math.min(text.split("\n").length, 24)} value={text} />
    </div>
  );
}
