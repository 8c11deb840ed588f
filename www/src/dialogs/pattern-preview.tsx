import type { RoleType } from "jenkins-authz";
import { plural } from "jenkins-authz/text";
import { questions } from "../engine/client";
import type { Matches } from "../engine/types";
import { useAnswer } from "../state/use-answer";
import { Refusal } from "../ui/controls";
import { Icon } from "../ui/icon";
import { Name } from "../ui/labels";

function Matched({ matches, noun }: { matches: Matches; noun: string }) {
  const { total, known, matched, gained, lost, dropped } = matches;
  if (known === 0)
    return <p class="hint">The pattern is valid. Add the names of your {noun}s under Setup to see which match.</p>;
  const unlisted = total - matched.length + lost - dropped.length;
  return (
    <>
      <p role="status">
        <strong>
          Matches {total.toLocaleString("en")} of {plural(known, noun)}
        </strong>
        {gained > 0 && <span class="badge gained">{gained.toLocaleString("en")} new</span>}
        {lost > 0 && <span class="badge lost">{lost.toLocaleString("en")} no longer</span>}
      </p>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls */}
      <ul tabIndex={0} aria-label={`Matching ${noun}s`}>
        {matched.map(({ name, isNew }, index) => (
          <li key={index} class={isNew ? "gained" : undefined}>
            <Icon name={isNew ? "plus" : "allowed"} />
            {isNew && <span class="unseen">new: </span>}
            <Name>{name}</Name>
          </li>
        ))}
        {dropped.map((name, index) => (
          <li key={-1 - index} class="lost">
            <Icon name="minus" />
            <span class="unseen">no longer: </span>
            <Name>{name}</Name>
          </li>
        ))}
        {unlisted > 0 && <li class="hint">and {unlisted.toLocaleString("en")} more</li>}
      </ul>
    </>
  );
}

export function PatternPreview({ type, pattern, saved }: { type: RoleType; pattern: string; saved?: string }) {
  const { value, isStale } = useAnswer(() => questions.preview(type, pattern, saved), [type, pattern, saved]);
  return (
    <section class="preview" aria-label="Pattern preview" aria-busy={isStale} data-pattern={pattern}>
      <Refusal role="status">{value?.error?.message}</Refusal>
      {value && !value.error && <Matched matches={value.value} noun={type === "agents" ? "agent" : "item"} />}
    </section>
  );
}
