import type { Strategy } from "jenkins-authz";
import { useEffect, useState } from "preact/hooks";
import { ExportDialog } from "./dialogs/export";
import { NamesDialog } from "./dialogs/names";
import { OpenDialog } from "./dialogs/open";
import { FolderDialog, OffboardDialog, ProposedDialog } from "./dialogs/proposal";
import { VariablesDialog } from "./dialogs/variables";
import { isEngineDown } from "./engine/client";
import { Banners } from "./panels/banners";
import { ExplanationPanel } from "./panels/explanation";
import { Header } from "./panels/header";
import { ProblemsBadge, ProblemsPanel } from "./panels/problems";
import { ReviewBadges, ReviewPanel } from "./panels/review";
import { SourcePanel } from "./panels/source";
import { failure, isSettled, origin, shown } from "./state/session";
import { asked, dialog, isNarrow, type MainTab, type SideTab, setter, sideTab, tab, toast } from "./state/view";
import { IconButton } from "./ui/controls";
import { Message } from "./ui/labels";
import { Splitter } from "./ui/splitter";
import { type Tab, TabPanel, Tabs } from "./ui/tabs";
import { AccessView } from "./views/access";
import { AssignmentsView } from "./views/assignments";
import { FolderRolesView } from "./views/folder-roles";
import { MatricesView } from "./views/matrices";
import { RolesView } from "./views/roles";
import { SetupView } from "./views/setup";
import { TriggersView } from "./views/triggers";
import { ViewAs } from "./views/view-as";

const TOAST_MS = 6000;

const VIEWS = {
  access: AccessView,
  "view-as": ViewAs,
  roles: RolesView,
  assignments: AssignmentsView,
  "folder-roles": FolderRolesView,
  matrices: MatricesView,
  triggers: TriggersView,
  setup: SetupView,
};
const PANELS = { source: SourcePanel, problems: ProblemsPanel, review: ReviewPanel };
const DIALOGS = {
  open: OpenDialog,
  compare: OpenDialog,
  folder: FolderDialog,
  offboard: OffboardDialog,
  export: ExportDialog,
  names: NamesDialog,
  variables: VariablesDialog,
};

const MAIN_TABS: (Tab<MainTab> & { only?: Strategy[] })[] = [
  { id: "access", text: "Access" },
  { id: "view-as", text: "View as" },
  { id: "roles", text: "Roles", only: ["roleBased"] },
  { id: "assignments", text: "Assignments", only: ["roleBased"] },
  { id: "folder-roles", text: "Folder roles", only: ["folderBased"] },
  { id: "matrices", text: "Matrices", only: ["globalMatrix", "projectMatrix", "azureAdMatrix"] },
  { id: "triggers", text: "Triggers" },
  { id: "setup", text: "Setup" },
];
const SIDE_TABS: Tab<SideTab>[] = [
  { id: "source", text: "Source" },
  { id: "problems", text: "Problems", badge: <ProblemsBadge /> },
];
const REVIEW_TAB: Tab<"review"> = { id: "review", text: "Changes", badge: <ReviewBadges isShort /> };

function Content({ id }: { id: typeof tab.value }) {
  if (id === "source" || id === "problems" || id === "review") {
    const Panel = PANELS[id];
    return <Panel />;
  }
  const View = VIEWS[id];
  if (isEngineDown.value)
    return <div class="empty">The engine did not start. It needs WebAssembly and module workers.</div>;
  if (shown.value?.draft.origin === origin.value)
    return <View key={origin.value.serial} snapshot={shown.value.snapshot} />;
  return (
    <div class="empty">
      {failure.value?.draft.origin === origin.value ? "Fix the source, or open another file." : "Loading…"}
    </div>
  );
}

function Main() {
  const strategy = shown.value?.snapshot.document.strategy;
  const tabs: Tab<typeof tab.value>[] = [
    ...MAIN_TABS.filter(({ only }) => !only || (strategy && only.includes(strategy))),
    ...(isNarrow.value ? [REVIEW_TAB, ...SIDE_TABS] : []),
  ];
  const current = tabs.some(({ id }) => id === tab.value) ? tab.value : "access";
  return (
    <main aria-busy={!isSettled.value}>
      <Tabs
        label="Views"
        tabs={tabs}
        current={current}
        onChange={(id) => {
          tab.value = id;
          if (isNarrow.value) asked.value = undefined;
        }}
      />
      <Banners />
      <TabPanel id={current}>
        <Content id={current} />
      </TabPanel>
      {asked.value && shown.value && <ExplanationPanel {...asked.value} />}
    </main>
  );
}

function Side() {
  const [share, setShare] = useState(35);
  return (
    <aside style={{ width: `${share}%` }}>
      <Splitter share={share} onChange={setShare} />
      <Tabs label="Side panel" tabs={SIDE_TABS} current={sideTab.value} onChange={setter(sideTab)} />
      <TabPanel id={sideTab.value}>
        <Content id={sideTab.value} />
      </TabPanel>
      <ReviewPanel />
    </aside>
  );
}

function Toast() {
  const said = toast.value;
  const dismiss = () => {
    toast.value = undefined;
  };
  useEffect(() => {
    const timer = said && !said.isError ? setTimeout(dismiss, TOAST_MS) : undefined;
    return () => clearTimeout(timer);
  }, [said]);
  return (
    <div class="toasts" role="status">
      {said && (
        <div class={`toast ${said.isError ? "is-error" : ""}`}>
          <Message>{said.message}</Message>
          <IconButton icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}

function OpenedDialog() {
  const Shown = dialog.value && DIALOGS[dialog.value];
  return Shown ? <Shown /> : null;
}

export function App() {
  return (
    <>
      <Header />
      <div class="workspace">
        <Main />
        {!isNarrow.value && <Side />}
      </div>
      <Toast />
      <OpenedDialog />
      <ProposedDialog />
    </>
  );
}
