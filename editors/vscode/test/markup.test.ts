import * as fs from 'node:fs';
import * as path from 'node:path';
import { expect } from '@playwright/test';
import { test } from './workbench';

test('citations in Markdown and Typst', async ({ code, page }) => {
  code.write('notes.md', '---\nbibliography: refs.bib\n---\n\nSee (here).\n');
  code.write('notes.typ', 'See (here).\n#bibliography("refs.bib")\n');
  await code.start('refs.bib');
  for (const file of ['notes.md', 'notes.typ']) {
    await code.open(file);
    await code.goTo(file, ').');
    await page.keyboard.type(' @random');
    await expect(page.locator('.suggest-widget.visible')).toContainText('erdos59');
    await page.keyboard.press('Enter');
    await expect(code.editor).toContainText('@erdos59)');
  }
});

test('Markdown and Typst reach the server only once they have a database', async ({ code, codeServer, page }) => {
  code.write('recorder', `#!/bin/sh\ntee -a "$0.log" | "${codeServer.home}"/extensions/bibls*/bin/bibls "$@"\n`);
  fs.chmodSync(path.join(code.folder, 'recorder'), 0o755);
  code.write('recorder.log', '');
  code.configure({ 'bibls.server.path': path.join(code.folder, 'recorder') });
  const database = code.read('refs.bib');
  fs.rmSync(path.join(code.folder, 'refs.bib'));
  code.write('notes.md', 'See (here).\n');
  code.write('notes.typ', 'See (here).\n');
  const sent = () => code.read('recorder.log');

  await test.step('with none, the server hears nothing of them', async () => {
    await code.start('paper.tex');
    await expect.poll(sent).toContain('paper.tex');
    for (const file of ['notes.md', 'notes.typ']) {
      await code.open(file);
      await code.goTo(file, ').');
      await page.keyboard.type(' @knuth48');
    }
    await code.open('short.bst');
    await expect.poll(sent).toContain('short.bst');
    expect(sent()).not.toMatch(/notes\.(md|typ)/);
  });

  await test.step('saving a file that names one attaches it', async () => {
    code.write('far/away/library.bib', database);
    await code.open('notes.typ');
    await page.keyboard.press('Control+End');
    await page.keyboard.insertText('#bibliography("far/away/library.bib")');
    await page.keyboard.press('Control+s');
    await expect(code.editor.locator('.squiggly-warning, .squiggly-error')).toHaveCount(1);
    expect(sent()).not.toContain('notes.md');
  });

  await test.step('it then has the commands of a document', async () => {
    await code.command('bibls: Open Preview to the Side');
    await expect(code.preview.locator('.messages')).toContainText('knuth48');
  });

  await test.step('a new database in the project attaches the rest', async () => {
    code.write('refs.bib', database);
    await expect.poll(sent).toContain('notes.md');
  });
});
