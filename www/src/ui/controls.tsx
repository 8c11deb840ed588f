import type { Sid } from "jenkins-authz";
import type { ButtonHTMLAttributes, ComponentChildren } from "preact";
import { useId, useMemo, useState } from "preact/hooks";
import { filtered, makeSid, type SidKind, sidKind, sidName } from "../model";
import { refusedEdits } from "../state/view";
import { Icon, type IconName } from "./icon";
import { Message } from "./labels";

const SUGGESTIONS = 30;

/** Spelling services may send what is typed to a server. */
const PRIVATE_TEXT = { spellcheck: false, autocomplete: "off", autocapitalize: "off" } as const;

interface Bound<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
}

/** A button that submits nothing unless its `type` says so. */
export function Button({ icon, children, ...rest }: ButtonHTMLAttributes<HTMLButtonElement> & { icon?: IconName }) {
  return (
    <button type="button" {...rest}>
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function IconButton(props: { icon: IconName; label: string; onClick: () => void; disabled?: boolean }) {
  const { icon, label, ...rest } = props;
  return (
    <button type="button" class="icon-button" aria-label={label} title={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}

export function Filter({ label, value, onChange }: Bound<string>) {
  return (
    <span class="filter">
      <Icon name="search" />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        title="Separate alternatives with commas"
        value={value}
        onInput={(event) => onChange(event.currentTarget.value)}
        {...PRIVATE_TEXT}
      />
    </span>
  );
}

interface TextProps extends Bound<string> {
  suggestions?: readonly string[];
  placeholder?: string;
  isCode?: boolean;
  /** The label is for screen readers only. */
  isBare?: boolean;
  required?: boolean;
  disabled?: boolean;
  autofocus?: boolean;
  onKeyDown?: (event: KeyboardEvent) => void;
}

export function TextField({ label, value, onChange, suggestions, isCode, isBare, ...rest }: TextProps) {
  const id = useId();
  const offered = useMemo(() => filtered(suggestions ?? [], value, String).slice(0, SUGGESTIONS), [suggestions, value]);
  return (
    <div class="field">
      <label for={id} class={isBare ? "unseen" : undefined}>
        {label}
      </label>
      <input
        id={id}
        class={isCode ? "code" : undefined}
        list={suggestions && `${id}-list`}
        value={value}
        onInput={(event) => onChange(event.currentTarget.value)}
        {...PRIVATE_TEXT}
        {...rest}
      />
      {suggestions && (
        <datalist id={`${id}-list`}>
          {offered.map((name) => (
            <option key={name} value={name} />
          ))}
        </datalist>
      )}
    </div>
  );
}

export function TextArea({ label, onChange, ...rest }: Omit<TextProps, "suggestions"> & { rows: number }) {
  return (
    <label class="field">
      {label}
      <textarea onInput={(event) => onChange(event.currentTarget.value)} {...PRIVATE_TEXT} {...rest} />
    </label>
  );
}

export type Options<T> = readonly (readonly [value: T, text: string])[];

export function Select<T extends string>(props: Bound<T> & { options: Options<T>; isBare?: boolean }) {
  const id = useId();
  refusedEdits.value;
  return (
    <div class="field select">
      <label for={id} class={props.isBare ? "unseen" : undefined}>
        {props.label}
      </label>
      <select id={id} value={props.value} onChange={(event) => props.onChange(event.currentTarget.value as T)}>
        {props.options.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

export function Check({ label, value, onChange }: Bound<boolean>) {
  refusedEdits.value;
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

export function Segments<T extends string>({ label, value, onChange, options }: Bound<T> & { options: Options<T> }) {
  const name = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={label}>
      {options.map(([option, text]) => (
        <label key={option}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          {text}
        </label>
      ))}
    </div>
  );
}

export function Refusal({ children, role = "alert" }: { children: string | undefined; role?: "alert" | "status" }) {
  return children ? (
    <p class="refusal" role={role}>
      <Icon name="error" />
      <Message>{children}</Message>
    </p>
  ) : null;
}

export function Caution({ children, icon = "warning" }: { children: string; icon?: IconName }) {
  return (
    <p class="caution">
      <Icon name={icon} />
      <Message>{children}</Message>
    </p>
  );
}

export function Chip(props: { children: ComponentChildren; removeLabel: string; onRemove: () => void }) {
  return (
    <li class="chip">
      {props.children}
      <IconButton icon="close" label={props.removeLabel} onClick={props.onRemove} />
    </li>
  );
}

export const SID_KINDS: Options<SidKind> = [
  ["user", "User"],
  ["group", "Group"],
];

export function useSidNames(sids: Sid[], kind: SidKind): string[] {
  return useMemo(() => sids.filter((sid) => [kind, "either"].includes(sidKind(sid))).map(sidName), [sids, kind]);
}

/** A kind and a name, and the sid that they spell if the name is filled in. */
export function useSidFields(known: Sid[], label: string, onKeyDown?: (event: KeyboardEvent) => void) {
  const [kind, setKind] = useState<SidKind>("user");
  const [name, setName] = useState("");
  const suggestions = useSidNames(known, kind);
  const fields = (
    <>
      <Select label="Kind" isBare value={kind} onChange={setKind} options={SID_KINDS} />
      <TextField {...{ label, suggestions, onKeyDown }} isBare placeholder="Name" value={name} onChange={setName} />
    </>
  );
  return { fields, typed: name.trim() ? makeSid(kind, name.trim()) : undefined, clear: () => setName("") };
}

export function SidAdder({ known, onAdd }: { known: Sid[]; onAdd: (sid: Sid) => void }) {
  const { fields, typed, clear } = useSidFields(known, "Name to add");
  function onSubmit(event: Event): void {
    event.preventDefault();
    if (typed) onAdd(typed);
    clear();
  }
  return (
    <form class="adder" onSubmit={onSubmit}>
      {fields}
      <Button icon="plus" type="submit">
        Add
      </Button>
    </form>
  );
}
