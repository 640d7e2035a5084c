import { expect } from '@playwright/test';
import { test } from './workbench';

test('the preview', async ({ code, page }) => {
  const { keyboard } = page;
  const { preview } = code;
  const entries = preview.locator('.entry');
  const press = (name: string) => preview.getByRole('button', { name, exact: true }).click();
  await code.start('refs.bib');

  await test.step('a code lens opens it', async () => {
    await code.editor.locator('.codelens-decoration a', { hasText: 'Preview' }).first().click();
    await expect(entries).toContainText(['Edsger W. Dijkstra: Go To Statement Considered Harmful (1968)']);
    await expect(code.run('Go To')).toHaveCSS('font-style', 'italic');
    await expect(entries.locator('.text')).toHaveAttribute('data-citation', '[1]');
  });

  await test.step('it follows the cursor and unsaved edits', async () => {
    await code.goTo('refs.bib', 'Random');
    await expect(entries).toHaveText([/Paul Erdős: On Random Graphs I \(1959\)/]);
    await keyboard.type('Very ');
    await expect(entries).toHaveText([/On Very Random Graphs/]);
  });

  await test.step('a click leads to the field', async () => {
    await code.run('1959').click();
    await expect(code.statusBar).toContainText('Ln 20,');
  });

  await test.step('a click leads to the token, whose edits show at once', async () => {
    await code.run(/^: $/).click();
    await expect(code.editor).toHaveAttribute('data-uri', /short\.bst$/);
    await expect(code.statusBar).toContainText('Ln 12, Col 20 (4 selected)');
    await expect(preview.locator('.at-cursor')).toHaveText([': ']);
    await expect(preview.locator('footer')).toContainText(/short.bst:12.*reference.*article/);
    await keyboard.press('Delete');
    await keyboard.type('"; "');
    await expect(entries).toHaveText([/Erdős; On/]);
  });

  await test.step('a half-typed style keeps the last good output', async () => {
    await keyboard.type(' wri');
    await expect(preview.locator('.note')).toContainText('Stale');
    await expect(entries).toHaveText([/Erdős; On/]);
    await keyboard.press('Escape');
    await code.command('File: Revert File');
    await expect(preview.locator('.note')).toHaveCount(0);
  });

  await test.step('it shows the cited entries, all, the raw .bbl, and two styles', async () => {
    await press('Cited');
    await expect(entries).toHaveText([/Dijkstra/, /Knuth/]);
    await press('All');
    await expect(entries).toHaveCount(5);
    await press('.bbl');
    await expect(preview.locator('main')).toContainText(String.raw`\bibitem{erdos59} Paul Erd{\H{o}}s`);
    await press('.bbl');
    await press('Compare…');
    await code.pick('bibls');
    await expect(preview.locator('.row', { hasText: 'Dijkstra' }).locator('.entry')).toHaveText([
      /Dijkstra: Go To/,
      /Communications of the ACM/,
    ]);
    await code.run(/^\sand\s$/).click();
    await expect(code.editor).toHaveAttribute('data-uri', 'bibls:bibls.bst');
    await press('×');
    await expect(entries).toHaveCount(5);
  });

  await test.step('text stays text, and only web links are live', async () => {
    const title = String.raw`<b>bold</b> \url{https://example.org/a} \href{command:bibls.restart}{restart}`;
    await press('Cited');
    await expect(entries).toHaveCount(2);
    code.write('marked.bib', `@book{marked, author = {Anon}, title = {${title}}}\n`);
    const paper = code.read('paper.tex').replace('\\begin', '\\usepackage{hyperref}\\begin');
    code.write('paper.tex', paper.replace(/\{(refs|knuth84)\}/g, '{$1,marked}'));
    const marked = entries.filter({ hasText: 'Anon' });
    await expect(marked).toContainText('<b>bold</b>');
    await expect(marked.locator('b')).toHaveCount(0);
    await expect(marked.locator('a')).toHaveAttribute('href', 'https://example.org/a');
  });

  await test.step('messages start closed, come once for two styles, and lead to their place', async () => {
    const messages = preview.locator('.messages');
    await press('Compare…');
    await code.pick('short');
    await expect(preview.locator('.compared')).toBeVisible();
    await expect(messages.locator('summary')).toContainText('1 warning: no year in marked');
    await expect(messages.locator('li')).toBeHidden();
    await messages.locator('summary').click();
    await preview.locator('.messages li', { hasText: 'no year in marked' }).getByRole('button').first().click();
    await expect(code.editor).toHaveAttribute('data-uri', /marked\.bib$/);
  });
});
