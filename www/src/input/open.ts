import type { Files } from "../engine/types";
import { open } from "../state/session";
import { closeDialog, notify, tab, toast } from "../state/view";
import { isMarkup } from "./text";

/** Resolves to why the files could not be read, if they could not. */
export async function openFiles(reading: Promise<{ title: string; files: Files }>): Promise<string | undefined> {
  notify("reading files…");
  try {
    const { title, files } = await reading;
    await open(title, files);
    closeDialog();
    tab.value = "access";
    return undefined;
  } catch (thrown) {
    return thrown instanceof Error ? thrown.message : "the files cannot be read";
  } finally {
    toast.value = undefined;
  }
}

export function openText(text: string): Promise<string | undefined> {
  const files = new Map([[isMarkup(text) ? "config.xml" : "pasted.yaml", text]]);
  return openFiles(Promise.resolve({ title: "Pasted text", files }));
}
