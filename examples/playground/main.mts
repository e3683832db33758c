// npm run playground                   serves the films on http://127.0.0.1:3000, or on the port in PORT
// npm run playground -- --screenshot   retakes docs/playground.png
import { serveFilms } from '../serve-films.mjs';
import { createPlayground } from './server.mjs';

await serveFilms({
  name: 'playground',
  createServer: createPlayground,
  async pose(page) {
    await page.getByRole('combobox').fill('imdb >= 7 steven speilberg');
    await page.keyboard.press('Enter');
    await page.getByText('Showing results for').waitFor();
    for (const genre of ['Adventure', 'Action']) {
      await page.getByRole('checkbox', { name: genre }).click();
      await page.locator('main[aria-busy=false]').waitFor();
    }
  },
});
