import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button, IconButton, Refusal } from "./controls";

/** Resolves to why it was refused, if it was. */
type Action = () => Promise<string | undefined>;

interface Props {
  title: string;
  children: ComponentChildren;
  onClose: () => void;
  submit?: { text: string; action: Action };
  remove?: { text: string; action: Action };
  footer?: ComponentChildren;
  isWide?: boolean;
}

/** A modal form. It closes once an action succeeds, and shows the refusal otherwise. */
export function Dialog({ title, children, onClose, submit, remove, footer, isWide }: Props) {
  const id = useId();
  const element = useRef<HTMLDialogElement>(null);
  const [refusal, setRefusal] = useState<string>();
  const [isBusy, setBusy] = useState(false);

  useLayoutEffect(() => {
    const [dialog, opener] = [element.current, document.activeElement];
    dialog?.showModal();
    return () => {
      dialog?.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);

  async function run(action: Action | undefined): Promise<void> {
    if (!action || isBusy) return;
    setBusy(true);
    const refused = await action();
    setBusy(false);
    setRefusal(refused);
    if (!refused) onClose();
  }

  return (
    <dialog ref={element} class={isWide ? "is-wide" : undefined} aria-labelledby={id} onCancel={onClose}>
      <form
        aria-busy={isBusy}
        onSubmit={(event) => {
          event.preventDefault();
          run(submit?.action);
        }}
      >
        <div class="dialog-head">
          <h2 id={id}>{title}</h2>
          <IconButton icon="close" label="Close" onClick={onClose} />
        </div>
        <div class="dialog-body">{children}</div>
        <Refusal>{refusal}</Refusal>
        <div class="dialog-foot">
          {remove && (
            <Button class="danger" onClick={() => run(remove.action)}>
              {remove.text}
            </Button>
          )}
          {footer}
          {submit && (
            <Button type="submit" class="primary">
              {submit.text}
            </Button>
          )}
        </div>
      </form>
    </dialog>
  );
}
