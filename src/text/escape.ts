const SPECIAL = /[\\^$.*+?()[\]{}|]/g;

export function escapeRegExp(text: string): string {
  return text.search(SPECIAL) < 0 ? text : text.replace(SPECIAL, '\\$&');
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => HTML_ENTITIES[character] ?? character);
}

const HTML_ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** A user's text as it may appear in a message: quoted, short, and without control characters. */
export function quoteForMessage(text: string): string {
  const short = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${short.replace(/[\p{Cc}\p{Cf}\p{Cs}]/gu, '\ufffd')}"`;
}
