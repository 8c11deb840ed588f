import { ApplyButton } from "../dialogs/proposal";
import { problems } from "../state/analysis";
import { Icon } from "../ui/icon";
import { Message, SourceLink } from "../ui/labels";
import { Paged } from "../ui/paged";

const ORDER = ["error", "warning", "note"] as const;
const PLACES_SHOWN = 6;

export function ProblemsBadge() {
  const findings = problems.value?.findings ?? [];
  const worst = ORDER.find((severity) => findings.some((finding) => finding.severity === severity));
  return worst ? <span class={`badge ${worst}`}>{findings.length.toLocaleString("en")}</span> : null;
}

export function ProblemsPanel() {
  const { findings = [], isFinal } = problems.value ?? {};
  if (findings.length === 0) return <div class="empty">{isFinal ? "No problems found." : "Checking…"}</div>;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls
    <div class="scroller" tabIndex={0}>
      <Paged
        class="problems"
        values={ORDER.flatMap((severity) => findings.filter((finding) => finding.severity === severity))}
      >
        {({ severity, message, code, location, places = [], fix }) => (
          <li>
            <Icon name={severity} />
            <div>
              <Message>{message}</Message> <ApplyButton title="Apply this fix" edits={fix?.edits} />
              <p class="hint">
                <span class="sentence">{severity}</span> · {code} <SourceLink location={location} />
                {places.slice(1, PLACES_SHOWN).map((other, index) => (
                  <span key={index}>
                    {" "}
                    <SourceLink location={other.location} />
                  </span>
                ))}
                {places.length > PLACES_SHOWN && ` and ${places.length - PLACES_SHOWN} more`}
              </p>
            </div>
          </li>
        )}
      </Paged>
    </div>
  );
}
