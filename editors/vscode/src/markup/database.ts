// Decides whether a Markdown or Typst file has a database, by the rules of the Neovim plugin's markup.lua.
import * as fs from 'node:fs';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { serverSettings } from '../settings';

const settingsName = /^(bibls\.toml|_quarto\.ya?ml)$/;

/** Reports whether the document or the settings name a database, or its project holds one or has settings. */
export function hasDatabase(document: vscode.TextDocument): boolean {
  if (serverSettings().databases !== undefined || /bibliography[:(]/.test(document.getText())) {
    return true;
  }
  const folder = path.dirname(document.uri.fsPath);
  const root = vscode.workspace.getWorkspaceFolder(document.uri)?.uri.fsPath ?? folder;
  const namesAbove = foldersAbove(folder, root).flatMap(namesIn);
  if (namesAbove.some((name) => name.endsWith('.bib') || settingsName.test(name))) {
    return true;
  }
  const namesBelow = namesIn(root).flatMap((name) => namesIn(path.join(root, name)));
  return namesBelow.some((name) => name.endsWith('.bib'));
}

/** Returns a folder and those above it up to the root, and at least two of those: a chapter may stand that far below its main file. */
function foldersAbove(start: string, root: string): string[] {
  const folders: string[] = [];
  let folder = start;
  while (!folders.includes(folder) && (folders.length < 3 || folder.length >= root.length)) {
    folders.push(folder);
    folder = path.dirname(folder);
  }
  return folders;
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).filter((name) => !name.startsWith('.'));
  } catch {
    return []; // It is a file, or cannot be read.
  }
}
