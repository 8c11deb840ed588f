import { useState } from "preact/hooks";
import type { AddedNames } from "../engine/types";
import { parseNames } from "../input/names";
import { supply } from "../state/session";
import { closeDialog } from "../state/view";
import { Segments, TextArea } from "../ui/controls";
import { Dialog } from "../ui/dialog";

const KINDS = {
  items: {
    help: "One full name a line; end an empty folder’s with a slash.",
    example: "team/service/build\nteam/service/deploy",
    api: "api/json?tree=jobs[name,color,jobs[name,color,jobs[name,color,jobs[name,color]]]]",
  },
  agents: { help: "One name a line.", example: "linux-1\nmac-1", api: "computer/api/json?tree=computer[displayName]" },
};

export function NamesDialog() {
  const [kind, setKind] = useState<keyof typeof KINDS>("items");
  const [text, setText] = useState("");

  async function add(): Promise<string | undefined> {
    let names: AddedNames;
    try {
      names = parseNames(text, kind);
    } catch (thrown) {
      return (thrown as Error).message;
    }
    return supply(({ added }) => ({
      added: { items: new Map([...added.items, ...names.items]), agents: new Set([...added.agents, ...names.agents]) },
    }));
  }

  return (
    <Dialog title="Add jobs and agents" onClose={closeDialog} submit={{ text: "Add names", action: add }}>
      <Segments<typeof kind>
        label="Kind of name"
        value={kind}
        onChange={setKind}
        options={[
          ["items", "Jobs and folders"],
          ["agents", "Agents"],
        ]}
      />
      <p class="hint">
        {KINDS[kind].help} Or paste what your Jenkins answers at <code>{KINDS[kind].api}</code>
      </p>
      <TextArea
        label="Names or JSON"
        rows={10}
        required
        placeholder={KINDS[kind].example}
        value={text}
        onChange={setText}
      />
    </Dialog>
  );
}
