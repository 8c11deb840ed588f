import { history, isEdited, origin, redo, shown, undo } from "../state/session";
import { toggleTheme } from "../state/theme";
import { showDialog } from "../state/view";
import { Button, IconButton } from "../ui/controls";
import { Icon } from "../ui/icon";
import { Name } from "../ui/labels";
import { STRATEGIES } from "../views/setup";

export function Header() {
  const strategy = STRATEGIES.find(([name]) => name === shown.value?.snapshot.document.strategy)?.[1];
  return (
    <header>
      <h1>
        <Icon name="shield" /> <span>Role editor</span>
      </h1>
      <p class="opened">
        <Name>{origin.value.title}</Name>
        {strategy && <span class="badge strategy">{strategy}</span>}
        {isEdited.value && <span class="badge warning">Edited</span>}
      </p>
      <IconButton icon="undo" label="Undo" disabled={history.value.past.length === 0} onClick={undo} />
      <IconButton icon="redo" label="Redo" disabled={history.value.future.length === 0} onClick={redo} />
      <IconButton icon="theme" label="Switch between light and dark" onClick={toggleTheme} />
      <Button icon="folder" onClick={() => showDialog("open")}>
        Open
      </Button>
      <Button icon="download" class="primary" onClick={() => showDialog("export")}>
        Export
      </Button>
    </header>
  );
}
