import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Button } from "./controls";

const PAGE = 100;

/** A list whose entries differ in height, shown a page at a time. */
export function Paged<T>(props: { class: string; values: readonly T[]; children: (value: T) => ComponentChildren }) {
  const [limit, setLimit] = useState(PAGE);
  const left = props.values.length - limit;
  return (
    <ul class={props.class}>
      {props.values.slice(0, limit).map(props.children)}
      {left > 0 && (
        <li class="more">
          <Button class="link" onClick={() => setLimit(limit + PAGE)}>
            Show more ({left.toLocaleString("en")} left)
          </Button>
        </li>
      )}
    </ul>
  );
}
