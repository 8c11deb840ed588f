import type { Explanation } from "jenkins-authz";
import { useEffect } from "preact/hooks";
import { ApplyButton } from "../dialogs/proposal";
import { questions } from "../engine/client";
import type { Question } from "../engine/types";
import { failure } from "../state/session";
import { useAnswer } from "../state/use-answer";
import { asked, showSource } from "../state/view";
import { Caution, IconButton, Refusal } from "../ui/controls";
import { Mark, Message, SourceLink } from "../ui/labels";

/** For a refusal, the setting that refused or nearly allowed says more than a grant that was not enough. */
function decidingLine({ allowed, access, steps }: Explanation) {
  const located = steps.filter(({ location }) => location);
  const isRefused = access ? access !== "allowed" : !allowed;
  const blame = isRefused ? located.find(({ kind }) => ["rejected", "near-miss", "missing"].includes(kind)) : undefined;
  return (blame ?? located[0])?.location;
}

function Reasons({ explanation }: { explanation: Explanation }) {
  const { steps, hints, hintEdits, warnings } = explanation;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls
    <div class="reasons" tabIndex={0}>
      <ol class="steps">
        {steps.map(({ kind, message, location }, index) => (
          <li key={index} class={`step-${kind}`}>
            <Message>{message}</Message> <SourceLink location={failure.value ? undefined : location} />
          </li>
        ))}
      </ol>
      {hints.length > 0 && (
        <div class="hints">
          <h3>{hints.length > 1 ? "To allow it, do one of these" : "To allow it"}</h3>
          <ul>
            {hints.map((hint, index) => (
              <li key={hint}>
                <Message>{hint}</Message> <ApplyButton title="Apply this hint" edits={hintEdits?.[index]} />
              </li>
            ))}
          </ul>
        </div>
      )}
      {warnings.map(({ message }) => (
        <Caution key={message}>{message}</Caution>
      ))}
    </div>
  );
}

export function ExplanationPanel({ question, jump }: { question: Question; jump: boolean }) {
  const { value, isStale } = useAnswer(() => questions.explain(question), [question]);
  const explanation = value && !value.error ? value.value : undefined;
  const verdict = explanation && (explanation.access ?? (explanation.allowed ? "allowed" : "forbidden"));

  useEffect(() => {
    if (!jump || isStale || asked.value?.question !== question) return;
    asked.value = { question, jump: false };
    const location = explanation && decidingLine(explanation);
    if (location && !failure.value) showSource(location, false);
  }, [question, jump, isStale]);

  return (
    <section class="explanation" aria-label="Explanation" aria-busy={isStale}>
      <div class="explanation-head">
        <div class="verdict" role="status">
          {explanation && verdict && (
            <>
              <strong class={verdict}>
                <Mark kind={verdict} /> <span class="sentence">{verdict}</span>
              </strong>
              <Message>{explanation.summary}</Message>
            </>
          )}
          <Refusal>{value?.error?.message}</Refusal>
        </div>
        <IconButton
          icon="close"
          label="Close the explanation"
          onClick={() => {
            asked.value = undefined;
            document.querySelector<HTMLElement>("main [role=grid]")?.focus();
          }}
        />
      </div>
      {explanation && <Reasons explanation={explanation} />}
    </section>
  );
}
