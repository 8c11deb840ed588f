// Who may do what on one job, folder or agent, and why.

import type { Resource } from "jenkins-authz";
import { printable } from "jenkins-authz/text";
import { questions } from "../engine/client";
import type { Ability, Snapshot } from "../engine/types";
import { inGroups, resourceLabel, sidLabel } from "../model";
import { type Table, TableDownloads } from "../output/table";
import { useAnswer } from "../state/use-answer";
import { Caution } from "../ui/controls";
import { Dialog } from "../ui/dialog";
import { Message, SidName } from "../ui/labels";

const ROWS_SHOWN = 300;
const IN_DOUBT = "Some settings could not be settled, so others may have access too.";

function permissionsFor({ permissions, items }: Snapshot, resource: Resource): string[] {
  const isFolder = items.some(({ name, kind }) => name === resource && kind === "folder");
  const wanted =
    resource === null
      ? ["jenkins"]
      : typeof resource === "string"
        ? ["item", "run", ...(isFolder ? ["itemGroup"] : [])]
        : ["agent" in resource ? "computer" : "itemGroup"];
  const usable = permissions.filter(
    ({ enabled, obsolete, scopes }) => enabled && !obsolete && scopes.some((scope) => wanted.includes(scope)),
  );
  return inGroups(usable.flatMap(({ name }) => name ?? []));
}

function tableOf(abilities: Ability[], isInDoubt: boolean): Table {
  const rows = abilities.map(({ sid, permissions, why, location }) => [
    sidLabel(sid),
    permissions.join(", "),
    why.replaceAll("`", "'"),
    location ? `${location.file}:${location.line}` : "",
  ]);
  return { heading: ["Who", "May", "Why", "Written at"], rows, caveat: isInDoubt ? IN_DOUBT : undefined };
}

export function AbilitiesDialog(props: { snapshot: Snapshot; resource: Resource; onClose: () => void }) {
  const { snapshot, resource, onClose } = props;
  const { value, isStale } = useAnswer(() => questions.abilitiesOn(resource, permissionsFor(snapshot, resource)), []);
  const { abilities = [], isInDoubt = false } = value ?? {};
  const footer = value && <TableDownloads name="who-may-do-what" table={() => tableOf(abilities, isInDoubt)} />;
  return (
    <Dialog title={`Who may do what on ${printable(resourceLabel(resource))}`} isWide onClose={onClose} footer={footer}>
      {isInDoubt && <Caution>{IN_DOUBT}</Caution>}
      <table class="abilities" aria-busy={isStale}>
        <thead>
          <tr>
            <th scope="col">Who</th>
            <th scope="col">May</th>
            <th scope="col">Why</th>
          </tr>
        </thead>
        <tbody>
          {abilities.slice(0, ROWS_SHOWN).map(({ sid, permissions, why }, index) => (
            <tr key={index}>
              <th scope="row" title={sidLabel(sid)}>
                <SidName sid={sid} />
              </th>
              <td>{permissions.join(", ")}</td>
              <td>
                <Message>{why}</Message>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="hint">
        {value && abilities.length === 0 ? "Nobody may do anything here. " : ""}
        {abilities.length > ROWS_SHOWN ? `These are the first ${ROWS_SHOWN} rows; the downloads have all. ` : ""}
        What every logged-in user may do is listed once, under “authenticated”.
      </p>
    </Dialog>
  );
}
