import { useRef, useState } from "preact/hooks";
import { readPicked } from "../input/folder";
import { openFiles, openText } from "../input/open";
import { closeDialog, dialog } from "../state/view";
import { Button, Refusal, TextArea } from "../ui/controls";
import { Dialog } from "../ui/dialog";
import { Icon } from "../ui/icon";
import { KeepWork } from "../ui/keep-work";

export function OpenDialog() {
  const isBaseline = dialog.value === "compare";
  const [text, setText] = useState("");
  const [refusal, setRefusal] = useState<string>();
  const files = useRef<HTMLInputElement>(null);
  const folder = useRef<HTMLInputElement>(null);

  async function onPicked({ currentTarget: input }: { currentTarget: HTMLInputElement }): Promise<void> {
    const picked = [...(input.files ?? [])];
    input.value = "";
    if (picked.length > 0) setRefusal(await openFiles(readPicked(picked)));
  }

  return (
    <Dialog
      title={isBaseline ? "Compare with an earlier version" : "Open a policy"}
      onClose={closeDialog}
      submit={{ text: isBaseline ? "Compare with pasted text" : "Open pasted text", action: () => openText(text) }}
    >
      <div class="dropzone">
        <Icon name="folder" />
        <strong>Drop files or a folder anywhere on this page</strong>
        <p class="hint">JCasC, Helm values, config.xml, a policy document, or a whole JENKINS_HOME.</p>
        <div class="row">
          <Button onClick={() => files.current?.click()}>Choose files…</Button>
          <Button onClick={() => folder.current?.click()}>Choose a folder…</Button>
        </div>
        <input ref={files} type="file" multiple hidden onChange={onPicked} />
        <input ref={folder} type="file" {...{ webkitdirectory: true }} hidden onChange={onPicked} />
      </div>
      <Refusal>{refusal}</Refusal>
      <p class="hint">
        Nothing leaves this page, even where the browser says “upload”. Of a JENKINS_HOME, only the config.xml and
        name-utf8.txt files are read.
      </p>
      {!isBaseline && <KeepWork />}
      <TextArea label="Or paste a file’s text" rows={7} required value={text} onChange={setText} />
    </Dialog>
  );
}
