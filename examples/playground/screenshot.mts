import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { findChromium, NO_CHROMIUM } from './chromium.mjs';

const PATH = fileURLToPath(new URL('../../docs/playground.png', import.meta.url));

export async function takeScreenshot(url: string): Promise<void> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(NO_CHROMIUM);
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, deviceScaleFactor: 1.5 });
    await page.goto(url);
    await page.getByRole('combobox').fill('released:1990..2009 imdb >= 7 stev');
    await page.getByRole('option').first().waitFor();
    await page.locator('main[aria-busy=false] mark').first().waitFor();
    await page.keyboard.press('ArrowDown');
    await page.screenshot({ path: PATH, fullPage: true, animations: 'disabled' });
    console.log(`Saved ${PATH}.`);
  } finally {
    await browser.close();
  }
}
