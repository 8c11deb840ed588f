// The strategy, and what the files leave unsaid.
import type { Strategy } from "jenkins-authz";
import { useState } from "preact/hooks";
import type { Settings, Snapshot } from "../engine/types";
import { count } from "../model";
import { draft, NO_NAMES, supply } from "../state/session";
import { edit, showDialog } from "../state/view";
import { Check, type Options, Select, TextField } from "../ui/controls";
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

const configure = (settings: Settings) => edit({ op: "configure", settings });

function InstanceId({ saved }: { saved: string }) {
  const [id, setId] = useState(saved);
  return (
    <form
      class="adder labelled"
      onSubmit={(event) => {
        event.preventDefault();
        configure({ instanceId: id.trim() });
      }}
    >
      <TextField label="Instance id, for remote triggers" isCode value={id} onChange={setId} />
      <button type="submit">Set</button>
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
          onChange={(chosen) => chosen && configure({ strategy: chosen })}
          options={strategy ? STRATEGIES : [["", "None: nothing is granted"], ...STRATEGIES]}
        />
        {strategy === "roleBased" && (
          <Check
            label="Item roles decide which names may be created"
            value={roleBasedNaming}
            onChange={(on) => configure({ roleBasedNaming: on })}
          />
        )}
        {strategy === "loggedInUsersCanDoAnything" && (
          <Check
            label="Visitors may read"
            value={allowAnonymousRead}
            onChange={(on) => configure({ allowAnonymousRead: on })}
          />
        )}
        <InstanceId key={instanceId} saved={instanceId} />
      </section>
      <section class="card">
        <div class="card-head">
          <h2>Jobs and agents</h2>
          <button type="button" onClick={() => showDialog("names")}>
            Add names…
          </button>
        </div>
        <p class="hint">
          The editor knows of {count(snapshot.items.length - folders, "job")}, {count(folders, "folder")} and{" "}
          {count(Object.keys(agents).length, "agent")}. Add the others to see what the policy means for them.
        </p>
        {draft.value.added.items.size + draft.value.added.agents.size > 0 && (
          <button type="button" onClick={() => supply(() => ({ added: NO_NAMES }))}>
            Forget the added names
          </button>
        )}
      </section>
      <section class="card">
        <div class="card-head">
          <h2>Variables</h2>
          <button type="button" onClick={() => showDialog("variables")}>
            Set variables…
          </button>
        </div>
        <p class="hint">
          JCasC takes some values from the environment. You have given{" "}
          {count(Object.keys(draft.value.variables).length, "value")}.
        </p>
      </section>
      <section class="card">
        <h2>Your work</h2>
        <KeepWork />
      </section>
    </div>
  );
}
