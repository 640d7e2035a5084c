// Makes the contributions in which LaTeX Workshop 10.17 overlaps with bibls.
import * as vscode from 'vscode';

export async function activate(): Promise<void> {
  const { languages, workspace } = vscode;
  // As in LaTeX Workshop, the limit counts when the database is read.
  const keys = new Map<string, vscode.Location>();
  if (workspace.getConfiguration('latex-workshop').get('bibtex.maxFileSize') !== 0) {
    const uri = vscode.Uri.joinPath(workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file('/'), 'refs.bib');
    const lines = (await workspace.fs.readFile(uri)).toString().split('\n');
    for (const [line, text] of lines.entries()) {
      const key = /^@\w+\{(\w+),/.exec(text)?.[1];
      if (key) {
        keys.set(key, new vscode.Location(uri, new vscode.Position(line, 0)));
      }
    }
  }
  const entryAt = (document: vscode.TextDocument, position: vscode.Position) =>
    keys.get(document.getText(document.getWordRangeAtPosition(position)));
  const items = (labels: string[], kind: vscode.CompletionItemKind) => labels.map((label) => new vscode.CompletionItem(label, kind));

  languages.registerCompletionItemProvider('latex', { provideCompletionItems: () => items([...keys.keys()], vscode.CompletionItemKind.Reference) }, '{', ',');
  languages.registerCompletionItemProvider('bibtex', { provideCompletionItems: () => items(['book'], vscode.CompletionItemKind.Snippet) }, '@');
  languages.registerDefinitionProvider('latex', { provideDefinition: entryAt });
  languages.registerHoverProvider('latex', { provideHover: (document, position) => entryAt(document, position) && new vscode.Hover('From the workshop') });
  languages.registerDocumentFormattingEditProvider('bibtex', {
    provideDocumentFormattingEdits: () => [vscode.TextEdit.insert(new vscode.Position(0, 0), '% Formatted by the workshop\n')],
  });
  Object.assign(vscode.window.createStatusBarItem(), { text: 'Workshop ready' }).show();
}
