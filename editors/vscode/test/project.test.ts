import { expect } from '@playwright/test';
import { test } from './workbench';

test('a whole project', async ({ code, page }) => {
  const { keyboard } = page;
  const problems = page.locator('.markers-panel');
  code.write('chapter.tex', String.raw`\cite{knuth48}`);
  code.write('paper.tex', code.read('paper.tex').replace('See', String.raw`\input{chapter} See`));
  await code.start('paper.tex');

  await test.step('a wrong citation in an unopened chapter is in Problems', async () => {
    await keyboard.press('Control+Shift+m');
    await expect(problems).toContainText(/chapter\.tex.*knuth48/);
  });

  await test.step('its code links to the explanation', async () => {
    await problems.getByText('undefined-citation').click();
    await expect(code.preview.locator('h1').first()).toHaveText('undefined-citation');
    await code.command('View: Close All Editors');
  });

  await test.step('a document has a key and a button for the preview', async () => {
    await code.open('paper.tex');
    await expect(page.locator('.editor-actions').getByLabel('Open Preview to the Side')).toBeVisible();
    await keyboard.press('Control+k');
    await keyboard.press('v');
    await expect(code.preview.locator('.entry')).toHaveText([/Dijkstra/, /Knuth/]);
  });

  await test.step('the cited entries are exported', async () => {
    await code.command('bibls: Export Cited Entries…');
    await expect(page.locator('.quick-input-box input')).toHaveValue(/cited\.bib$/);
    await page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await expect(code.editor).toHaveAttribute('data-uri', /cited\.bib$/);
    await expect(page.locator('.notifications-toasts')).toContainText('no database has the entry "knuth48"');
    expect(code.read('cited.bib').match(/^@\w+\{\w+/gm)).toEqual(['@string{cacm', '@article{dijkstra68', '@book{knuth84']);
    await code.command('View: Close All Editors');
  });

  await test.step('the preview offers each of several bibliographies', async () => {
    const lists = String.raw`\cite{knuth84}\citeweb{dijkstra68}\bibliography{refs}\bibliographyweb{refs}`;
    code.write('lists.tex', String.raw`\documentclass{article}\usepackage{multibib}\newcites{web}{Sites}\begin{document}${lists}\end{document}`);
    await code.open('lists.tex');
    await keyboard.press('Control+k');
    await keyboard.press('v');
    await expect(code.preview.locator('.entry')).toHaveText([/Knuth/]);
    await code.preview.getByRole('combobox').selectOption('web');
    await expect(code.preview.locator('.entry')).toHaveText([/Dijkstra/]);
    await code.command('View: Close All Editors');
  });

  await test.step("the walkthrough's example can be checked", async () => {
    await keyboard.press('Control+j');
    await code.command('Welcome: Open Walkthrough...');
    await code.pick('Get started with bibls');
    await expect(page.locator('.getting-started-media img')).not.toHaveJSProperty('naturalWidth', 0);
    await page.getByRole('button', { name: 'Open the example database' }).first().click();
    const example = page.locator('.monaco-editor[data-uri$="example/refs.bib"]');
    await example.locator('.view-line', { hasText: '1968' }).click();
    await keyboard.press('Control+Shift+k');
    await expect(example.locator('.squiggly-warning')).toHaveCount(1);
    // Every step's button runs the same command, which must not tick off the others.
    await expect(page.locator('.getting-started-step .codicon.complete')).toHaveCount(1);
  });
});

test('a fault at the cursor is underlined, after thousands of others', async ({ code, page }) => {
  const faulty = Array.from({ length: 2000 }, (_, n) => `@misc{k${n}, title = {Moss ${n}}, note = bog}\n`);
  code.write('refs.bib', faulty.join('') + '\n'.repeat(100) + '@misc{last, title = fen}');
  await code.start('refs.bib');
  await expect(code.editor.locator('.squiggly-warning').first()).toBeVisible();
  await page.keyboard.press('Control+End');
  await expect(code.editor).toContainText('last');
  await expect(code.editor.locator('.squiggly-warning')).toHaveCount(2); // the type and the string
});
