import * as vscode from 'vscode';
import { kindOf } from './documents';

/** Proposes keys when a new entry's snippet reaches its last tab stop, the placeholder `key`. */
export function registerKeyProposals(): vscode.Disposable {
  return vscode.window.onDidChangeTextEditorSelection(({ textEditor: { document, selection } }) => {
    if (kindOf(document) !== 'database' || selection.isEmpty || !selection.isSingleLine) {
      return;
    }
    const before = document.lineAt(selection.start).text.slice(0, selection.start.character);
    if (document.getText(selection) === 'key' && /^\s*@\w+[{(]$/.test(before)) {
      void vscode.commands.executeCommand('editor.action.triggerSuggest');
    }
  });
}
