// The strategy, and what the files leave unsaid.

import type { Strategy } from "jenkins-authz";
import { plural } from "jenkins-authz/text";
import { useState } from "preact/hooks";
import type { Snapshot } from "../engine/types";
import { draft, NO_NAMES, supply } from "../state/session";
import { edit, showDialog } from "../state/view";
import { Button, Check, type Options, Select, TextField } from "../ui/controls";
import { KeepWork } from "../ui/keep-work";

export const STRATEGIES: Options<Strategy> = [
  ["roleBased", "Role-based"],
  ["folderBased", "Folder-based"],
  ["projectMatrix", "Project-based matrix"],
  ["azureAdMatrix", "Microsoft Entra ID matrix"],
  ["globalMatrix", "Global matrix"],
  ["loggedInUsersCanDoAnything", "Logged-in users can do anything"],
  ["legacy", "Legacy mode"],
  ["unsecured", "Anyone can do anything"],
];

function InstanceId({ saved }: { saved: string }) {
  const [id, setId] = useState(saved);
  return (
    <form
      class="adder labelled"
      onSubmit={(event) => {
        event.preventDefault();
        edit({ op: "configure", instanceId: id.trim() });
      }}
    >
      <TextField label="Instance id, for remote triggers" isCode value={id} onChange={setId} />
      <Button type="submit">Set</Button>
    </form>
  );
}

export function SetupView({ snapshot }: { snapshot: Snapshot }) {
  const {
    strategy,
    allowAnonymousRead = true,
    roleBasedNaming = false,
    agents = {},
    instanceId = "",
  } = snapshot.document;
  const folders = snapshot.items.filter(({ kind }) => kind === "folder").length;
  return (
    <div class="page">
      <section class="card">
        <h2>Strategy</h2>
        <p class="hint">
          Roles are not turned into matrices, nor matrices into roles. The command line’s <code>migrate</code> does the
          second.
        </p>
        <Select<Strategy | "">
          label="Authorization strategy"
          value={strategy ?? ""}
          onChange={(chosen) => chosen && edit({ op: "configure", strategy: chosen })}
          options={strategy ? STRATEGIES : [["", "None: nothing is granted"], ...STRATEGIES]}
        />
        {strategy === "roleBased" && (
          <Check
            label="Item roles decide which names may be created"
            value={roleBasedNaming}
            onChange={(on) => edit({ op: "configure", roleBasedNaming: on })}
          />
        )}
        {strategy === "loggedInUsersCanDoAnything" && (
          <Check
            label="Visitors may read"
            value={allowAnonymousRead}
            onChange={(on) => edit({ op: "configure", allowAnonymousRead: on })}
          />
        )}
        <InstanceId key={instanceId} saved={instanceId} />
      </section>
      <section class="card">
        <div class="card-head">
          <h2>Jobs and agents</h2>
          <Button onClick={() => showDialog("names")}>Add names…</Button>
        </div>
        <p class="hint">
          The editor knows of {plural(snapshot.items.length - folders, "job")}, {plural(folders, "folder")} and{" "}
          {plural(Object.keys(agents).length, "agent")}. Add the others to see what the policy means for them.
        </p>
        {draft.value.added.items.size + draft.value.added.agents.size > 0 && (
          <Button onClick={() => supply(() => ({ added: NO_NAMES }))}>Forget the added names</Button>
        )}
      </section>
      <section class="card">
        <div class="card-head">
          <h2>Variables</h2>
          <Button onClick={() => showDialog("variables")}>Set variables…</Button>
        </div>
        <p class="hint">
          JCasC takes some values from the environment. You have given{" "}
          {plural(Object.keys(draft.value.variables).length, "value")}.
        </p>
      </section>
      <section class="card">
        <h2>Your work</h2>
        <KeepWork />
      </section>
    </div>
  );
}
