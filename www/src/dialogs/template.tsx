import type { PermissionTemplate } from "jenkins-authz";
import { useState } from "preact/hooks";
import type { Snapshot } from "../engine/types";
import { editTable } from "../state/session";
import { TextField } from "../ui/controls";
import { Dialog } from "../ui/dialog";

interface Props {
  snapshot: Snapshot;
  /** Left out for a new template. */
  template?: PermissionTemplate;
  onSaved: (name: string) => void;
  onClose: () => void;
}

export function TemplateDialog({ snapshot, template, onSaved, onClose }: Props) {
  const [typed, setTyped] = useState(template?.name ?? "");

  async function save(): Promise<string | undefined> {
    const name = typed.trim();
    if (typed === template?.name) return undefined;
    if (snapshot.document.permissionTemplates?.some((other) => other.name === name)) {
      return `the template \`${name}\` exists; choose another name`;
    }
    if (!name) return "the name is empty";
    const refusal = await editTable(
      template ? { op: "renameTemplate", name: template.name, to: name } : { op: "addTemplate", name, permissions: [] },
    );
    if (!refusal) onSaved(name);
    return refusal;
  }

  return (
    <Dialog
      title={template ? "Edit template" : "New template"}
      onClose={onClose}
      submit={{ text: template ? "Apply" : "Add template", action: save }}
      remove={
        template && { text: "Delete template", action: () => editTable({ op: "removeTemplate", name: template.name }) }
      }
    >
      <TextField label="Name" required autofocus value={typed} onChange={setTyped} />
      <p class="hint">Tick its permissions in the table. They replace those of every item role that uses it.</p>
    </Dialog>
  );
}
