import { useState } from "preact/hooks";
import { missingVariables } from "../input/text";
import { draft, failure, shown, supply } from "../state/session";
import { closeDialog } from "../state/view";
import { TextArea } from "../ui/controls";
import { Dialog } from "../ui/dialog";

function firstText(): string {
  const given = Object.entries(draft.value.variables).map(([name, value]) => `${name}=${value}`);
  const findings = failure.value ? [failure.value.error] : (shown.value?.snapshot.warnings ?? []);
  return [...given, ...missingVariables(findings).map((name) => `${name}=`)].join("\n");
}

export function VariablesDialog() {
  const [text, setText] = useState(firstText);

  async function apply(): Promise<string | undefined> {
    const lines = text.split("\n").map((line) => line.trim());
    const faulty = lines.findIndex((line) => !/^($|#|[^=]+=)/.test(line));
    if (faulty >= 0) return `line ${faulty + 1} is not \`NAME=value\``;
    const pairs = lines.flatMap((line) => {
      const [, name, value] = /^([^#=][^=]*)=(.+)$/.exec(line) ?? [];
      return name && value ? [[name.trim(), value.trim().replace(/^(["'])(.*)\1$/, "$2")]] : [];
    });
    return supply(() => ({ variables: Object.fromEntries(pairs) }));
  }

  return (
    <Dialog title="Variables" onClose={closeDialog} submit={{ text: "Apply", action: apply }}>
      <p class="hint">
        One <code>NAME=value</code> a line. A name with nothing after it stays unset; write <code>""</code> for an empty
        value. Only variables in the authorization settings matter, so leave out passwords.
      </p>
      <TextArea label="Values" rows={8} autofocus value={text} onChange={setText} />
    </Dialog>
  );
}
