import { decodeText, printable } from "jenkins-authz/text";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { filtered } from "../model";
import { problems } from "../state/analysis";
import { draft, failure, pendingSteps, typeText } from "../state/session";
import { setter, sourceFile, sourceTarget } from "../state/view";
import { Filter, Select } from "../ui/controls";
import { CodeEditor } from "./code-editor";

const FILES_LISTED = 200;

function FileText({ path, content, isLocked }: { path: string; content: string | Uint8Array; isLocked: boolean }) {
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<CodeEditor | undefined>(undefined);
  const text = useMemo(() => decodeText(content), [content]);
  const [found, target] = [problems.value, sourceTarget.value];

  useLayoutEffect(() => {
    if (host.current)
      editor.current = new CodeEditor(host.current, `Text of ${path}`, text, (typed) => typeText(path, typed));
    return () => editor.current?.destroy();
  }, []);
  useLayoutEffect(() => editor.current?.setText(text), [text]);
  useLayoutEffect(() => editor.current?.setLocked(isLocked), [isLocked]);
  useLayoutEffect(() => {
    // Findings about an earlier text would land on the wrong words. The old underlines move with the typing instead.
    if (found?.draft !== draft.value) return;
    editor.current?.underline(found.findings.filter(({ location }) => location?.file === path));
  }, [found, draft.value]);
  useLayoutEffect(() => {
    if (target?.location.file !== path) return;
    editor.current?.goTo(target.location, target.focus);
    sourceTarget.value = undefined;
  }, [target]);

  return <div class="source" ref={host} />;
}

export function SourcePanel() {
  const { files, origin } = draft.value;
  const [filter, setFilter] = useState("");
  const paths = useMemo(() => [...files.keys()], [origin, files.size]);
  const wanted = [sourceFile.value, failure.value?.error.location?.file];
  const path = wanted.find((name) => name !== undefined && paths.includes(name)) ?? paths[0] ?? "";
  const listed = [...new Set([path, ...filtered(paths, filter, String).slice(0, FILES_LISTED)])];

  return (
    <>
      <div class="toolbar source-bar">
        {paths.length > 1 ? (
          <Select
            label="File"
            isBare
            value={path}
            onChange={setter(sourceFile)}
            options={(paths.length > FILES_LISTED ? listed : paths).map((name) => [name, printable(name)])}
          />
        ) : (
          <span class="name hint">{printable(path)}</span>
        )}
        {paths.length > FILES_LISTED && <Filter label="Filter files" value={filter} onChange={setFilter} />}
      </div>
      <FileText
        key={`${origin.serial} ${path}`}
        path={path}
        content={files.get(path) ?? ""}
        isLocked={pendingSteps.value > 0}
      />
    </>
  );
}
