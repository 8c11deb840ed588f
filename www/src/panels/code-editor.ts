// CodeMirror, set up for policies.
import { defaultKeymap } from "@codemirror/commands";
import { xml } from "@codemirror/lang-xml";
import { yaml } from "@codemirror/lang-yaml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { Annotation, Compartment, EditorState, type Text } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Diagnostic, SourceLocation } from "jenkins-authz";
import { isMarkup } from "../input/text";

const MOST_UNDERLINES = 2000;
const fromOutside = Annotation.define<true>();

const colours = HighlightStyle.define([
  { tag: [tags.propertyName, tags.tagName], color: "var(--code-key)" },
  { tag: [tags.string, tags.attributeValue], color: "var(--code-string)" },
  { tag: [tags.comment, tags.meta, tags.punctuation, tags.angleBracket], color: "var(--muted)" },
]);

const underline = (colour: string) => ({
  backgroundImage: "none",
  textDecoration: `underline wavy var(${colour})`,
  textDecorationSkipInk: "none",
  textUnderlineOffset: "3px",
});

const theme = EditorView.theme({
  "&": { height: "100%", fontSize: "12.5px", color: "var(--text)", background: "var(--surface)" },
  "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-2px" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
  ".cm-cursor": { borderColor: "var(--text)" },
  ".cm-gutters": { color: "var(--muted)", background: "var(--surface)", border: "none" },
  ".cm-lineNumbers .cm-gutterElement": { padding: "0 8px 0 12px" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "var(--line-highlight)" },
  ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground": {
    background: "var(--selection)",
  },
  ".cm-lintRange.cm-lintRange-error": underline("--red"),
  ".cm-lintRange.cm-lintRange-warning": underline("--amber"),
  ".cm-lintRange.cm-lintRange-info": underline("--muted"),
  ".cm-tooltip, .cm-panels": { color: "var(--text)", background: "var(--raised)", borderColor: "var(--border)" },
  ".cm-diagnostic": { maxWidth: "min(420px, 80vw)", padding: "6px 10px", fontFamily: "var(--sans)" },
  ".cm-panels, .cm-panel.cm-search label": { fontFamily: "var(--sans)", fontSize: "12px" },
  ".cm-textfield, .cm-button": {
    font: "inherit",
    borderRadius: "5px",
    color: "inherit",
    background: "var(--surface)",
    border: "1px solid var(--outline)",
  },
  ".cm-panel.cm-search [name=close]": { color: "inherit" },
});

function offsetOf(text: Text, { line, column }: SourceLocation): number {
  const { from, to } = text.line(Math.min(line, text.lines));
  return Math.min(from + column - 1, to);
}

/** A point, or a value of several lines, is underlined to the end of its first line. */
function rangeAt(text: Text, location: SourceLocation): { from: number; to: number } {
  const from = offsetOf(text, location);
  const { endLine, endColumn = 0 } = location;
  const end = endLine === location.line ? offsetOf(text, { line: endLine, column: endColumn }) : from;
  if (end > from) return { from, to: end };
  const line = text.lineAt(from);
  return from < line.to ? { from, to: Math.min(line.to, from + 200) } : { from: line.from, to: line.to };
}

/** Left to replace a selection itself, Chromium keeps its colours in a `style` attribute, which the page's CSP forbids. */
const typingOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data || view.state.selection.main.empty || view.state.readOnly) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
  compositionstart(_, view) {
    if (!view.state.selection.main.empty && !view.state.readOnly) view.dispatch(view.state.replaceSelection(""));
    return false;
  },
});

/** The one replacement that turns `old` into `next`. */
function difference(old: string, next: string) {
  const shorter = Math.min(old.length, next.length);
  let [from, tail] = [0, 0];
  while (from < shorter && old[from] === next[from]) from++;
  while (tail < shorter - from && old[old.length - 1 - tail] === next[next.length - 1 - tail]) tail++;
  return { from, to: old.length - tail, insert: next.slice(from, next.length - tail) };
}

export class CodeEditor {
  readonly #view: EditorView;
  readonly #access = new Compartment();
  #text: string;
  #isLocked = false;
  /** CodeMirror keeps no line endings, and a file should leave with the ones it came with. */
  readonly #lineEnd: string;

  constructor(host: HTMLElement, label: string, text: string, onType: (text: string) => void) {
    this.#text = text;
    this.#lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
    // In a shadow root CodeMirror adopts its style sheet; elsewhere it adds a <style>, which the page's CSP forbids.
    const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
    const extensions = [
      lineNumbers(),
      highlightSpecialChars(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      drawSelection(),
      typingOverSelection,
      search({ top: true }),
      keymap.of([...defaultKeymap, ...searchKeymap]),
      isMarkup(text) ? xml() : yaml(),
      syntaxHighlighting(colours),
      theme,
      this.#access.of([]),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (!docChanged || transactions.some((transaction) => transaction.annotation(fromOutside))) return;
        this.#text = state.doc.sliceString(0, undefined, this.#lineEnd);
        onType(this.#text);
      }),
    ];
    this.#view = new EditorView({ root, parent: root, doc: text, extensions });
  }

  /** Leaves the cursor at the change, so that an undo or a table edit shows what it did. */
  setText(text: string): void {
    if (text === this.#text) return;
    this.#text = text;
    const changes = difference(this.#view.state.doc.toString(), text.replace(/\r\n?/g, "\n"));
    this.#view.dispatch({
      changes,
      selection: { anchor: changes.from + (this.#view.hasFocus ? changes.insert.length : 0) },
      effects: EditorView.scrollIntoView(changes.from, { y: "nearest", yMargin: 80 }),
      annotations: fromOutside.of(true),
    });
  }

  setLocked(isLocked: boolean): void {
    if (isLocked === this.#isLocked) return;
    this.#isLocked = isLocked;
    this.#view.dispatch({ effects: this.#access.reconfigure(EditorState.readOnly.of(isLocked)) });
  }

  underline(findings: Diagnostic[]): void {
    const { state } = this.#view;
    const marks = findings
      .slice(0, MOST_UNDERLINES)
      .flatMap(({ location, severity, message }) =>
        location
          ? { ...rangeAt(state.doc, location), severity: severity === "note" ? ("info" as const) : severity, message }
          : [],
      );
    this.#view.dispatch(setDiagnostics(state, marks));
  }

  goTo(location: SourceLocation, focus: boolean): void {
    const { doc } = this.#view.state;
    const anchor = offsetOf(doc, location);
    this.#view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: "center", xMargin: 120 }),
    });
    if (focus) this.#view.focus();
  }

  destroy(): void {
    this.#view.destroy();
  }
}
