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
