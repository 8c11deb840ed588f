// What the reader must know before trusting the tables.
import { plural } from "jenkins-authz/text";
import { missingVariables } from "../input/text";
import { unread } from "../state/export";
import { failure, shown } from "../state/session";
import { showDialog } from "../state/view";
import { Button } from "../ui/controls";
import { Icon } from "../ui/icon";
import { Message, SourceLink } from "../ui/labels";

export function Banners() {
  const error = failure.value?.error;
  const missing = missingVariables(error ? [error] : unread.value);
  const setVariables = missing.length > 0 && <Button onClick={() => showDialog("variables")}>Set variables…</Button>;
  if (error) {
    return (
      <div class="notice is-error" role="alert">
        <Icon name="error" />
        <p>
          <strong>{shown.value ? "Showing the last policy that loaded." : "This does not load."}</strong>{" "}
          <Message>{error.message}</Message> <SourceLink location={error.location} />
        </p>
        {setVariables}
      </div>
    );
  }
  if (missing.length === 0) return null;
  return (
    <div class="notice is-warning">
      <Icon name="warning" />
      <p>
        <Message>
          {missing.length === 1 ? `the variable \`${missing[0]}\` has` : `${plural(missing.length, "variable")} have`}
        </Message>{" "}
        no value, so some grants are missing here. Edits leave the references as they are.
      </p>
      {setVariables}
    </div>
  );
}
