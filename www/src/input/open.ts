import type { Files } from "../engine/types";
import { compareWith, open } from "../state/session";
import { closeDialog, dialog, notify, tab, toast } from "../state/view";
import { isMarkup } from "./text";

/** Opens the files, or while the dialog for that is up compares with them. Resolves to why the files could not be read, if they could not. */
export async function openFiles(reading: Promise<{ title: string; files: Files }>): Promise<string | undefined> {
  const isBaseline = dialog.value === "compare";
  notify("reading files…");
  try {
    const { title, files } = await reading;
    await (isBaseline ? compareWith({ title, files }) : open(title, files));
    closeDialog();
    if (!isBaseline) tab.value = "access";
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
