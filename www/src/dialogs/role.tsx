import type { Role, RoleType, Sid } from "jenkins-authz";
import { ROLE_NOUNS } from "jenkins-authz/text";
import { useState } from "preact/hooks";
import type { Snapshot } from "../engine/types";
import { sidKey, sidLabel, sortedSids } from "../model";
import { editTable } from "../state/session";
import { Button, Chip, Select, TextField, useSidFields } from "../ui/controls";
import { Dialog } from "../ui/dialog";
import { SidName } from "../ui/labels";
import { Paged } from "../ui/paged";
import { PatternPreview } from "./pattern-preview";

interface Props {
  snapshot: Snapshot;
  type: RoleType;
  /** Left out for a new role. */
  role?: Role;
  onSaved: (name: string) => void;
  onClose: () => void;
}

function isSame(a: Role, b: Role): boolean {
  const spelled = ({ name, description = "", pattern = ".*", templateName = "", entries = [] }: Role) =>
    JSON.stringify([name, description, pattern, templateName, sortedSids(entries)]);
  return spelled(a) === spelled(b);
}

export function RoleDialog({ snapshot, type, role, onSaved, onClose }: Props) {
  const { roles, permissionTemplates = [] } = snapshot.document;
  const savedPattern = role && (role.pattern ?? ".*");
  const [name, setName] = useState(role?.name ?? "");
  const [description, setDescription] = useState(role?.description ?? "");
  const [pattern, setPattern] = useState(savedPattern ?? "");
  const [template, setTemplate] = useState(role?.templateName ?? "");
  const [holders, setHolders] = useState<Sid[]>(role?.entries ?? []);
  const { fields, typed, clear } = useSidFields(snapshot.sids, "User or group to assign", (event) => {
    if (event.key !== "Enter" || !typed) return;
    event.preventDefault();
    addHolder();
  });
  const templates = [...new Set([...permissionTemplates.map((other) => other.name), role?.templateName || []].flat())];
  // A name that is typed but not yet added is meant too.
  const allHolders = () => sortedSids(typed ? [...holders, typed] : holders);

  function addHolder(): void {
    setHolders(allHolders());
    clear();
  }

  async function save(): Promise<string | undefined> {
    const details = {
      name: name === role?.name ? name : name.trim(),
      description: description || undefined,
      pattern: type === "global" ? role?.pattern : pattern,
      templateName: template || undefined,
      entries: allHolders(),
    };
    if (role && isSame(role, details)) return undefined;
    if (details.name !== role?.name && roles?.[type]?.some((other) => other.name === details.name)) {
      return `the role \`${details.name}\` exists; choose another name`;
    }
    const permissions = roles?.[type]?.find((other) => other.name === role?.name)?.permissions;
    const refusal = await editTable(
      role
        ? { op: "changeRole", type, name: role.name, role: { ...details, permissions } }
        : { op: "addRole", type, role: details },
    );
    if (!refusal) onSaved(details.name);
    return refusal;
  }

  return (
    <Dialog
      title={`${role ? "Edit" : "New"} ${ROLE_NOUNS[type]}`}
      onClose={onClose}
      submit={{ text: role ? "Apply" : "Add role", action: save }}
      remove={role && { text: "Delete role", action: () => editTable({ op: "removeRole", type, name: role.name }) }}
    >
      <div class="row">
        <TextField label="Name" required autofocus={!role || type === "global"} value={name} onChange={setName} />
        <TextField label="Description" value={description} onChange={setDescription} />
      </div>
      {type !== "global" && (
        <>
          <TextField
            label="Pattern"
            placeholder={`A Java regular expression, such as ${type === "items" ? "team(/.*)?" : "linux-.*"}`}
            isCode
            required
            autofocus={role !== undefined}
            value={pattern}
            onChange={setPattern}
          />
          <PatternPreview type={type} pattern={pattern} saved={savedPattern} />
        </>
      )}
      {type === "items" && templates.length > 0 && (
        <Select
          label="Permissions"
          value={template}
          onChange={setTemplate}
          options={[
            ["", "Its own, ticked in the table"],
            ...templates.map((other) => [other, `From the template ${other}`] as const),
          ]}
        />
      )}
      <fieldset>
        <legend>Assigned to</legend>
        <Paged class="chips" values={holders}>
          {(sid) => (
            <Chip
              key={sidKey(sid)}
              removeLabel={`Remove ${sidLabel(sid)}`}
              onRemove={() => setHolders(holders.filter((other) => other !== sid))}
            >
              <SidName sid={sid} />
            </Chip>
          )}
        </Paged>
        <div class="adder">
          {fields}
          <Button icon="plus" onClick={addHolder}>
            Assign
          </Button>
        </div>
      </fieldset>
    </Dialog>
  );
}
