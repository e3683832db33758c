import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { type Corpus, corpusFromFiles, sampled } from './corpus.mjs';

type Article = { title: string; body: string };

const PACKAGES = fileURLToPath(new URL('../../node_modules', import.meta.url));
/** Lists, legal text, and translations such as `README.fr.md`. */
const NO_ARTICLE = /change|history|licen[cs]e|notice|conduct|\.[a-z]{2}(-\w+)?\.md$/i;
const LEAST_LENGTH = 3000;
const LONG_LENGTH = 50_000;
const LONG_COUNT = 240;

/** The Markdown manuals of the installed packages, cut at headings into articles of a few kilobytes. */
export function articles(size?: number): Corpus {
  return asCorpus(sampled(readArticles(), size));
}

/** Each is an article, continued by those after it up to 50 KB. */
export function longArticles(size = LONG_COUNT): Corpus {
  const all = readArticles();
  const continued = all.map(({ title }, start) => {
    let body = '';
    for (let at = start; body.length < LONG_LENGTH; at++) body += all[at % all.length]?.body;
    return { title, body: body.slice(0, LONG_LENGTH) };
  });
  return asCorpus(sampled(continued, Math.min(size, LONG_COUNT)));
}

const asCorpus = (entries: Article[]) => ({
  ...corpusFromFiles('articles', ['title', 'body'], entries),
  markdown: 'body',
});

function readArticles(): Article[] {
  const files = globSync('**/*.md', { cwd: PACKAGES }).filter((path) => !NO_ARTICLE.test(path));
  const all = files.sort().flatMap((path) => cutAtHeadings(readFileSync(`${PACKAGES}/${path}`, 'utf8')));
  // A package may be installed more than once.
  return [...new Map(all.map((article) => [article.body, article])).values()];
}

function cutAtHeadings(markdown: string): Article[] {
  const found: Article[] = [];
  let body = '';
  for (const section of markdown.split(/^(?=#{2,3} )/m)) {
    body += section;
    const isInCode = (body.match(/^\s*```/gm) ?? []).length % 2 === 1;
    if (body.length < LEAST_LENGTH || isInCode) continue;
    // A heading's text, up to its first link or badge.
    const title = /^#+ +([^\n[!<]*\w)/m.exec(body)?.[1];
    if (title) found.push({ title, body });
    body = '';
  }
  return found;
}
