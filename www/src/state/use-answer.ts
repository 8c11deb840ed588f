import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { shown } from "./session";

interface Answer<T> {
  /** The latest answer, which is to an earlier question or policy while `isStale`. */
  value?: T;
  isStale: boolean;
}

/** Asks the worker anew when `inputs` or the policy change. One question is out at a time, and only the newest waits. */
export function useAnswer<T>(ask: () => Promise<T> | undefined, inputs: unknown[]): Answer<T> {
  const [answer, setAnswer] = useState<{ to: unknown; value?: T }>();
  const line = useRef({ isBusy: false, newest: undefined as typeof ask | undefined }).current;

  async function send(): Promise<void> {
    const sent = line.newest;
    if (line.isBusy || !sent) return;
    line.isBusy = true;
    // A question can outlive what it names, such as a permission that the next policy no longer defines.
    const value = await sent()?.catch(() => undefined);
    line.isBusy = false;
    if (line.newest) setAnswer({ to: sent, value });
    if (line.newest !== sent) send();
  }

  // Sent while rendering, since an effect would wait for the next frame.
  const question = useMemo(() => {
    line.newest = ask;
    send();
    return ask;
  }, [shown.value, ...inputs]);

  useEffect(
    () => () => {
      line.newest = undefined;
    },
    [],
  );
  return { value: answer?.value, isStale: answer?.to !== question };
}
