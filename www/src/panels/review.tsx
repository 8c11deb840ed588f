// Access gained and lost since the files were opened, or from another version of them.

import { printable } from "jenkins-authz/text";
import { useMemo, useState } from "preact/hooks";
import type { ChangeGroup, Review } from "../engine/types";
import { filtered, resourceLabel, sidKey, sidKind, sidLabel, sidName } from "../model";
import { type Table, TableDownloads } from "../output/table";
import { review } from "../state/analysis";
import { compareWith, draft, isEdited, shown } from "../state/session";
import { ask, showDialog } from "../state/view";
import { Button, Filter, Refusal } from "../ui/controls";
import { Icon } from "../ui/icon";
import { Name, SidName } from "../ui/labels";
import { Paged } from "../ui/paged";

const PERMISSIONS_NAMED = 6;
const FILTERED_FROM = 6;

const textOf = ({ effect, sids, permissions, resource, alsoOn, upstream = "" }: ChangeGroup) =>
  [effect, ...sids.map(sidName), ...permissions, resourceLabel(resource), ...alsoOn, upstream].join(" ");

function Change({ change, isDeclared }: { change: ChangeGroup; isDeclared: boolean }) {
  const { effect, sids, permissions, resource, alsoOn, pattern, upstream, via, ifEnabled } = change;
  const [isWhole, setWhole] = useState(false);
  const named = isWhole ? permissions : permissions.slice(0, PERMISSIONS_NAMED);
  const place = (
    <>
      {!isDeclared && "a name such as "}
      <strong>
        <Name>{resourceLabel(resource)}</Name>
      </strong>
      {alsoOn.length > 0 && <Name>{`, and also on ${alsoOn.join(", ")}`}</Name>}
      {ifEnabled && (
        <span class="hint cause">If this optional permission is switched on, which the files do not say</span>
      )}
      {pattern !== undefined && (
        <span class="hint cause">
          Through the pattern <code>{printable(pattern)}</code>, which may match more
        </span>
      )}
    </>
  );
  return (
    <li class={effect}>
      <span class={`sign ${effect}`}>
        <Icon name={effect === "gained" ? "plus" : "minus"} />
      </span>
      {upstream === undefined ? (
        <p>
          {sids.map((sid, index) => (
            <span key={sidKey(sid)}>
              {index > 0 && " with "}
              <strong title={sidLabel(sid)}>
                <span class="unseen">{sidKind(sid)} </span>
                <SidName sid={sid} />
              </strong>
            </span>
          ))}{" "}
          {effect === "gained" ? "gains" : "loses"}{" "}
          {named.map((permission, index) => (
            <span key={permission}>
              {index > 0 && ", "}
              <Button class="link" onClick={() => ask({ who: { sids }, permission, resource })}>
                {permission}
              </Button>
            </span>
          ))}
          {named.length < permissions.length && (
            <>
              {" and "}
              <Button class="link" onClick={() => setWhole(true)}>
                {permissions.length - named.length} more
              </Button>
            </>
          )}{" "}
          on {place}
        </p>
      ) : (
        <p>
          <strong>
            <Name>{upstream}</Name>
          </strong>{" "}
          <Button class="link" onClick={() => ask({ upstream, downstream: resourceLabel(resource), via })}>
            {effect === "gained" ? "may now trigger" : "may no longer trigger"}
          </Button>{" "}
          {place}
        </p>
      )}
    </li>
  );
}

const INCOMPLETE = "The comparison could not cover everything, so there may be other changes.";

function tableOf({ groups, complete }: Review): Table {
  const rows = groups.map(({ effect, sids, permissions, resource, alsoOn, pattern = "", upstream, ifEnabled }) => [
    effect,
    upstream === undefined ? sids.map(sidLabel).join(" with ") : `upstream ${upstream}`,
    upstream === undefined ? permissions.join(", ") + (ifEnabled ? " (if switched on)" : "") : "triggering",
    [resourceLabel(resource), ...alsoOn].join(", "),
    pattern,
  ]);
  return { heading: ["Effect", "Who", "What", "Where", "Pattern"], rows, caveat: complete ? undefined : INCOMPLETE };
}

/** `same` is what to say where nothing changes. */
export function Changes({ groups, complete, same }: Review & { same: string }) {
  const [filter, setFilter] = useState("");
  const snapshot = shown.value?.snapshot;
  const items = useMemo(() => new Set(snapshot?.items.map(({ name }) => name)), [snapshot]);
  const listed = useMemo(() => filtered(groups, filter, textOf), [groups, filter]);
  const isDeclared = ({ resource }: ChangeGroup) =>
    typeof resource === "string"
      ? items.has(resource)
      : !resource || !("agent" in resource) || Object.hasOwn(snapshot?.document.agents ?? {}, resource.agent);
  if (groups.length === 0 && complete) return <div class="empty">{same}</div>;
  return (
    <>
      {(groups.length >= FILTERED_FROM || filter) && (
        <div class="toolbar">
          <Filter label="Filter changes" value={filter} onChange={setFilter} />
        </div>
      )}
      <div class="scroller">
        {!complete && (
          <p class="caution padded">
            <Icon name="warning" /> {INCOMPLETE}
          </p>
        )}
        <Paged class="changes" values={listed}>
          {(change) => <Change key={JSON.stringify(change)} change={change} isDeclared={isDeclared(change)} />}
        </Paged>
        <p class="hint padded">
          Not repeated: the contents of a folder, the members of a group, and implied permissions.
        </p>
      </div>
    </>
  );
}

export function ReviewBadges({ isShort }: { isShort?: boolean }) {
  const outcome = review.value?.outcome;
  if (!outcome || outcome.error) return null;
  const { gained, lost } = outcome.value;
  return (
    <>
      {gained > 0 && <span class="badge gained">{`+${gained.toLocaleString("en")}${isShort ? "" : " gained"}`}</span>}
      {lost > 0 && <span class="badge lost">{`−${lost.toLocaleString("en")}${isShort ? "" : " lost"}`}</span>}
    </>
  );
}

export function ReviewPanel() {
  const { outcome, isStale = shown.value !== undefined } = review.value ?? {};
  const { compared } = draft.value;
  const same = compared
    ? "The two give everyone the same access."
    : isEdited.value
      ? "Your edits change nobody’s access."
      : "Make a change, and see here who gains and who loses access.";
  const changes = outcome && !outcome.error ? outcome.value : undefined;
  return (
    <section
      class={`panel review ${isEdited.value || compared ? "" : "is-idle"}`}
      aria-labelledby="review-title"
      aria-busy={isStale}
    >
      <div class="review-head">
        <h2 id="review-title">{compared ? `Changes from ${printable(compared.title)}` : "Changes since opening"}</h2>
        <span role="status">{isStale ? <span class="hint">Comparing…</span> : <ReviewBadges />}</span>
      </div>
      <div class="review-tools">
        <Button onClick={() => (compared ? compareWith(undefined) : showDialog("compare"))}>
          {compared ? "Stop comparing" : "Compare with…"}
        </Button>
        {changes && changes.groups.length > 0 && !isStale && (
          <TableDownloads name="access-changes" table={() => tableOf(changes)} />
        )}
      </div>
      <Refusal>{outcome?.error?.message}</Refusal>
      {changes && <Changes {...changes} same={same} />}
    </section>
  );
}
