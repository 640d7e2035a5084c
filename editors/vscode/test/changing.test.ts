import { expect } from '@playwright/test';
import { test } from './workbench';

test('changing a style', async ({ code, page }) => {
  const { preview } = code;
  const press = (name: string) => preview.getByRole('button', { name, exact: true }).click();
  code.write('paper.tex', code.read('paper.tex').replace('{short}', '{bibls}'));
  await code.start('refs.bib');
  await code.editor.locator('.codelens-decoration a', { hasText: 'Preview' }).first().click();
  await press('Cited');

  await test.step('the style is copied, and the document uses the copy', async () => {
    await press('Copy style');
    await expect(code.editor).toHaveAttribute('data-uri', /bibls-custom\.bst$/);
    await expect(preview.locator('.style')).toHaveText('bibls-custom');
  });

  await test.step('the inspector leads to the built-in that changed a name', async () => {
    await code.run('Dijkstra').click();
    await press('format.name$ in next.name');
    await expect(code.editor).toHaveAttribute('data-uri', /bibls-custom\.bst$/);
    await expect(code.statusBar).toContainText('(12 selected)');
  });

  await test.step('an unsaved edit is compared with the saved style', async () => {
    await press('Changes');
    await expect(preview.locator('.changes')).toContainText('No difference');
    await code.goTo('bibls-custom.bst', 'title statement\n  journal');
    await page.keyboard.type('volume statement ');
    await expect(preview.locator('.group h3').first()).toContainText('volume');
    await expect(preview.locator('.change ins').first()).toContainText('11');
    await code.command('File: Save');
    await expect(preview.locator('.changes')).toContainText('No difference');
  });
});
