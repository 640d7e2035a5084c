import * as vscode from 'vscode';
import type { Subject } from './protocol';

export type Kind = 'database' | 'style' | 'document';

/** The languages that bibls serves. `bibtex-style` is LaTeX Workshop's id for .bst. */
export const languages = new Map<string, Kind>([
  ['bibtex', 'database'],
  ['bst', 'style'],
  ['bibtex-style', 'style'],
  ['latex', 'document'],
  ['tex', 'document'],
]);

/** Markdown and Typst go by their names, since most have no language without another extension. */
export const markupFiles = { scheme: 'file', pattern: '**/*.{md,markdown,qmd,Rmd,rmd,typ}' };

export const schemes = ['file', 'untitled'];

/** The files that get all features. */
export const ownFiles = [
  ...schemes.flatMap((scheme) => [...languages.keys()].map((language) => ({ scheme, language }))),
  { scheme: 'file', pattern: '**/bibls.toml' },
];

/** Returns what a document is to bibls, or undefined if the server does not see it. */
export function kindOf(document: vscode.TextDocument): Kind | undefined {
  if (vscode.languages.match(markupFiles, document) > 0) {
    return 'document';
  }
  return schemes.includes(document.uri.scheme) ? languages.get(document.languageId) : undefined;
}

/** Menus pass a Uri, the server's lenses and actions a Subject, and the palette nothing. */
export type CommandArgument = vscode.Uri | Subject | undefined;

export function subjectOf(argument: CommandArgument): Subject {
  const target = argument ?? vscode.window.activeTextEditor?.document.uri;
  if (!target) {
    throw new Error('Open a database, a style or a document first.');
  }
  return target instanceof vscode.Uri ? { uri: target.toString() } : { ...target, uri: canonical(target.uri) };
}

/** Spells a URI as VS Code does, so that it can be compared as a string. */
export function canonical(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}

export function editorOf(uri: string): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  return [activeTextEditor, ...visibleTextEditors].find((editor) => editor?.document.uri.toString() === uri);
}
