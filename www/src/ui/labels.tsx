// How names, messages and answers are written. All of it is text: nothing from a policy is ever parsed as HTML.

import type { Access, Resource, Sid, SourceLocation } from "jenkins-authz";
import { parentOf, printable } from "jenkins-authz/text";
import type { ComponentChildren } from "preact";
import { resourceLabel, sidKind, sidLabel, sidName } from "../model";
import { showSource } from "../state/view";
import { Button } from "./controls";
import type { Cell } from "./grid";
import { Icon, type IconName } from "./icon";

export function Name({ children }: { children: string }) {
  return <bdi class="name">{printable(children)}</bdi>;
}

/** One of the engine's messages, which put names in backticks and start in lower case. */
export function Message({ children }: { children: string }) {
  const parts = children.replace(/^[a-z](?=[a-z]*\b)/, (first) => first.toUpperCase()).split(/`([^`]*)`/);
  return <span class="message">{parts.map((part, index) => (index % 2 ? <code>{printable(part)}</code> : part))}</span>;
}

export function SidName({ sid }: { sid: Sid }) {
  return (
    <>
      <Icon name={sidKind(sid)} />
      <Name>{sidName(sid)}</Name>
    </>
  );
}

export const sidHeading = (sid: Sid): Cell => ({ label: sidLabel(sid), content: <SidName sid={sid} /> });

export function permissionHeading(permission: string): Cell {
  const cut = Math.max(permission.lastIndexOf("/"), permission.lastIndexOf(".")) + 1;
  return { label: permission, content: <Path parent={permission.slice(0, cut)} leaf={permission.slice(cut)} /> };
}

/** Short of room, the parent gives way first. */
function Path({ parent, leaf }: { parent: string; leaf: string }) {
  return (
    <span class="path">
      {parent && <bdi class="name parent">{printable(parent.slice(0, -1))}</bdi>}
      <span class="parent">{parent.slice(-1)}</span>
      <Name>{leaf}</Name>
    </span>
  );
}

export interface Place<R extends Resource = Resource> {
  resource: R;
  icon: IconName;
}

export function placeHeading({ resource, icon }: Place): Cell {
  const label = resourceLabel(resource);
  const parent = typeof resource === "string" && parentOf(resource) ? `${parentOf(resource)}/` : "";
  const leaf = label.slice(resource === null || typeof resource === "string" ? parent.length : label.indexOf(" ") + 1);
  return {
    label,
    class: `is-${icon}`,
    content: (
      <>
        <Icon name={icon} />
        <Path parent={parent} leaf={leaf} />
      </>
    ),
  };
}

export function Mark({ kind }: { kind: Access | "some" }) {
  return (
    <span class={`mark ${kind}`}>
      <Icon name={kind} />
    </span>
  );
}

export function accessCell(about: string, access: Access | undefined): Cell {
  return { label: `${about}: ${access ?? "loading"}`, content: access && <Mark kind={access} /> };
}

export function Legend({ entries }: { entries: [sign: ComponentChildren, text: string][] }) {
  return (
    <ul class="legend" aria-label="Legend">
      {entries.map(([sign, text]) => (
        <li key={text}>
          {sign} <span class="sentence">{text}</span>
        </li>
      ))}
    </ul>
  );
}

export function AccessLegend() {
  const texts = { allowed: "Allowed", forbidden: "Forbidden (403)", hidden: "Hidden (404)" };
  return <Legend entries={Object.entries(texts).map(([kind, text]) => [<Mark kind={kind as Access} />, text])} />;
}

export function SourceLink({ location }: { location: SourceLocation | undefined }) {
  if (!location) return null;
  return (
    <Button
      class="link source-link"
      title={`${location.file}:${location.line}`}
      onClick={() => showSource(location, true)}
    >
      line {location.line}
    </Button>
  );
}
